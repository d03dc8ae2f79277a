"""An analysis in this process, with no cluster and no files."""

from functools import cache

from xrrmeta._exact.interval import assemble
from xrrmeta._exact.table import Table
from xrrmeta._findings import Finding, Interval
from xrrmeta._pipeline.subsets import gather
from xrrmeta._records import Analysis
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.sensitivity import SensitivitySettings

_NO_SUBSETS = SensitivitySettings()


def find(
    analysis: Analysis, settings: MethodSettings, sensitivity: SensitivitySettings = _NO_SUBSETS
) -> Finding:
    @cache
    def interval_of(table: Table) -> Interval:
        from xrrmeta._exact.evaluate import evaluate

        return assemble(table, evaluate(table, settings), settings)

    return gather(analysis, settings, sensitivity, interval_of)
