"""How the files were read, as the route `state` gives it to scripts."""

from collections.abc import Sequence
from typing import Any

from xrrmeta._app import places
from xrrmeta._app.sheets_view import first_rows
from xrrmeta._app.state import State
from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._reading.problems import is_guess
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._records import Analysis, Problem
from xrrmeta._statistics.totals import totals

_MOST_ANALYSES, _MOST_PROBLEMS, _MOST_FILES = 30, 100, 10


def reading_view(state: State) -> dict[str, Any]:
    survey = state.survey
    analyses = state.analyses
    problems = [*survey.problems, *(it for analysis in analyses for it in analysis.problems)]
    problems += [
        Problem("unreadable", "It is not a kind of file that holds data.", places.place_of(name))
        for name in survey.not_data
    ]
    refused = {problem.file for problem in problems if problem.kind == "unreadable"}
    shown = sorted(survey.files.values(), key=lambda it: it.source.path not in refused)
    sheets = [sheet for file in shown[:_MOST_FILES] for sheet in file.sheets.values()]
    sheets = sheets[: 2 * _MOST_FILES]
    # A refused sheet is a question of its own, and its advice for a shell is of no use here.
    asked = [sheet.refusal for sheet in sheets if sheet.refusal]
    problems = [p for p in problems if not any(refusal in p.reason for refusal in asked)]
    trials = survey.trials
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
    rows, more = first_rows(sheet)
    return {
        "place": sheet.place,
        "name": inert(_short(sheet.place)),
        "columns": sheet.names,
        "roles": sheet.roles,
        "arms": list(sheet.arms.items()),
        "rows": rows,
        "more": more,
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
