"""Feeds a Dask cluster from a stream of work, with a bounded number of tasks submitted."""

import logging
import pickle
import queue
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from uuid import uuid4

from xrrmeta._pipeline.clusters.cluster import TASKS_A_THREAD, Cluster, fault
from xrrmeta._pipeline.clusters.envelope import seal
from xrrmeta._pipeline.progress import Progress

_SECONDS_BETWEEN_CHECKS = 0.5

log = logging.getLogger(__name__)


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    # Its share of the predicted cost, for the progress line.
    seconds: float


# Yields calls that can run side by side, and is sent their results. Where one of them raised, the
# error is thrown in instead.
Routine = Generator[list[Call], list[Any], None]


class WorkerDied(Exception):
    """A call ended every worker that it was given to."""


@dataclass
class _Round:
    routine: Routine
    outstanding: int
    results: dict[int, Any] = field(default_factory=dict)
    error: Exception | None = None


class _Task(NamedTuple):
    round_: _Round
    position: int
    call: Call
    alone: bool = False


def drive(cluster: Cluster, routines: Iterable[Routine], progress: Progress) -> None:
    """Run every routine to its end. A new one starts only when there is room for its tasks."""
    progress.in_workers = True
    _Driver(cluster, routines, progress).run()


def drive_here(routines: Iterable[Routine], progress: Progress) -> None:
    """Run the routines in this process, one call after another."""
    for routine in routines:
        with suppress(StopIteration):
            calls = next(routine)
            while True:
                results = []
                try:
                    for call in calls:
                        results.append(call.function(*call.arguments))
                        progress.advance(call.seconds)
                except Exception as error:
                    calls = routine.throw(error)
                else:
                    calls = routine.send(results)


class _Driver:
    def __init__(self, cluster: Cluster, routines: Iterable[Routine], progress: Progress) -> None:
        self._cluster, self._unstarted, self._progress = cluster, iter(routines), progress
        self._ready: deque[_Task] = deque()
        # Dask blames every task on a worker that dies. These get another try, each by itself.
        self._suspects: deque[_Task] = deque()
        self._submitted = 0
        self._finished: queue.SimpleQueue[tuple[_Task, Any]] = queue.SimpleQueue()

    def run(self) -> None:
        next_check = 0.0
        while self._fill():
            if time.monotonic() >= next_check:
                self._progress.show(self._cluster.check(self._submitted))
                next_check = time.monotonic() + _SECONDS_BETWEEN_CHECKS
            try:
                task, outcome = self._finished.get(timeout=_SECONDS_BETWEEN_CHECKS)
            except queue.Empty:
                continue
            self._submitted -= 1
            self._settle(task, outcome)

    def _fill(self) -> bool:
        """Submit what there is room for. False once nothing is left."""
        while self._submitted < TASKS_A_THREAD * self._cluster.threads:
            if self._ready:
                self._submit(self._ready.popleft())
            elif routine := next(self._unstarted, None):
                self._resume(routine)
            else:
                break
        if self._suspects and not self._submitted:
            self._submit(self._suspects.popleft())
        return self._submitted > 0

    def _submit(self, task: _Task) -> None:
        client = self._cluster.client
        try:
            sealed = seal(task.call.function, task.call.arguments)
            future = client.submit(pickle.loads, sealed, key=f"xrrmeta_task-{uuid4().hex}")
        except Exception:
            self._cluster.check(self._submitted)  # It names the cause if the scheduler has gone.
            raise

        # On Dask's own thread: fetching a result blocks if its worker has just been lost.
        async def fetch() -> None:
            try:
                self._finished.put((task, await client.gather(future, asynchronous=True)))
            except Exception as error:
                self._finished.put((task, error if future.status == "error" else CancelledError()))

        self._submitted += 1
        client.loop.add_callback(fetch)

    def _settle(self, task: _Task, outcome: Any) -> None:
        from distributed import KilledWorker

        round_ = task.round_
        if isinstance(outcome, CancelledError):
            self._cluster.check(self._submitted)
            raise fault("The Dask scheduler dropped this run's tasks: it was restarted or stopped.")
        if isinstance(outcome, KilledWorker):
            log.debug("%s", outcome)
            if not task.alone:
                self._suspects.append(task._replace(alone=True))
                return
            round_.error = WorkerDied("every worker that ran it died, perhaps for lack of memory")
        elif isinstance(outcome, Exception):
            round_.error = outcome
        else:
            refusal, round_.results[task.position] = outcome
            if refusal:
                raise fault(f"{refusal} Install the same versions on both.")
        self._progress.advance(task.call.seconds)
        round_.outstanding -= 1
        if not round_.outstanding:
            results = [result for _, result in sorted(round_.results.items())]
            self._resume(round_.routine, results, round_.error)

    def _resume(
        self, routine: Routine, results: Any = None, error: Exception | None = None
    ) -> None:
        try:
            calls = routine.throw(error) if error else routine.send(results)
            while not calls:
                calls = routine.send([])
        except StopIteration:
            return
        round_ = _Round(routine, len(calls))
        self._ready.extend(_Task(round_, position, call) for position, call in enumerate(calls))
