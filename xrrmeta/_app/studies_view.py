"""An outcome and its studies, as data for the page."""

from collections.abc import Iterable
from typing import Any

from xrrmeta._app.editing import EDITED, corrected, with_arms
from xrrmeta._app.state import State
from xrrmeta._app.study_rows import StudyRow, count_columns, distinct_rows, rows_by_analysis
from xrrmeta._app.survey import ReadOutcome, outcome_name, title_of
from xrrmeta._app.wording import in_screen_words
from xrrmeta._app.work import OutcomeEdits, StudyEdit
from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._reading.problems import is_guess
from xrrmeta._records import Analysis, Problem
from xrrmeta._statistics.totals import totals

_MOST_NOTES = 100


def outcome_view(state: State, outcome: ReadOutcome, is_open: bool, alike: int) -> dict[str, Any]:
    """`alike` is the number of outcomes that compare the same arms, this one included."""
    edits = state.work.edits.get(outcome.key) or OutcomeEdits(file="", title="")
    analyses, heading = state.analyses_of(outcome.key), with_arms(outcome.first, edits)
    problems = [it for analysis in analyses for it in analysis.problems]
    problems = [it for it in problems if not it.reason.startswith(EDITED)]
    view = {
        "key": outcome.key,
        "title": outcome_name(heading) or title_of(heading),
        "arms": [inert(heading.treated_label), inert(heading.control_label)],
        "included": edits.included,
        "edited": not edits.changes_nothing,
        "invalid": any(analysis.invalid_reason for analysis in analyses),
        "noteCount": len({(it.reason, it.row) for it in problems}),
        "totals": [_totals(analysis) for analysis in analyses if analysis.studies],
    }
    if not is_open:
        return view
    listed = rows_by_analysis(outcome, state.survey)
    rows = distinct_rows(listed)
    overall = {row.key for row in (rows if outcome.first.subgroup else listed[0])}
    subgroups: dict[str, list[str]] = {}
    for analysis, its_rows in zip(outcome.analyses, listed, strict=True):
        for row in its_rows if analysis.subgroup else ():
            subgroups.setdefault(row.key, []).append(analysis.subgroup_title)
    at_rows = {(fault.reason, fault.row) for row in rows for fault in row.faults}
    edited = state.edited.get(outcome.key)
    sentences = [text.removeprefix(EDITED) for text in edited.sentences] if edited else []
    return view | {
        "swapped": edits.swapped,
        "eventColumns": _event_columns(state, outcome),
        "alike": alike if outcome.file else 0,
        "personTime": heading.person_time,
        "studies": [
            _study(row, edits.studies.get(row.key), outcome.first)
            | {"subgroup": _subgroups(row, subgroups.get(row.key, []), row.key in overall)}
            for row in rows
        ],
        "edits": [text[:1].upper() + text[1:] for text in sentences],
        "notes": notes(it for it in problems if (it.reason, it.row) not in at_rows),
    }


def notes(problems: Iterable[Problem]) -> list[str]:
    """Put each problem in the page's words. Guesses come first, and then what was not used."""
    lines: dict[str, None] = {}
    for problem in sorted(problems, key=lambda it: (not is_guess(it), it.kind == "warning")):
        text = in_screen_words(problem.reason, problem.file)
        says_row = not problem.row or f"row {problem.row}" in text.lower()
        lines[text if says_row else f"Row {problem.row}: {text}"] = None
    more = f"And {len(lines) - _MOST_NOTES:,} more, which the report lists."
    return [*lines][:_MOST_NOTES] + [more] * (len(lines) > _MOST_NOTES)


def _event_columns(state: State, outcome: ReadOutcome) -> list[str]:
    """Name the column that each arm's events were read from, for arms that have no names."""
    first = outcome.first
    is_named = first.treated_label and first.control_label
    sheet = None if is_named or not outcome.file else state.survey.sheet_at(first.file)
    columns = count_columns(first, sheet)[::2]
    return [inert(sheet.names[column.position]) for column in columns] if sheet else []


def _totals(analysis: Analysis) -> dict[str, Any]:
    total = totals(analysis)
    return {
        "subgroup": inert(analysis.subgroup),
        "studies": len(analysis.studies),
        "counts": [f"{events:,}/{rounding.size(size)}" for events, size in (total[:2], total[2:])],
    }


def _subgroups(row: StudyRow, titles: list[str], is_in_overall: bool) -> str:
    names = inert("; ".join(titles) or row.study.subgroup)
    return names if is_in_overall else f"{names} (only there)"


def _study(row: StudyRow, edit: StudyEdit | None, analysis: Analysis) -> dict[str, Any]:
    as_read = [inert(it) if isinstance(it, str) else f"{it:.15g}" for it in row.counts]
    fault, at = " ".join(in_screen_words(it.reason, it.file) for it in row.faults), []
    if edit and edit.counts:
        correction = corrected(row, edit, analysis.person_time)
        fault, at = correction.fault, list(correction.at)
    included = not edit or edit.included
    return {
        "key": row.key,
        "label": inert(row.name),
        "included": included,
        "asRead": as_read,
        "typed": edit.counts if edit else {},
        "fault": fault if included else "",
        "faultAt": at if included else [],
    }
