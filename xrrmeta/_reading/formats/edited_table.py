"""Our table of studies with all else that a reading holds, so that an edit loses nothing.

The page writes it once the user has edited a study. The column `entry` says what each row is:

- `analysis` opens an analysis, and the `study` and `note` rows below it are that analysis's.
- `file note` is a problem of no analysis, and `trial` a trial of a safety record.

Whatever has no column is JSON under `details`. The counts are checked as any table's are, but no
reading setting applies to them: each has had its effect already.
"""

import csv
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, StoredNumber, quote
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._records import Analysis, Problem, Reading, Study, Trial
from xrrmeta._settings.reading import ReadSettings

COUNTS = ("events_treated", "n_treated", "events_control", "n_control")
_NAMES = ("review", "analysis", "subgroup")
_HEADING = (*_NAMES, "name", "comparison", "treated_label", "control_label")
_COLUMNS = ("entry", *_HEADING, "study", *COUNTS, "study_subgroup", "note_kind", "note", "details")

_Record = TypeVar("_Record")
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def recognises(table: NamedTable) -> bool:
    return all(map(table.has, _COLUMNS))


def write_edited_table(path: Path, reading: Reading) -> None:
    # The byte-order mark outranks the `encoding` setting, which is for the original files.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, _COLUMNS)
        writer.writeheader()
        writer.writerows(_rows(reading))


def read_edited_table(table: NamedTable, file: str) -> Reading:
    groups: list[tuple[Analysis, list[tuple[Entry, Study]], list[Problem]]] = []
    problems, trials = [], []
    for row in table.rows:
        kind = table.verbatim(row, "entry")
        if kind == "analysis":
            heading = {name: table.verbatim(row, name) for name in _HEADING}
            groups.append((_record(Analysis, table, row, studies=(), **heading), [], []))
        elif kind == "study" and groups:
            groups[-1][1].append(_study(table, row, groups[-1][0]))
        elif kind == "note" and groups:
            groups[-1][2].append(_problem(table, row))
        elif kind == "file note":
            problems.append(_problem(table, row))
        elif kind == "trial":
            trials.append(_record(Trial, table, row))
        else:
            raise InputError(f"Row {row.number} is not an entry of an analysis: {quote(kind)}.")
    analyses = tuple(_analysis(*group, file) for group in groups)
    notes = ("A table of studies that were edited on xrrmeta's page.",)
    return Reading(file, analyses, tuple(problems), notes, tuple(trials))


def problems_of_counts(analysis: Analysis) -> tuple[Problem, ...]:
    """Give what validation says of these studies, whatever was said of their file."""
    entries = []
    for study in analysis.studies:
        pairs = zip(COUNTS, study[1:5], strict=True)
        counts = tuple(Count(StoredNumber(value), name, study.row) for name, value in pairs)
        entries.append(Entry(study.label, counts, study.row, study.year, study.subgroup))
    return _validated(replace(analysis, problems=()), entries).problems


def _validated(heading: Analysis, entries: list[Entry]) -> Analysis:
    outcome = Outcome(replace(heading, studies=(), problems=()), entries, list(heading.problems))
    return validate(heading.file, [outcome], ReadSettings(decimal="point")).analyses[0]


def _rows(reading: Reading) -> Iterator[dict[str, Any]]:
    for analysis in reading.analyses:
        heading = {name: getattr(analysis, name) for name in _HEADING}
        details = _details(vars(analysis), (*_HEADING, "studies", "problems"))
        yield {"entry": "analysis", **heading, "details": details}
        for study in analysis.studies:
            yield {
                "entry": "study",
                **heading,
                "study": study.label,
                **{name: getattr(study, name) for name in COUNTS},
                "study_subgroup": study.subgroup,
                "details": _details(study._asdict(), ("label", *COUNTS, "subgroup")),
            }
        yield from _note_rows("note", analysis.problems)
    yield from _note_rows("file note", reading.problems)
    for trial in reading.trials:
        yield {"entry": "trial", "study": trial.id, "details": _details(trial._asdict(), ())}


def _note_rows(entry: str, problems: Iterable[Problem]) -> Iterator[dict[str, Any]]:
    for problem in problems:
        yield {
            "entry": entry,
            **{name: getattr(problem, name) for name in _NAMES},
            "note_kind": problem.kind,
            "note": " ".join(problem.reason.split()),
            "details": _details(problem._asdict(), (*_NAMES, "kind", "reason")),
        }


def _details(fields: dict[str, Any], in_columns: Sequence[str]) -> str:
    rest = {name: value for name, value in fields.items() if name not in in_columns}
    # A cell's runs of spaces are closed up when it is read.
    return json.dumps(rest, separators=(",", ":")).replace("  ", " \\u0020")


def _record(form: type[_Record], table: NamedTable, row: Row, /, **fields: Any) -> _Record:
    try:
        details = json.loads(table.verbatim(row, "details") or "{}")
        record: _Record = _adapter(form).validate_python(details | fields)
    except (ValidationError, ValueError, TypeError, RecursionError):
        raise InputError(f"Row {row.number} is damaged: it is not as the page wrote it.") from None
    return record


def _problem(table: NamedTable, row: Row) -> Problem:
    names = {name: table.verbatim(row, name) for name in _NAMES}
    kind, reason = table.verbatim(row, "note_kind"), table.verbatim(row, "note")
    return _record(Problem, table, row, kind=kind, reason=reason, **names)


def _study(table: NamedTable, row: Row, heading: Analysis) -> tuple[Entry, Study]:
    """Give the row for validation, and all of its study but the counts."""
    if any(table.verbatim(row, name) != getattr(heading, name) for name in _HEADING):
        raise InputError(
            f"Row {row.number} does not have the names of the analysis above it. The rows must "
            "stay in their order."
        )
    label, subgroup = table.verbatim(row, "study"), table.verbatim(row, "study_subgroup")
    study = _record(Study, table, row, label=label, subgroup=subgroup, **dict.fromkeys(COUNTS, 0))
    counts, fault = table.counts(row, COUNTS), table.misalignment(row)
    return Entry(label, counts, row.number, study.year, subgroup, fault=fault), study


def _analysis(
    heading: Analysis, rows: list[tuple[Entry, Study]], notes: list[Problem], file: str
) -> Analysis:
    # A fault in a count is this table's, and not the original file's.
    unchecked = replace(heading, file=file, problems=tuple(notes))
    checked = _validated(unchecked, [entry for entry, _ in rows])
    by_row = {entry.row: study for entry, study in rows}
    studies = tuple(
        by_row[study.row]._replace(**{name: getattr(study, name) for name in COUNTS})
        for study in checked.studies
    )
    said = {note.reason for note in notes}
    new = [problem for problem in checked.problems if problem.reason not in said]
    return replace(heading, studies=studies, problems=(*new, *notes))
