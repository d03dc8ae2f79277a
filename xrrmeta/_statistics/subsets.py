"""The tables that one analysis needs: the whole, and those of its sensitivity analyses."""

from collections.abc import Iterable
from typing import NamedTuple

from xrrmeta._records import Analysis, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.table import Table


class Subsets(NamedTuple):
    whole: Table
    leave_one_out: list[tuple[str, Table]]
    cumulative: list[tuple[str, Table]]

    def with_events(self) -> list[Table]:
        tables = [self.whole, *(table for _, table in self.leave_one_out + self.cumulative)]
        return [table for table in tables if table.trials]


def table_of(studies: Iterable[Study], person_time: bool, settings: MethodSettings) -> Table:
    odds = settings.measure_for(person_time) == "odds_ratio"
    return Table.from_counts((study[1:5] for study in studies), person_time, odds)


def subsets(analysis: Analysis, settings: AnalysisSettings) -> Subsets:
    def table(studies: Iterable[Study]) -> Table:
        return table_of(studies, analysis.person_time, settings)

    studies = analysis.studies
    left_out, by_year = [], []
    if settings.leave_one_out and len(studies) > 1:
        left_out = [(s.label, table(studies[:i] + studies[i + 1 :])) for i, s in enumerate(studies)]
    if settings.cumulative:
        dated = [(study.year, study) for study in studies if study.year is not None]
        for last in sorted({year for year, _ in dated}):
            by_year.append((str(last), table(study for year, study in dated if year <= last)))
        if 0 < len(dated) < len(studies):
            by_year.append(("With undated studies", table(studies)))
    return Subsets(table(studies), left_out, by_year)
