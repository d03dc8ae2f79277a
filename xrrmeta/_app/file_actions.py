"""The actions that add and remove files. No file replaces another, and its choices go with it."""

import filecmp
import shutil
from pathlib import Path
from typing import Annotated

from pydantic import Field

from xrrmeta._app import places, saved_work, uploads
from xrrmeta._app.controls import RECORD_SETTINGS
from xrrmeta._app.setting_actions import STARTING_SETTINGS, without_record_entry
from xrrmeta._app.state import Change
from xrrmeta._app.work import FOREST, Work
from xrrmeta._common.paper_data import PAPER_DATA
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._settings.reading import ReadSettings

EXAMPLE = PAPER_DATA / "rosiglitazone_mi.csv"
# They say something of the data, and not of the method.
_OF_THE_DATA = {*ReadSettings.model_fields, "baseline_risk", FOREST} - {
    "subgroups",
    *STARTING_SETTINGS,
}

Ticket = Annotated[str, Field(pattern="^[0-9a-f]{32}$")]


def add_files(change: Change, arrivals: list[tuple[Ticket, str]]) -> None:
    """Take in the files that were sent, each given by its ticket and its name."""
    waiting = [(uploads.ARRIVALS / ticket, uploads.safe_name(name)) for ticket, name in arrivals]
    if not all(path.is_file() for path, _ in waiting):
        raise InputError("A file did not arrive. Add it again.")
    for path, name in waiting:
        if not saved_work.is_saved_work(path):
            _add(change, path, name)
        elif len(waiting) > 1 or _present():
            raise InputError(
                f"{quote(name, 200)} holds saved work, which would replace what is here. Remove "
                "the files here, and then add it by itself."
            )
        else:
            change.work, change.added = saved_work.unpack(path)
            change.restores = True
            change.notices.append(f"The work in {quote(name, 200)} is restored.")


def add_example(change: Change) -> None:
    _add(change, shutil.copyfile(EXAMPLE, uploads.arrival_path()), EXAMPLE.name)


def remove_files(change: Change, names: list[str]) -> None:
    work, survey = change.work, change.before.survey
    change.removed = [name for name in survey.names if name in names]
    per_file = work.settings.get("per_file") or {}
    for name in change.removed:
        per_file = {key: it for key, it in per_file.items() if not places.lies_in(key, name)}
    work.settings = places.with_per_file(work.settings, per_file)
    gone = {
        trial.id.upper()
        for trial in survey.trials
        if any(places.lies_in(trial.file, name) for name in change.removed)
    }
    if isinstance(trial_arms := work.settings.get("trial_arms"), dict):
        work.settings["trial_arms"] = {id_: it for id_, it in trial_arms.items() if id_ not in gone}
    if not any(it.part.safety.files for name, it in survey.files.items() if name not in names):
        work.settings = without_record_entry(work.settings)
        _forget(work, set(RECORD_SETTINGS))
    if change.removed == survey.names:
        _forget(work, _OF_THE_DATA)


def set_aside(change: Change, place: str, aside: bool) -> None:
    """Say that a sheet or a file which was not read needs no more attention, or that it does."""
    others = [it for it in change.work.set_aside if it != place]
    is_here = any(places.lies_in(place, name) for name in change.before.survey.names)
    change.work.set_aside = [*others, place] if aside and is_here else others
    change.work.drafts.pop(place, None)


def forget_unfinished(work: Work, file: str) -> None:
    """Drop what was begun on a file that is removed or replaced."""
    work.set_aside = [place for place in work.set_aside if not places.lies_in(place, file)]
    work.drafts = {at: it for at, it in work.drafts.items() if not places.lies_in(at, file)}
    work.refused = [value for value in work.refused if value.file != file]
    work.edits = {key: edits for key, edits in work.edits.items() if edits.file != file}


def _forget(work: Work, settings: set[str]) -> None:
    work.settings = {name: it for name, it in work.settings.items() if name not in settings}
    work.refused = [
        value
        for value in work.refused
        if value.file or value.name.partition(".")[0] not in settings
    ]


def _present() -> dict[str, Path]:
    return {path.name: path for path in uploads.listed(Path(places.INPUT))}


def _add(change: Change, path: Path, name: str) -> None:
    present = _present() | change.added
    if not (present or change.work.settings):
        change.work.settings = dict(STARTING_SETTINGS)
    if name in present and filecmp.cmp(path, present[name], shallow=False):
        change.notices.append(f"{quote(name, 200)} is here already, with the same contents.")
        path.unlink()
        return
    unused = uploads.unused_name(name, present)
    if unused != name:
        change.notices.append(
            f"{quote(name, 200)} was here already, so the new one is {quote(unused, 200)}. "
            "Both are used until you remove one."
        )
    change.added[unused] = path
