"""All that the page shows lies here, so that a reload loses nothing."""

import threading
from pathlib import Path
from typing import Any

from xrrmeta._app import downloads, uploads
from xrrmeta._app.reading_view import reading_view
from xrrmeta._app.runner import Runner
from xrrmeta._errors import InputError
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.reading import ReadSettings


class Session:
    def __init__(self, folder: Path) -> None:
        self.inputs, self.results = folder / downloads.INPUT, folder / downloads.RESULTS
        self.inputs.mkdir()
        self.runner = Runner(folder)
        self._chosen: dict[str, Any] = {}
        # What was last read, and its view.
        self._read: tuple[Any, Any] = None, None
        self._reading_lock = threading.Lock()

    def close(self) -> None:
        self.runner.close()

    def choose(self, values: Any) -> None:
        """Only what a result depends on. No path and no cluster setting is among those."""
        if not isinstance(values, dict):
            raise InputError("The settings should be a mapping of names to values.")
        AnalysisSettings.parse(values)
        self.runner.forget()
        self._chosen = values

    def remove(self, name: str) -> None:
        self.runner.forget()
        (self.inputs / uploads.safe_name(name)).unlink(missing_ok=True)

    def start(self, kind: str) -> None:
        if kind != "report" and kind not in downloads.KINDS:
            raise InputError(f"There is no download {kind!r}.")
        if not uploads.listed(self.inputs):
            raise InputError("Add a file first.")
        self.runner.start(kind, self._chosen)

    def state(self) -> dict[str, Any]:
        chosen, files = self._chosen, uploads.listed(self.inputs)
        settings = ReadSettings.pick(AnalysisSettings.parse(chosen))
        version = settings, [(path, path.stat().st_size, path.stat().st_mtime_ns) for path in files]
        with self._reading_lock:
            if self._read[0] != version:
                self._read = version, reading_view(downloads.INPUT, settings) if files else None
            view = self._read[1]
        names = [path.name for path in files]
        return {"files": names, "settings": chosen, "reading": view, "job": self.runner.status()}
