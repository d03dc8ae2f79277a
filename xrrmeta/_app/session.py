"""The one place that holds the page's state. A tab only shows it, so a reload loses nothing."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xrrmeta._app import downloads, places, saved_work, uploads
from xrrmeta._app.carry_over import carry_over
from xrrmeta._app.editing import edited_reading
from xrrmeta._app.file_actions import forget_unfinished
from xrrmeta._app.readiness import unfinished
from xrrmeta._app.run_folders import ANALYSE, REDRAW
from xrrmeta._app.runner import Runner
from xrrmeta._app.state import Change, State
from xrrmeta._app.study_actions import drop_idle_edits
from xrrmeta._app.work import FOREST, Work
from xrrmeta._errors import InputError
from xrrmeta._reading.formats.edited_table import write_edited_table
from xrrmeta._settings.analysis import AnalysisSettings


class Session:
    def __init__(self, folder: Path) -> None:
        self.inputs = folder / places.INPUT
        for made in (self.inputs, folder / uploads.ARRIVALS, folder / downloads.EDITED.parent):
            made.mkdir()
        self.runner = Runner(folder)
        # Whoever reads or changes the state holds this.
        self.lock = threading.RLock()
        self.state = State(Work())
        # It counts the changes, so that a tab can tell whether what it shows is still so.
        self.revision = 0
        # What the last change had to say.
        self.notices: list[str] = []

    def close(self) -> None:
        self.runner.close()

    @contextmanager
    def changing(self) -> Iterator[Change]:
        """Give a change to fill in, which takes effect if the block ends well."""
        with self.lock:
            change = Change(self.state)
            yield change
            self._adopt(change)

    def choose(self, values: Any) -> None:
        """Replace the settings. No path and no cluster setting is among those accepted."""
        if not isinstance(values, dict):
            raise InputError("The settings should be a mapping of names to values.")
        AnalysisSettings.parse(values)
        with self.changing() as change:
            change.work.settings, change.work.refused, change.work.drafts = values, [], {}
            self.runner.forget()

    def put_file(self, name: str, waiting: Path) -> None:
        """Add a file, in place of any of that name."""
        with self.changing() as change:
            change.removed, change.added = [name], {name: waiting}

    def remove_file(self, name: str) -> None:
        with self.changing() as change:
            change.removed = [uploads.safe_name(name)]

    def start(self, kind: str) -> None:
        if kind != ANALYSE and kind not in downloads.KINDS:
            raise InputError(f"There is no download {kind!r}.")
        with self.lock:
            state = self.state
            if not uploads.listed(self.inputs):
                raise InputError("Add a file first.")
            if obstacles := unfinished(state):
                raise InputError(" ".join(obstacles))
            if self.runner.is_busy:
                raise InputError("Wait for the work in hand, or cancel it.")
            downloads.EDITED.unlink(missing_ok=True)
            if state.edited:
                write_edited_table(downloads.EDITED, edited_reading(state.survey, state.edited))
            self.runner.start(kind, *saved_work.settings_and_edits(state.work))

    def _adopt(self, change: Change) -> None:
        work, before = change.work, change.before
        drop_idle_edits(work.edits)
        for name in change.removed:
            forget_unfinished(work, name)
        files_changed = bool(change.added or change.removed)
        is_outdated = files_changed or not work.gives_same_results(before.work)
        is_laid_out_anew = work.settings.get(FOREST) != before.work.settings.get(FOREST)
        if (is_outdated or is_laid_out_anew) and self.runner.is_busy:
            change.notices.append("That change cancelled the work that was running.")
            self.runner.cancel()
        if is_outdated or (is_laid_out_anew and not self.runner.status()["report"]):
            self.runner.forget()
        elif is_laid_out_anew:
            self.runner.start(REDRAW, *saved_work.settings_and_edits(work))
        # The edits are placed by the studies as they were, so those must be read before they go.
        earlier = before.survey if work.edits and not change.restores else None
        for name in change.removed:
            (self.inputs / name).unlink(missing_ok=True)
        for name, waiting in change.added.items():
            waiting.replace(self.inputs / name)
        self.state = state = State(work, before, files_changed)
        self.revision, self.notices = self.revision + 1, change.notices
        if work.edits and state.survey is not earlier:
            work.edits, losses = carry_over(work.edits, earlier or state.survey, state.survey)
            self.notices += losses
