"""DataFrames: the user's own, and our table of studies, which reads back as it was."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, cell_text, make_grid
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats import edited_table
from xrrmeta._reading.formats.edited_table import COUNTS
from xrrmeta._reading.outcomes.outcome import Entry, Outcome, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.sheets.rows.other_columns import cells_of
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.reading import ReadSettings

if TYPE_CHECKING:
    import pandas as pd

_RATIO = ("ratio", "ratio_low", "ratio_high")
SIGNATURE = ("review", "analysis", "subgroup", "study_subgroup", *COUNTS)
STUDY_TYPES = {
    "review": "string",
    "analysis": "string",
    "name": "string",
    "subgroup": "string",
    "study": "string",
    "year": "Int64",
    **dict.fromkeys(COUNTS, "int64"),
    "person_time": "bool",
    "study_subgroup": "string",
    "comparison": "string",
    "treated_label": "string",
    "control_label": "string",
    "invalid_reason": "string",
    "file": "string",
    "row": "Int64",
    "id": "string",
    "subgroup_by": "string",
}


def studies_frame(analyses: Iterable[Analysis]) -> "pd.DataFrame":
    """Make a table with one row a study.

    `subgroup` is the result's, as in summary.csv, and `study_subgroup` is the study's own.
    `invalid_reason` keeps the sound rows of an invalid analysis from passing for all of it.
    """
    import pandas as pd

    columns = study_columns(analyses)
    times = {"n_treated": "float64", "n_control": "float64"} if any(columns["person_time"]) else {}
    return pd.DataFrame(columns, dtype=object).astype(STUDY_TYPES | times)


def study_columns(analyses: Iterable[Analysis]) -> dict[str, list[Any]]:
    rows = []
    for analysis in analyses:
        heading = {**vars(analysis), "invalid_reason": analysis.invalid_reason, "id": analysis.id}
        for study in analysis.studies:
            renamed = {"study": study.label, "study_subgroup": study.subgroup}
            rows.append(study._asdict() | heading | renamed)
    return {column: [row[column] for row in rows] for column in STUDY_TYPES}


def read_studies_table(table: NamedTable, file: str, settings: ReadSettings) -> Reading:
    if edited_table.recognises(table):
        return edited_table.read_edited_table(table, file)
    outcomes: dict[Analysis, Outcome] = {}
    known = set(map(table.position, [*STUDY_TYPES, *_RATIO]))
    others = {at: name for at, name in enumerate(table.header.cells) if name and at not in known}
    # R writes NA in every empty cell, so beside an empty one it is a subgroup's name.
    has_na = any(not table.verbatim(row, "subgroup") for row in table.rows)
    for row in table.rows:
        person_time = table.get(row, "person_time").casefold() in ("true", "1", "wahr", "vrai")
        heading = Analysis(
            review=table.verbatim(row, "review"),
            analysis=table.verbatim(row, "analysis"),
            studies=(),
            name=table.get(row, "name"),
            subgroup=_subgroup(table, row, "subgroup", has_na),
            subgroup_by=table.get(row, "subgroup_by"),
            comparison=table.get(row, "comparison"),
            treated_label=table.get(row, "treated_label"),
            control_label=table.get(row, "control_label"),
            person_time=person_time or settings.person_time,
            file=table.get(row, "file") or file,
        )
        outcome = outcomes.setdefault(heading, Outcome(heading))
        if not outcome.problems and (reason := table.get(row, "invalid_reason")):
            outcome.report("invalid", reason)
        origin = table.whole(row, "row")
        number = int(origin) if origin.isdecimal() and len(origin) < 10 else row.number
        entry = Entry(
            table.verbatim(row, "study"),
            table.counts(row._replace(number=number), COUNTS),
            number,
            parse_year(table.get(row, "year")),
            _subgroup(table, row, "study_subgroup", has_na),
            fault=table.misalignment(row),
            other_columns=cells_of(row, others),
        )
        outcome.entries.append(entry)
    if any(heading.subgroup for heading in outcomes) and settings.subgroups:
        divided = {(heading.review, heading.analysis) for heading in outcomes if heading.subgroup}
        for heading, outcome in outcomes.items():
            if not heading.subgroup and (heading.review, heading.analysis) in divided:
                outcome.entries = [entry._replace(scope="overall") for entry in outcome.entries]
    notes = ["A table of studies from xrrmeta.", table.describe(COUNTS)]
    return validate(file, list(outcomes.values()), settings, notes, table.grid.separator)


def _subgroup(table: NamedTable, row: Row, column: str, has_na: bool) -> str:
    return table.verbatim(row, column) if has_na else table.get(row, column)


def frame_grid(frame: "pd.DataFrame") -> Grid:
    """The frame's cells, with its rows numbered from 1."""
    if not hasattr(frame, "itertuples"):
        raise InputError(f"It is a {type(frame).__name__}, not a pandas DataFrame.")
    limits.refuse_above(limits.MAX_ROWS, len(frame), "rows")
    limits.refuse_above(limits.MAX_CELLS, frame.size, "cells")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    header = []
    for name in frame.columns:
        levels = map(cell_text, name if isinstance(name, tuple) else (name,))
        header.append(" ".join(level for level in levels if not level.startswith("Unnamed: ")))
    rows = ([cell_text(value) for value in row] for row in frame.itertuples(False, None))
    return make_grid([header, *rows], first=0)
