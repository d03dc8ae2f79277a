"""The settings that results depend on, wherever they are computed."""

from functools import cached_property

from xrrmeta._methods.comparators import COMPARATORS
from xrrmeta._records import AS_PUBLISHED
from xrrmeta._settings.comparators import EXACT, ComparatorSettings
from xrrmeta._settings.export import ExportSettings
from xrrmeta._settings.forest import FigureSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.sensitivity import SensitivitySettings


class AnalysisSettings(
    FigureSettings, ComparatorSettings, SensitivitySettings, ReadSettings, MethodSettings
):
    """All that a finding depends on, besides the data."""

    @cached_property
    def method(self) -> MethodSettings:
        return MethodSettings.pick(self)

    def comparators_for(self, person_time: bool, published: bool) -> tuple[str, ...]:
        """Name the comparators of an analysis in order, given if it has a published result."""
        preset = self.declared_preset
        names = preset.comparators or (*self.declared_model.default_comparators, AS_PUBLISHED)
        others = () if published else preset.in_place_of_published
        suited = [name for name in others if COMPARATORS[name].with_time or not person_time]
        names = self.chosen_comparators or (*names, *suited[:1])
        return names if self.primary in (EXACT, *names) else (*names, self.primary)


class ReportSettings(ExportSettings, AnalysisSettings):
    """All that a report depends on."""
