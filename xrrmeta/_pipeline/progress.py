"""Progress with time remaining: a bar on a terminal, and occasional plain lines in the log."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, Self

# Marks a line that the bar already shows on a terminal.
_SHOWN_BY_BAR = "shown_by_bar"
_SECONDS_BETWEEN_LINES = 15.0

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
    """The watcher is told the share that is done, and the same in words."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def announce(text: str, share: float = 0.0) -> None:
    for watcher in _watchers:
        watcher(share, text)


class Progress:
    """Work is measured in predicted seconds, so unequal tasks do not skew the time remaining."""

    def __init__(self, label: str, total: float) -> None:
        self._label, self._total, self._done = label, total, 0.0
        self._last_line = time.monotonic()
        # The time and the work done when the first task came back; start-up is not the pace.
        self._first: tuple[float, float] | None = None
        self._waiting = ""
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
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def advance(self, seconds: float) -> None:
        self._done += seconds
        self._first = self._first or (time.monotonic(), self._done)
        self.show()

    def show(self, waiting: str = "") -> None:
        """`waiting` says why nothing is moving, such as a wait in the queue."""
        began_waiting, self._waiting = waiting and not self._waiting, waiting
        if self._bar:
            self._bar.update(
                self._task, completed=self._done, description=self._state(), refresh=True
            )
        announce(f"{self._label}: {self._state()}", self._done / self._total)
        if began_waiting or time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            log.info("%s: %s", self._label, self._state(), extra={_SHOWN_BY_BAR: True})

    def _state(self) -> str:
        done = f"{min(self._done / self._total, 1):.0%}"
        if self._waiting:
            return f"{done}, {self._waiting}"
        if self._first is None or self._done <= self._first[1]:
            return done
        pace = (time.monotonic() - self._first[0]) / (self._done - self._first[1])
        return f"{done}, {timedelta(seconds=round(pace * max(self._total - self._done, 0)))} left"
