"""The settings that results depend on, wherever they are computed."""

from functools import cached_property

from xrrmeta._settings.comparators import ComparatorSettings
from xrrmeta._settings.export import ExportSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.sensitivity import SensitivitySettings


class AnalysisSettings(ComparatorSettings, SensitivitySettings, ReadSettings, MethodSettings):
    """All that a result depends on, besides the data."""

    @cached_property
    def method(self) -> MethodSettings:
        return MethodSettings.pick(self)


class ReportSettings(ExportSettings, AnalysisSettings):
    """All that a report depends on."""
