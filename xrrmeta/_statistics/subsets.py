"""The tables that one analysis needs: the whole, and those of its sensitivity analyses."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xrrmeta._records import Analysis, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.selection import selects
from xrrmeta._statistics.exact.table import Table


class Subsets(NamedTuple):
    """An analysis's whole table, and the labelled tables of its sensitivity analyses."""

    whole: Table
    leave_one_out: list[tuple[str, Table]]
    cumulative: list[tuple[str, Table]]
    without: list[tuple[str, Table]]

    def with_events(self) -> list[Table]:
        parts = self.leave_one_out + self.cumulative + self.without
        tables = [self.whole, *(table for _, table in parts)]
        return [table for table in tables if table.trials]


def table_of(studies: Iterable[Study], person_time: bool, settings: MethodSettings) -> Table:
    """Reduce some studies to what their exact result depends on."""
    odds = settings.measure_for(person_time) == "odds_ratio"
    return Table.from_counts((study[1:5] for study in studies), person_time, odds)


def subsets(analysis: Analysis, settings: AnalysisSettings) -> Subsets:
    """Make the whole table, and one for each sensitivity analysis that is asked for."""

    def table(studies: Iterable[Study]) -> Table:
        return table_of(studies, analysis.person_time, settings)

    studies = analysis.studies
    left_out, by_year = [], []
    if settings.leave_one_out and len(studies) > 1:
        left_out = [
            (label, table(studies[:at] + studies[at + 1 :]))
            for at, label in enumerate(_distinct_labels(studies))
        ]
    if settings.cumulative:
        dated = [(study.year, study) for study in studies if study.year is not None]
        for last in sorted({year for year, _ in dated}):
            by_year.append((str(last), table(study for year, study in dated if year <= last)))
        if 0 < len(dated) < len(studies):
            by_year.append(("With undated studies", table(studies)))
    kept = {text: [it for it in studies if not selects(text, it)] for text in settings.without}
    without = [(text, table(rest)) for text, rest in kept.items() if len(rest) < len(studies)]
    return Subsets(table(studies), left_out, by_year, without)


def _distinct_labels(studies: Sequence[Study]) -> list[str]:
    """Give each study's label, with its row where another study has the same one."""
    uses = Counter(study.label for study in studies)
    return [
        f"{study.label} (row {study.row or at})" if uses[study.label] > 1 else study.label
        for at, study in enumerate(studies, 1)
    ]
