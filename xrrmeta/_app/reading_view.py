"""How the files were read, as data for the page."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.dispatch import preview, read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.problems import is_guess
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._statistics.totals import totals

_MOST_ANALYSES, _MOST_PROBLEMS, _MOST_FILES = 30, 100, 10
_MOST_ROWS, _MOST_CHARACTERS = 8, 60


def reading_view(folder: str, settings: ReadSettings) -> dict[str, Any]:
    try:
        files = find_files([folder])
    except InputError:
        files = []
    readings = list(read_files(files, settings))
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    problems = [problem for reading in readings for problem in reading.problems]
    problems += [problem for analysis in analyses for problem in analysis.problems]
    used = {*files}
    ignored = [
        path for path in sorted(Path(folder).iterdir()) if path not in used and path.name[0] != "."
    ]
    problems += [
        Problem("unreadable", "It is not a kind of file that holds data.", str(path))
        for path in ignored
    ]
    refused = {problem.file for problem in problems if problem.kind == "unreadable"}
    shown = sorted(files, key=lambda file: str(file) not in refused)[:_MOST_FILES]
    sheets = [sheet for file in shown for sheet in preview(file, settings).sheets][
        : 2 * _MOST_FILES
    ]
    # A refused sheet is a question of its own, and its advice for a shell is of no use here.
    asked = [sheet.refusal for sheet in sheets if sheet.refusal]
    problems = [p for p in problems if not any(refusal in p.reason for refusal in asked)]
    trials = [trial for reading in readings for trial in reading.trials]
    unsided = bool(trials) and not any(arm.side for trial in trials for arm in trial.arms)
    if unsided:
        problems = [problem for problem in problems if "--treated-arms" not in problem.reason]
    return {
        "ready": sum(not analysis.invalid_reason for analysis in analyses),
        "count": len(analyses),
        "analyses": [_analysis(analysis) for analysis in analyses[:_MOST_ANALYSES]],
        "sheets": [_sheet(sheet) for sheet in sheets],
        "trials": [trial._asdict() for trial in trials],
        "unsided": unsided,
        "problems": _problems(problems),
    }


def _analysis(analysis: Analysis) -> dict[str, Any]:
    total = totals(analysis)
    name = analysis.name or (analysis.analysis if analysis.analysis != "1" else "")
    arms = zip(
        (analysis.treated_label, analysis.control_label), (total[:2], total[2:]), strict=True
    )
    return {
        "title": inert(" – ".join(filter(None, [analysis.review, name, analysis.subgroup_title]))),
        "studies": len(analysis.studies),
        "arms": [
            [inert(label), f"{events:,}/{rounding.size(size)}"] for label, (events, size) in arms
        ],
        "invalid": bool(analysis.invalid_reason),
    }


def _sheet(sheet: SheetPreview) -> dict[str, Any]:
    below = max(sheet.header_rows, default=-1)
    rows = [row for row in sheet.grid.rows if row.number > below]
    width = len(sheet.names) or max((len(row.cells) for row in rows[:_MOST_ROWS]), default=0)
    return {
        "place": sheet.place,
        "name": inert(_short(sheet.place)),
        "columns": sheet.names,
        "roles": sheet.roles,
        "arms": list(sheet.arms.items()),
        "rows": [
            [
                row.number,
                *(
                    inert(cell[:_MOST_CHARACTERS])
                    for cell in islice([*row.cells, *[""] * width], width)
                ),
            ]
            for row in rows[:_MOST_ROWS]
        ],
        "more": max(len(rows) - _MOST_ROWS, 0),
        "refusal": inert(sheet.refusal),
        "offers": [offer._asdict() for offer in sheet.offers],
    }


def _problems(problems: Sequence[Problem]) -> list[tuple[str, str]]:
    """Guesses come first, and then whatever was not used."""
    lines: dict[tuple[str, str], None] = {}
    for problem in sorted(problems, key=lambda it: (not is_guess(it), it.kind == "warning")):
        place = [
            _short(problem.file),
            problem.analysis != "1" and problem.analysis,
            problem.row and f"row {problem.row}",
        ]
        where = ", ".join(str(part) for part in place if part)
        lines[problem.kind.replace("_", " "), inert(f"{where}: {problem.reason}")] = None
    more = [("and", f"{len(lines) - _MOST_PROBLEMS:,} more, which the report lists.")]
    return [*lines][:_MOST_PROBLEMS] + more * (len(lines) > _MOST_PROBLEMS)


def _short(place: str) -> str:
    return place.replace("\\", "/").partition("/")[2] or place
