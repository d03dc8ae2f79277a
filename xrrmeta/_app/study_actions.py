"""The actions that edit what was read: the arms, the counts, and which studies are used."""

from contextlib import suppress
from typing import Annotated, Literal

from pydantic import Field

from xrrmeta._app.editing import read_count
from xrrmeta._app.state import Change
from xrrmeta._app.study_rows import StudyRow, distinct_rows, rows_by_analysis
from xrrmeta._app.survey import ReadOutcome, Survey, title_of
from xrrmeta._app.work import OutcomeEdits, StudyEdit
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import tidy
from xrrmeta._settings.analysis import AnalysisSettings

_LONGEST_TEXT = 200


def arms_of(outcome: ReadOutcome) -> tuple[str, ...]:
    """Give a value that outcomes have in common if they compare the same arms of one table."""
    first = outcome.first
    return first.file, first.review, first.comparison, first.treated_label, first.control_label


def swap_arms(change: Change, outcome: str, everywhere: bool) -> None:
    outcomes = _outcomes(change.before.survey, outcome, everywhere)
    swapped = not _edits(change, change.before.survey.outcomes[outcome]).swapped
    for each in outcomes:
        _edits(change, each).swapped = swapped
    if isinstance(AnalysisSettings.parse(change.work.settings).forest.favours, list):
        change.notices.append("The labels that you gave the forest plot's axis were not swapped.")


def name_arm(change: Change, outcome: str, arm: Literal[0, 1], name: str, everywhere: bool) -> None:
    """Name the arm that was read as treated (0) or as control (1)."""
    name = inert(tidy(name))[:_LONGEST_TEXT]
    for each in _outcomes(change.before.survey, outcome, everywhere):
        edits = _edits(change, each)
        new = "" if name == (each.first.treated_label, each.first.control_label)[arm] else name
        edits.names = (new, edits.names[1]) if arm == 0 else (edits.names[0], new)


def tick_outcome(change: Change, outcome: str, included: bool) -> None:
    _edits(change, _outcome(change.before.survey, outcome)).included = included


def tick_study(change: Change, outcome: str, study: str, included: bool) -> None:
    _study_edit(change, outcome, study)[1].included = included


def correct_count(
    change: Change,
    outcome: str,
    study: str,
    position: Annotated[int, Field(ge=0, le=3)],
    typed: str,
) -> None:
    """Put a typed count in place of one of a study's four, counted in the order as read."""
    row, edit = _study_edit(change, outcome, study)
    edit.counts[position] = typed = inert(typed.strip()[:_LONGEST_TEXT])
    person_time = change.before.survey.outcomes[outcome].first.person_time
    with suppress(InputError):  # It stays in its box, with the reason beside it.
        as_read = row.counts[position]
        if typed == as_read or read_count(typed, position, person_time) == as_read:
            del edit.counts[position]


def undo_edits(change: Change, outcome: str) -> None:
    change.work.edits.pop(outcome, None)


def drop_idle_edits(edits: dict[str, OutcomeEdits]) -> None:
    for key, outcome_edits in list(edits.items()):
        studies = outcome_edits.studies.items()
        outcome_edits.studies = {row: it for row, it in studies if it.counts or not it.included}
        if outcome_edits.changes_nothing:
            del edits[key]


def _outcome(survey: Survey, key: str) -> ReadOutcome:
    if key not in survey.outcomes:
        raise InputError("That analysis is no longer here, so it was not changed.")
    return survey.outcomes[key]


def _outcomes(survey: Survey, key: str, everywhere: bool) -> list[ReadOutcome]:
    outcome = _outcome(survey, key)
    if not outcome.file:
        raise InputError("The arms of these trials are chosen in the list of trials.")
    alike = (it for it in survey.outcomes.values() if arms_of(it) == arms_of(outcome))
    return list(alike) if everywhere else [outcome]


def _edits(change: Change, outcome: ReadOutcome) -> OutcomeEdits:
    none = OutcomeEdits(file=outcome.file, title=title_of(outcome.first))
    return change.work.edits.setdefault(outcome.key, none)


def _study_edit(change: Change, outcome_key: str, key: str) -> tuple[StudyRow, StudyEdit]:
    survey = change.before.survey
    outcome = _outcome(survey, outcome_key)
    for row in distinct_rows(rows_by_analysis(outcome, survey)):
        if row.key == key:
            studies = _edits(change, outcome).studies
            return row, studies.setdefault(key, StudyEdit(label=row.name))
    raise InputError("That study now reads differently, so it was not changed. Look at it again.")
