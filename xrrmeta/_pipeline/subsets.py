"""The tables that one analysis needs, and how their intervals become its Finding."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from xrrmeta._exact.interval import no_events
from xrrmeta._exact.table import Table
from xrrmeta._findings import Finding, Interval
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.sensitivity import SensitivitySettings


class Subsets(NamedTuple):
    whole: Table
    leave_one_out: list[tuple[str, Table]]
    cumulative: list[tuple[str, Table]]

    def with_events(self) -> list[Table]:
        tables = [self.whole, *(table for _, table in self.leave_one_out + self.cumulative)]
        return [table for table in tables if table.trials]


def subsets(analysis: Analysis, sensitivity: SensitivitySettings) -> Subsets:
    def table(studies: Iterable[Study]) -> Table:
        return Table.from_counts((study[1:5] for study in studies), analysis.person_time)

    studies = analysis.studies
    left_out, by_year = [], []
    if sensitivity.leave_one_out and len(studies) > 1:
        left_out = [(s.label, table(studies[:i] + studies[i + 1 :])) for i, s in enumerate(studies)]
    if sensitivity.cumulative:
        dated = [(study.year, study) for study in studies if study.year is not None]
        for last in sorted({year for year, _ in dated}):
            by_year.append((str(last), table(study for year, study in dated if year <= last)))
        if 0 < len(dated) < len(studies):
            by_year.append(("With undated studies", table(studies)))
    return Subsets(table(studies), left_out, by_year)


def gather(
    analysis: Analysis,
    settings: MethodSettings,
    sensitivity: SensitivitySettings,
    interval_of: Callable[[Table], Interval],
) -> Finding:
    if analysis.invalid_reason:
        return Finding(analysis, settings, None, analysis.invalid_reason)

    def interval(table: Table) -> Interval:
        return interval_of(table) if table.trials else no_events()

    whole, left_out, by_year = subsets(analysis, sensitivity)
    return Finding(
        analysis,
        settings,
        interval(whole),
        leave_one_out=tuple((label, interval(table)) for label, table in left_out),
        cumulative=tuple((label, interval(table)) for label, table in by_year),
    )
