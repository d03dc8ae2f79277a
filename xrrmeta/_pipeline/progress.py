"""Progress with time remaining: a bar on a terminal, and occasional plain lines in the log."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, Self

from xrrmeta._common import parallel
from xrrmeta._common.activity import ACTIVITY

# Marks a line that the bar already shows on a terminal.
_SHOWN_BY_BAR = "shown_by_bar"
_SECONDS_TO_FIRST_LINE, _SECONDS_BETWEEN_LINES = 4.0, 15.0
_SECONDS_BETWEEN_TICKS = 1.0
_STARTING = "waiting for the first results; a first run compiles its fast code meanwhile"
_COMPILING = "compiling its fast code, which only a first run does"

log = logging.getLogger(__name__)
_watchers: list[Callable[[float, str], object]] = []


def log_to_screen() -> logging.Logger:
    screen = logging.StreamHandler()
    screen.setLevel(logging.INFO)
    if sys.stderr.isatty():
        screen.addFilter(lambda record: not hasattr(record, _SHOWN_BY_BAR))
    root = logging.getLogger("xrrmeta")
    root.setLevel(logging.DEBUG)
    root.handlers, root.propagate = [screen], False
    return root


@contextmanager
def watched(watcher: Callable[[float, str], object]) -> Iterator[None]:
    """Tell the watcher the fraction that is done, and the same in words."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def announce(text: str, share: float = 0.0) -> None:
    for watcher in _watchers:
        watcher(share, text)


class Progress:
    """Shows how much of some work is done, and keeps showing it during one long step.

    Work is measured in predicted seconds, so unequal tasks do not skew the time remaining.
    """

    def __init__(self, label: str, total: float) -> None:
        self._label, self._total, self._done = label, total, 0.0
        self._start = time.monotonic()
        self._next_line = self._start + _SECONDS_TO_FIRST_LINE
        self._searched, self._shown = ACTIVITY.searched, 0.0
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        # The time and the work done when the first task came back; start-up is not the pace.
        self._first: tuple[float, float] | None = None
        self._waiting = ""
        # Whether other processes do the work, whose compiling cannot be seen from here.
        self.in_workers = False
        self._bar: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty() and not _watchers:
            from rich.console import Console
            from rich.progress import BarColumn, TextColumn
            from rich.progress import Progress as Bar

            columns = BarColumn(bar_width=30), TextColumn("{task.description}", markup=False)
            self._bar = Bar(
                self._label,
                *columns,
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
            )
            self._task = self._bar.add_task(self._state(), total=self._total)
            self._bar.start()
        announce(self._label)
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._ticker.join()
        if self._bar:
            self._bar.stop()

    def advance(self, seconds: float) -> None:
        with self._lock:
            self._done, self._searched = self._done + seconds, ACTIVITY.searched
            self.show()

    def show(self, waiting: str = "") -> None:
        """Show the state. `waiting` says why nothing is moving, such as a wait in the queue."""
        with self._lock:
            began_waiting, self._waiting = waiting and not self._waiting, waiting
            # A search that is under way counts too, though it may outrun its prediction.
            under_way = min(ACTIVITY.searched - self._searched, 0.9 * (self._total - self._done))
            self._shown = max(self._shown, self._done + under_way)
            if self._shown and not ACTIVITY.compiling:
                self._first = self._first or (time.monotonic(), self._shown)
            state = self._state()
            if self._bar:
                self._bar.update(self._task, completed=self._shown, description=state, refresh=True)
            announce(f"{self._label}: {state}", self._shown / self._total)
            if began_waiting or time.monotonic() >= self._next_line:
                self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
                log.info("%s: %s", self._label, state, extra={_SHOWN_BY_BAR: True})

    def _tick(self) -> None:
        while not self._ended.wait(_SECONDS_BETWEEN_TICKS):
            with self._lock:
                self.show(self._waiting)

    def _state(self) -> str:
        done, now = f"{min(self._shown / self._total, 1):.0%}", time.monotonic()
        if self._waiting:
            return f"{done}, {self._waiting}"
        so_far = f"{done} after {timedelta(seconds=round(now - self._start))}"
        if ACTIVITY.compiling:
            return f"{so_far}, {_COMPILING}"
        if self.in_workers and not self._shown and now - self._start >= _SECONDS_TO_FIRST_LINE:
            return f"{so_far}, {_STARTING}"
        if self._first is None or not self._first[1] < self._shown < self._total:
            return so_far
        pace = (now - self._first[0]) / (self._shown - self._first[1])
        return f"{done}, {timedelta(seconds=round(pace * (self._total - self._shown)))} left"


@contextmanager
def exporting(label: str, analyses: int, cores: int) -> Iterator[None]:
    """Show the progress of drawing this many analyses, and let it use this many cores."""
    with Progress(label, analyses or 1) as bar, parallel.using(cores, bar.advance):
        yield
