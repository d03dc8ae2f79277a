"""The actions that change a setting. A value that is refused stays in its box, with the reason."""

from collections.abc import Callable
from typing import Any, Literal

from xrrmeta._app import places, typed_numbers
from xrrmeta._app.controls import FILE_SETTINGS, OF_THE_METHOD, boxes, departures
from xrrmeta._app.role_checks import SIDES
from xrrmeta._app.roles import SHEET_CHOICES
from xrrmeta._app.state import Change
from xrrmeta._app.survey import Survey, reading_settings
from xrrmeta._app.wording import in_screen_words, label_of, with_labels
from xrrmeta._app.work import RefusedValue, Work
from xrrmeta._errors import InputError
from xrrmeta._methods.presets import REVIEW_PRESET
from xrrmeta._reading.cells.grid import quote
from xrrmeta._records import Trial
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.reading import ReadSettings

# Under either method, the page asks where the arms would be a guess.
STARTING_SETTINGS = {"preset": REVIEW_PRESET.name, "guess_arms": False}
_LONGEST_TEXT = 2_000
_CAN_SPOIL_READING = ("sheet", "encoding", "subgroup_by")
_NUMBER_READERS: dict[str, Callable[[str], float]] = {
    "confidence_level": typed_numbers.confidence_level,
    "baseline_risk": typed_numbers.risk,
    "integer": typed_numbers.whole_number,
    "number": typed_numbers.small_number,
}
# A safety record's arms and subgroups are settings of the whole run. This entry of `per_file` keeps
# them from the sheets, whose arms and subgroups are chosen sheet by sheet.
_EVERY_FILE = "*"
_NOT_FOR_SHEETS: dict[str, Any] = {"treated_arms": None, "control_arms": None, "subgroup_by": []}
_OF_A_SHEET = (*SHEET_CHOICES, "subgroup_by")
_PATTERNS = ("treated_arms", "control_arms")


def choose(change: Change, name: str, typed: bool | str | list[str], file: str = "") -> None:
    """Set one setting, of the whole analysis or of one file, from what its box holds."""
    if name not in boxes() or (name in FILE_SETTINGS) != bool(file):
        raise InputError(f"The page has no setting {quote(name)}.")
    if file and file not in change.before.survey.names:
        raise InputError(f"{quote(file, 200)} is no longer here.")
    if len(str(typed)) > _LONGEST_TEXT:
        raise InputError(f"That is too long for “{label_of(name)}”.")
    work = change.work
    if name == "preset":
        _return_to_the_method(change)
    others = [
        it for it in work.refused if (it.file, it.name) != (file, name) and not it.is_of_forest
    ]
    work.refused = [it for it in work.refused if it.is_of_forest]
    # A value that clashed with another may fit now.
    for value in [RefusedValue(file=file, name=name, typed=typed, reason=""), *others]:
        try:
            _put(work, value, change.before.survey)
        except InputError as error:
            work.refused.append(value.model_copy(update={"reason": str(error)}))


def set_trial_side(
    change: Change, trial: str, arm: str, side: Literal["treated", "control", ""]
) -> None:
    sides = trial_sides(_trial(change, trial), change.before.survey.settings) | {arm: side}
    arms: dict[str, Any] = {each: [a for a, it in sides.items() if it == each] for each in SIDES}
    # A side with no arm would fall back on the pattern, which the user has just overruled.
    has_patterns = any(map(change.work.settings.get, _PATTERNS))
    _set_trial(change.work, trial, arms | {"exclude": has_patterns and not all(arms.values())})


def tick_trial(change: Change, trial: str, included: bool) -> None:
    _trial(change, trial)
    arms = change.before.survey.settings.arms_of(trial)
    is_whole = arms.treated and arms.control
    chosen = {"treated": arms.treated, "control": arms.control} if is_whole else {}
    _set_trial(change.work, trial, chosen if included else chosen | {"exclude": True})


def trial_sides(trial: Trial, settings: ReadSettings) -> dict[str, str]:
    """Give each arm's side. The user's choices stay in view while the trial is left out."""
    chosen, sides = settings.arms_of(trial.id), {arm.title: str(arm.side) for arm in trial.arms}
    is_used = any(sides.values()) and not trial.left_out
    if is_used or not chosen.model_fields_set >= set(SIDES):
        return sides
    named = dict.fromkeys(chosen.treated, "treated") | dict.fromkeys(chosen.control, "control")
    return {arm: named.get(arm, "") for arm in sides}


