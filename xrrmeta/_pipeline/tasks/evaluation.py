"""Turns jobs into tasks of about equal cost: small tables packed, large ones cut along μ."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks import worker
from xrrmeta._pipeline.tasks.driver import Call, Routine
from xrrmeta._pipeline.tasks.jobs import Job
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.questions import cause

_SHORTEST_TASK, _LONGEST_TASK = 0.05, 1.0
# With fewer, one worker idles at the end while another finishes a long task.
_TASKS_A_THREAD = 16
# A chunk lasts at least this many times as long as its start, unless a worker would then idle.
_STARTS_A_CHUNK = 20


def task_seconds(total_seconds: float, threads: int) -> float:
    return min(max(total_seconds / (_TASKS_A_THREAD * threads), _SHORTEST_TASK), _LONGEST_TASK)


class Evaluator:
    """Stores each table as it finishes, and keeps the cause for each that does not."""

    def __init__(
        self,
        store: Store,
        settings: MethodSettings,
        total_seconds: float,
        threads: int,
        chunk_size: int | None = None,
    ) -> None:
        self._store, self._settings, self._chunk_size = store, settings, chunk_size
        self._task_seconds = task_seconds(total_seconds, threads)
        self._seconds_a_thread = total_seconds / threads
        self.failures: dict[str, str] = {}

    def routines(self, jobs: Iterable[Job]) -> Iterator[Routine]:
        small: list[Job] = []
        seconds = 0.0
        for job in jobs:
            small.append(job)
            seconds += job.seconds
            if seconds >= self._task_seconds:
                yield self._packed(small)
                small, seconds = [], 0.0
        if small:
            yield self._packed(small)

    def _packed(self, jobs: list[Job]) -> Routine:
        arguments = ([CurveQuestion(job.table, self._settings) for job in jobs],)
        try:
            [results] = yield [Call(worker.answer_all, arguments, sum(j.seconds for j in jobs))]
        except Exception as error:
            # The task as a whole failed, as when it kills each worker: find the table to blame.
            if len(jobs) == 1:
                self._finish(jobs[0], cause(error))
            else:
                for job in jobs:
                    yield from self._packed([job._replace(seconds=0.0)])
            return
        for job, result in zip(jobs, results, strict=True):
            self._finish(job, result)

    def _cut(self, job: Job) -> Routine:
        question = CurveQuestion(job.table, self._settings)
        cost = question.cost()
        seconds_a_point, unspent = job.seconds / cost.points, job.seconds
        repaid = min(_STARTS_A_CHUNK * cost.chunk_start, self._seconds_a_thread)
        most = math.ceil(max(self._task_seconds, repaid) / seconds_a_point)
        most = min(most, self._chunk_size or most)
        result: Floats | str
        try:
            [estimate] = yield [Call(question.estimate, (), 0.0)]
            search = question.search(estimate)
            mu, nu = next(search)
            while True:
                calls = []
                for part in np.array_split(np.arange(len(mu)), math.ceil(len(mu) / most)):
                    seconds = min(len(part) * seconds_a_point, unspent)
                    unspent -= seconds
                    calls.append(Call(question.pvalues, (mu[part], nu[part]), seconds))
                mu, nu = search.send(np.concatenate((yield calls)))
        except StopIteration as finished:
            result = question.pack(estimate, finished.value)
        except Exception as error:
            result = cause(error)
        self._finish(job, result)

    def _finish(self, job: Job, result: Floats | str) -> None:
        if isinstance(result, str):
            self.failures[job.key] = result
        else:
            self._store.put(job.key, result)
