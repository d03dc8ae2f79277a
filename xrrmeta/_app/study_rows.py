"""An outcome's rows as the page lists them: each study once, and each row that was not usable."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from xrrmeta._app.survey import ReadOutcome, Survey, digest
from xrrmeta._reading.cells.notation import Notation, split_fraction
from xrrmeta._reading.outcomes.subgroups import NO_SUBGROUP
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._records import Analysis, Problem, Study

_STUDIES_COMPARED = 30


class StudyRow(NamedTuple):
    # It holds the counts, so that an edit is never applied to other counts than it was made for.
    key: str
    # Of a row that was not usable, the counts here are zero.
    study: Study
    # Numbers, or the text of a row that was not usable, as far as its cells are known.
    counts: tuple[float | str, ...]
    # Why it was not usable.
    faults: tuple[Problem, ...] = ()

    @property
    def name(self) -> str:
        """The study's label with its year, which tells two of one author's studies apart."""
        label, year = self.study.label, str(self.study.year or "")
        return label if year in label else f"{label} {year}"


class CountColumn(NamedTuple):
    position: int
    # Which side of `12/345`, if the column holds both counts.
    part: int | None = None

    def text(self, cells: list[str]) -> str:
        text = cells[self.position] if self.position < len(cells) else ""
        return text if self.part is None else (split_fraction(text) or ("", ""))[self.part]


def rows_by_analysis(outcome: ReadOutcome, survey: Survey) -> list[list[StudyRow]]:
    """List each analysis's rows. A study has one key in the overall analysis and its subgroup."""
    subgroups = {
        problem.row: analysis.subgroup
        for analysis in outcome.analyses
        for problem in analysis.problems
        if analysis.subgroup not in ("", NO_SUBGROUP)
    }
    has_faults = outcome.file and any(map(_faults_by_row, outcome.analyses))
    sheet = survey.sheet_at(outcome.first.file) if has_faults else None
    columns = count_columns(outcome.first, sheet)
    listed = []
    for analysis in outcome.analyses:
        rows = list(_usable_rows(analysis))
        for number, faults in _faults_by_row(analysis).items():
            row = _unusable_row(number, faults, subgroups.get(number, ""), sheet, columns)
            later = (at for at, it in enumerate(rows) if (it.study.row or 0) > number)
            rows.insert(next(later, len(rows)), row)
        listed.append(rows)
    return listed


def distinct_rows(listed: list[list[StudyRow]]) -> list[StudyRow]:
    rows: dict[str, StudyRow] = {}
    for row in (row for analysis_rows in listed for row in analysis_rows):
        rows.setdefault(row.key, row)
    return list(rows.values())


def count_columns(analysis: Analysis, sheet: SheetPreview | None) -> list[CountColumn]:
    """Find the column that each of the four counts was read from, or none unless all are plain.

    They are found by their values, since with outcomes side by side several have one role.
    """
    if not sheet:
        return []
    cells = {row.number: row.cells for row in sheet.grid.rows}
    studies = [study for study in analysis.studies[:_STUDIES_COMPARED] if study.row in cells]
    notation, found = Notation(), []
    for position, side in enumerate(("treated", "treated", "control", "control")):
        roles = (f"n_{side}", f"time_{side}") if position % 2 else (f"events_{side}",)
        fitting = [
            CountColumn(index, position % 2 if role == side else None)
            for index, role in sheet.roles.items()
            if role in (*roles, side)
        ]
        if len(fitting) > 1:
            fitting = [
                column
                for column in fitting
                if all(
                    notation.value(column.text(cells[study.row or 0])) == study[1 + position]
                    for study in studies
                )
            ]
        if len(fitting) != 1:
            return []
        found.append(fitting[0])
    return found


def _usable_rows(analysis: Analysis) -> Iterator[StudyRow]:
    seen: Counter[tuple[object, ...]] = Counter()
    for study in analysis.studies:
        identity = (*study[:5], study.subgroup, study.row)
        seen[identity] += 1
        yield StudyRow(digest(identity, seen[identity]), study, study[1:5])


def _faults_by_row(analysis: Analysis) -> dict[int, list[Problem]]:
    """Give the rows that a corrected count would mend. A row of totals is not among them."""
    used = {study.row for study in analysis.studies}
    faults: dict[int, list[Problem]] = {}
    for problem in analysis.problems:
        of_count = problem.kind == "invalid" or (problem.kind == "left_out" and problem.column)
        if of_count and problem.row and problem.row not in used and not analysis.screened:
            faults.setdefault(problem.row, []).append(problem)
    return faults


def _unusable_row(
    number: int,
    faults: list[Problem],
    subgroup: str,
    sheet: SheetPreview | None,
    columns: list[CountColumn],
) -> StudyRow:
    row = next((row for row in sheet.grid.rows if row.number == number), None) if sheet else None
    labels = {role: row.cell(index) for index, role in sheet.roles.items()} if sheet and row else {}
    counts = tuple(column.text(row.cells) for column in columns) if row and columns else ("",) * 4
    year = labels.get("year", "")
    study = Study(
        labels.get("study") or f"Row {number}",
        0,
        0,
        0,
        0,
        year=int(year) if year.isdecimal() and len(year) == 4 else None,
        subgroup=subgroup or labels.get("subgroup", ""),
        row=number,
    )
    key = digest(number, counts, sorted(fault.column for fault in faults))
    return StudyRow(key, study, counts, tuple(faults))
