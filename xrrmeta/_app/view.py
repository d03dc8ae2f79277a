"""All that a tab shows, made from the state alone."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from xrrmeta._app import controls, places
from xrrmeta._app.editing import is_overtaken
from xrrmeta._app.forest_controls import forest_boxes
from xrrmeta._app.readiness import blockers, unread_places
from xrrmeta._app.setting_actions import trial_sides
from xrrmeta._app.sheets_view import role_choices, sheet_view
from xrrmeta._app.state import State
from xrrmeta._app.studies_view import notes, outcome_view
from xrrmeta._app.study_actions import arms_of
from xrrmeta._app.subgroup_columns import offered_columns
from xrrmeta._app.survey import ReadFile
from xrrmeta._app.wording import counted, in_screen_words, some_of
from xrrmeta._common.text import inert

# With no more outcomes than this, each shows its studies unasked. Otherwise the first does.
_MOST_OPEN = 4


def page_view(state: State, opened: Collection[str]) -> dict[str, Any]:
    """`opened` has the keys of the outcomes, and the names of the files, that the tab unfolded."""
    survey = state.survey
    keys = list(survey.outcomes)
    faulty = [key for key, edited in state.edited.items() if edited.faulty]
    open_keys = {*opened, *faulty, *(keys if len(keys) <= _MOST_OPEN else keys[:1])}
    alike = Counter(map(arms_of, survey.outcomes.values()))
    outcomes: dict[str, list[dict[str, Any]]] = {}
    for key, outcome in survey.outcomes.items():
        view = outcome_view(state, outcome, key in open_keys, alike[arms_of(outcome)])
        outcomes.setdefault(outcome.file, []).append(view)
    unread = unread_places(survey)
    waiting = [place for place in unread if place not in state.work.set_aside]
    needy = {name for name in survey.names for place in waiting if places.lies_in(place, name)}
    files = [
        _file(state, file, name in opened or len(survey.files) <= _MOST_OPEN, unread)
        | {"outcomes": outcomes.get(name, [])}
        for name, file in survey.files.items()
        if not file.is_safety_data or file.part.reading.problems
    ]
    files += [_not_data(state, name) for name in survey.not_data]
    return {
        "names": [[name, name in needy] for name in survey.names],
        "files": [file | {"needsAttention": file["name"] in needy} for file in files],
        "record": _record(state, outcomes.get("", [])),
        "boxes": controls.filled_boxes(state) | {"forest": forest_boxes(state)},
        "otherSettings": controls.settings_without_box(state.work),
        "roleChoices": role_choices(),
        "blockers": blockers(state),
        "omissions": _omissions(waiting, [it for each in outcomes.values() for it in each]),
    }


def _file(state: State, file: ReadFile, is_open: bool, unread: list[str]) -> dict[str, Any]:
    work, settings = state.work, state.survey.settings
    begun = any(places.lies_in(place, file.name) for place in work.drafts)
    begun |= any(value.file == file.name for value in work.refused)
    is_open = is_open or begun or bool(file.unread)
    sheets = file.sheets if is_open else {}
    refusals = [sheet.refusal for sheet in sheets.values() if sheet.refusal]
    damage, others = [], []
    for problem in file.part.reading.problems:
        place = places.normal(problem.file)
        if problem in file.unread and any(
            it.partition("\n")[0] in problem.reason for it in refusals
        ):
            continue  # The sheet's own question says it.
        if problem.kind == "unreadable" and place in unread:
            damage.append(_damage(state, place, in_screen_words(problem.reason, problem.file)))
        elif problem.kind != "unreadable" and not is_overtaken(problem, state.analyses):
            others.append(problem)
    return {
        "name": file.name,
        "damage": damage,
        "sheets": [sheet_view(state, place, sheet) for place, sheet in sheets.items()],
        "subgroupColumns": offered_columns(state.survey, file.name) if is_open else [],
        "isFolded": not is_open,
        "boxes": controls.filled_file_boxes(work, file.name, settings) if is_open else [],
        "notes": notes(others),
    }


def _damage(state: State, place: str, reason: str) -> dict[str, Any]:
    aside = place in state.work.set_aside
    return {"place": place, "name": places.shown(place), "reason": reason, "aside": aside}


def _not_data(state: State, name: str) -> dict[str, Any]:
    damage = _damage(state, places.place_of(name), "It is not a kind of file that holds data.")
    parts = ("sheets", "boxes", "subgroupColumns", "notes", "outcomes")
    empty: dict[str, Any] = {part: [] for part in parts}
    return {"name": name, "damage": [damage], **empty}


def _record(state: State, outcomes: list[dict[str, Any]]) -> dict[str, Any] | None:
    record, settings = state.survey.safety_record, state.survey.settings
    if not record:
        # A script may have given patterns for the sheets. What is in force stays in view.
        if not (settings.treated_arms or settings.control_arms or settings.subgroup_by):
            return None
        return {"trials": [], "unsided": False, "notes": [], "outcomes": []}
    unsided = not any(arm.side for trial in record.trials for arm in trial.arms)
    remarks = {
        text for trial in record.trials for text in (trial.left_out, *trial.warnings) if text
    }
    trials = [
        {
            "id": trial.id,
            "title": inert(trial.title),
            "included": not settings.arms_of(trial.id).exclude,
            "arms": [
                [arm.title, inert(arm.title) + _patients(arm.patients), sides[arm.title]]
                for arm in trial.arms
            ],
            "remark": in_screen_words(
                f"Left out: {trial.left_out}." if trial.left_out else " ".join(trial.warnings)
            ),
        }
        for trial in record.trials
        for sides in [trial_sides(trial, settings)]
    ]
    problems = [
        problem
        for problem in record.problems
        if not any(remark in problem.reason for remark in remarks)
        and not (unsided and "`treated_arms`" in problem.reason)
    ]
    return {
        "trials": trials,
        "unsided": unsided and bool(trials),
        "notes": notes(problems),
        "outcomes": outcomes,
    }


def _patients(number: int | None) -> str:
    return "" if number is None else f" (n = {number:,})"


def _omissions(unread: list[str], outcomes: list[dict[str, Any]]) -> list[str]:
    lines = []
    if unread:
        lines.append(f"Not read, and so not analysed: {some_of(list(map(places.shown, unread)))}.")
    if invalid := [outcome["title"] for outcome in outcomes if outcome["invalid"]]:
        many = counted(len(invalid), "analysis has a fault", "analyses have faults")
        lines.append(f"{many}, and will give no result: {some_of(invalid)}.")
    return lines
