"""The process that computes. It is apart from the server, so that it can be stopped at once."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from xrrmeta._app.run_folders import ANALYSE, REDRAW
from xrrmeta._errors import InputError

_IDLE: dict[str, Any] = {"running": False, "report": 0}


class Runner:
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.RLock()
        self._status, self._jobs = _IDLE, 0
        # The job whose report is still to come, or 0.
        self._awaited_report = 0
        # The file that each job made for the present files and settings, by the job's number.
        self.downloads: dict[int, str] = {}
        (folder / "tmp").mkdir()
        self._process = self._spawn()

    def status(self) -> dict[str, Any]:
        """`report` numbers the report that fits the present files and settings, and is else 0."""
        return self._status

    @property
    def is_busy(self) -> bool:
        """Whether a job is in the way of another. Redrawing is quick, so a job may wait for it."""
        return bool(self._status["running"] and self._status["kind"] != REDRAW)

    def start(self, kind: str, settings: dict[str, Any], saved_edits: str) -> None:
        with self._lock:
            if self.is_busy:
                raise InputError("Wait for the work in hand, or cancel it.")
            if self._process.poll() is not None:
                self._process = self._spawn()
            self._jobs += 1
            if kind in (ANALYSE, REDRAW):
                self._awaited_report, self.downloads = self._jobs, {}
            self._status = {
                "running": True,
                "report": 0 if kind == ANALYSE else self._status["report"],
                "job": self._jobs,
                "kind": kind,
                "text": "Redrawing" if kind == REDRAW else "Starting",
            }
            assert self._process.stdin
            with suppress(OSError):  # Then it has died, which its listener reports.
                job = [self._jobs, kind, settings, saved_edits]
                print(json.dumps(job), file=self._process.stdin, flush=True)

    def cancel(self) -> None:
        with self._lock:
            if self._status["running"]:
                # A report that was still to be redrawn does not fit the settings.
                report = 0 if self._awaited_report else self._status["report"]
                self._status = _IDLE | {"report": report, "text": "Cancelled."}
                self._awaited_report = 0
                self.close()
                self._process = self._spawn()

    def forget(self) -> None:
        """The files or the settings have changed, so no result fits them."""
        with self._lock:
            self.cancel()
            self._status, self.downloads = _IDLE, {}

    def close(self) -> None:
        """Dask's workers hold nothing worth saving."""
        family = []
        with suppress(psutil.Error):
            head = psutil.Process(self._process.pid)
            family = head.children(recursive=True)
        self._process.kill()
        for member in family:
            with suppress(psutil.Error):
                member.kill()
        self._process.wait()

    def _spawn(self) -> "subprocess.Popen[str]":
        # Whatever a killed process leaves then goes with our own folder.
        environment = os.environ | dict.fromkeys(
            ("TMPDIR", "TEMP", "TMP"), str(self._folder / "tmp")
        )
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "xrrmeta._app.worker"],
            cwd=self._folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="ascii",
        )
        threading.Thread(target=self._listen, args=(process,), daemon=True).start()
        return process

    def _listen(self, process: "subprocess.Popen[str]") -> None:
        def update(news: dict[str, Any]) -> None:
            with self._lock:
                if not (process is self._process and self._status["running"]):
                    return
                job = news.get("job")  # None is the process's death, which ends every job.
                is_awaited = job in (self._awaited_report, None)
                if "running" in news and self._awaited_report and is_awaited:
                    self._status = self._status | {"report": job if news.get("has_report") else 0}
                    self._awaited_report = 0
                if news.get("download") and job == self._jobs:
                    self.downloads = self.downloads | {self._jobs: news["download"]}
                if job in (self._jobs, None):
                    self._status = self._status | news

        assert process.stdout
        for line in process.stdout:
            with suppress(ValueError):  # A line that a kill cut short.
                update(json.loads(line))
        update(
            {
                "running": False,
                "text": "",
                "error": "The computation ended early, perhaps for lack of memory.",
            }
        )