def without_record_entry(settings: dict[str, Any]) -> dict[str, Any]:
    per_file = dict(settings.get("per_file") or {})
    if per_file.get(_EVERY_FILE) == _NOT_FOR_SHEETS:
        del per_file[_EVERY_FILE]
    return places.with_per_file(settings, per_file)


def _return_to_the_method(change: Change) -> None:
    """Drop what would make the method that is chosen by name into another."""
    work = change.work
    if changed := departures(work.settings):
        change.notices.append(f"These now follow the method that you chose: {changed}.")
    work.settings = {name: it for name, it in work.settings.items() if name not in OF_THE_METHOD}
    work.refused = [value for value in work.refused if value.name not in OF_THE_METHOD]


def _trial(change: Change, trial: str) -> Trial:
    for known in change.before.survey.trials:
        if known.id == trial:
            return known
    raise InputError(f"The trial {quote(trial)} is no longer here.")


def _set_trial(work: Work, trial: str, arms: dict[str, Any]) -> None:
    parsed = AnalysisSettings.parse(work.settings).trial_arms
    chosen = {id_: it.model_dump(exclude_unset=True) for id_, it in parsed.items()}
    chosen[trial.upper()] = arms
    work.settings["trial_arms"] = {id_: it for id_, it in chosen.items() if it}


def _put(work: Work, box: RefusedValue, survey: Survey) -> None:
    name, value = box.name, _read(box.name, box.typed)
    place = places.place_of(box.file)
    chosen = places.choices_for(work.settings, place) if box.file else dict(work.settings)
    chosen.pop(name, None)
    if name == "sheet":  # The roles were chosen for the sheet that was read until now.
        chosen = {key: it for key, it in chosen.items() if key not in _OF_A_SHEET}
    if value is not None:
        chosen[name] = value
    settings = places.with_choices(work.settings, place, chosen) if box.file else chosen
    if name in _NOT_FOR_SHEETS:
        per_file = {_EVERY_FILE: dict(_NOT_FOR_SHEETS)} | (settings.get("per_file") or {})
        settings = places.with_per_file(settings, per_file)
    if fault := _fault(settings, name):
        alone = _fault({name: value}, name) if box.file else ""
        raise InputError(alone or _clash(settings, name) or fault)
    if value and name in _CAN_SPOIL_READING and (reason := _spoiling(survey, settings)):
        raise InputError(reason)
    work.settings = settings
    if name == "sheet":
        work.drafts = {at: it for at, it in work.drafts.items() if not places.lies_in(at, box.file)}


def _spoiling(before: Survey, settings: dict[str, Any]) -> str:
    """Say why these settings would leave a file unread, which would cost it its edits."""
    after = Survey(reading_settings(settings), before)
    lost = {it.file for it in before.outcomes.values()} - {
        it.file for it in after.outcomes.values()
    }
    for problem in after.problems if lost else ():
        # Another sheet may need a question answered, and is then no mistake.
        file = after.file_at(problem.file)
        is_asked = file and any(sheet.offers for sheet in file.sheets.values())
        if problem.kind == "unreadable" and problem not in before.problems and not is_asked:
            return in_screen_words(problem.reason.replace("`subgroup_by`", "It"), problem.file)
    return ""


def _read(name: str, typed: bool | str | list[str]) -> Any:
    """Give the setting's value, or None for its default."""
    if not isinstance(typed, str):
        return None if typed == [] else typed
    if not (text := typed.strip()):
        return None
    kind = boxes()[name].kind
    if kind == "array":
        return [part.strip() for part in text.split(";") if part.strip()] or None
    reader = _NUMBER_READERS.get(name) or _NUMBER_READERS.get(kind)
    return reader(text) if reader else text


def _fault(settings: dict[str, Any], name: str) -> str:
    try:
        AnalysisSettings.parse(settings)
    except InputError as error:
        message = str(error)
        if message.startswith(f"Setting {name!r} is "):
            reason = message.partition(f"{settings[name]!r}: ")[2]
            message = f"It {reason}" if reason.startswith(("should", "is ")) else reason
        return in_screen_words(with_labels(message))
    return ""


def _clash(settings: dict[str, Any], name: str) -> str:
    """Name the other choice that stands in this one's way."""
    for other in reversed(settings):
        rest = {key: value for key, value in settings.items() if key != other}
        if other != name and not _fault(rest, name):
            return f"It does not go with your choice under “{label_of(other)}”. Change one of them."
    return ""
