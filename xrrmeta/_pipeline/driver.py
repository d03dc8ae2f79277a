"""Feeds a Dask cluster from a stream of work, with a bounded number of tasks submitted."""

import queue
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xrrmeta._errors import RunError
from xrrmeta._pipeline.clusters import Cluster
from xrrmeta._pipeline.progress import Progress

_SECONDS_BETWEEN_CHECKS = 0.5
# Enough that a worker has its next task while the driver handles its last.
_TASKS_A_THREAD = 3


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    # Its share of the predicted cost, for the progress line.
    seconds: float


# Yields calls that can run side by side, and is sent their results. Where one of them raised, the
# error is thrown in instead.
Routine = Generator[list[Call], list[Any], None]


@dataclass
class _Round:
    routine: Routine
    outstanding: int
    results: dict[int, Any] = field(default_factory=dict)
    error: Exception | None = None


def drive(cluster: Cluster, routines: Iterable[Routine], progress: Progress) -> None:
    """Run every routine to its end. A new one starts only when there is room for its tasks."""
    unstarted = iter(routines)
    ready: deque[tuple[_Round, int, Call]] = deque()
    submitted: dict[Any, tuple[_Round, int, Call]] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def resume(routine: Routine, results: Any = None, error: Exception | None = None) -> None:
        try:
            calls = routine.throw(error) if error else routine.send(results)
        except StopIteration:
            return
        round_ = _Round(routine, len(calls))
        ready.extend((round_, index, call) for index, call in enumerate(calls))

    while True:
        while len(submitted) < _TASKS_A_THREAD * cluster.threads:
            if ready:
                call = ready[0][2]
                future = cluster.client.submit(call.function, *call.arguments, pure=False)
                submitted[future] = ready.popleft()
                future.add_done_callback(finished.put)
            elif routine := next(unstarted, None):
                resume(routine)
            else:
                break
        if not submitted:
            return

        try:
            future = finished.get(timeout=_SECONDS_BETWEEN_CHECKS)
        except queue.Empty:
            progress.show(cluster.check())
            continue
        round_, index, call = submitted.pop(future)
        try:
            round_.results[index] = future.result()
        except CancelledError as error:
            cluster.check()
            raise RunError(f"The Dask scheduler dropped a task: {error}") from None
        except Exception as error:
            cluster.check()
            round_.error = error
        progress.advance(call.seconds)
        round_.outstanding -= 1
        if not round_.outstanding:
            results = [result for _, result in sorted(round_.results.items())]
            resume(round_.routine, results, round_.error)
