"""Spreads slow drawing and writing over the cores that a command allows."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from xrrmeta._errors import RunError

Item = TypeVar("Item")
Result = TypeVar("Result")
# Shorter work is done in this process, since starting others takes about as long.
SECONDS_ALONE = 1.5
# A process that draws holds about 250 MB.
_MOST_PROCESSES = 16
_allowed: ContextVar[tuple[int, Callable[[float], object]]] = ContextVar("allowed", default=(1, id))


@contextmanager
def using(cores: int, advance: Callable[[float], object]) -> Iterator[None]:
    """Let `each` use this many cores, and tell `advance` the size of each item that it finishes.

    It is for commands alone: a new process would run a user's script again.
    """
    token = _allowed.set((min(cores, _MOST_PROCESSES), advance))
    try:
        yield
    finally:
        _allowed.reset(token)


def each(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    size: Callable[[Item], float] = lambda _: 1,
) -> Iterator[Result]:
    """Give the function's result for each item, in order. Few items are held at once."""
    (cores, advance), unread, start = _allowed.get(), iter(items), time.monotonic()
    while cores == 1 or time.monotonic() - start < SECONDS_ALONE:
        if not (first := list(islice(unread, 1))):
            return
        with using(1, id):
            result = function(first[0])
        advance(size(first[0]))
        yield result
    if first := list(islice(unread, 1)):
        for item, result in _in_processes(function, chain(first, unread), cores):
            advance(size(item))
            yield result


def counted(items: Iterable[Item]) -> Iterator[Item]:
    """Give the items of work that this process must do alone, and report each that is done."""
    for item in items:
        yield item
        _allowed.get()[1](1)


def _in_processes(
    function: Callable[[Item], Result], items: Iterator[Item], cores: int
) -> Iterator[tuple[Item, Result]]:
    pool = ProcessPoolExecutor(cores, multiprocessing.get_context("spawn"), _follow_parent)
    pending: deque[tuple[Item, Future[Result]]] = deque()
    try:
        while True:
            room = 2 * cores - len(pending)
            pending.extend((item, pool.submit(function, item)) for item in islice(items, room))
            if not pending:
                return
            item, future = pending.popleft()
            yield item, future.result()
    except BrokenExecutor:
        raise RunError(
            "A process that was drawing figures died, perhaps for lack of memory. "
            "Run the same command with --cores 1."
        ) from None
    finally:
        # It waits, so that nothing writes into a folder that is being cleared away.
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave an interruption to the parent, and end when it does."""

    def end_with_it() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_it, daemon=True).start()
