"""What a task costs the process that holds the driver and the scheduler, and what follows."""

import tempfile
import time
from pathlib import Path

import numpy as np

from xrrmeta._pipeline.clusters import Cluster, open_cluster
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.store.pieces import Store, fingerprint
from xrrmeta._pipeline.tasks.driver import Call, Routine, drive
from xrrmeta._pipeline.tasks.evaluation import task_seconds
from xrrmeta._settings.cluster import ClusterSettings

_TASKS = 500
# The share of its core that the scheduler may use before workers start to wait for it.
_USABLE_SHARE = 0.5
_TOLERATED_OVERHEAD = 0.05
# One second of a typical corpus: 66 analyses, each about 90 values of μ with 11 p-values.
_FULL_RESULT = (66, 90 * 12)


def _seconds_a_task(cluster: Cluster, store: Store, shape: tuple[int, int]) -> float:
    """Processor time, which a busy machine changes less than it does the clock."""

    def routine(task: int) -> Routine:
        [results] = yield [Call(np.ones, (shape,), 1)]
        for index, numbers in enumerate(results):
            store.put(fingerprint(task, index), numbers)

    start = time.process_time()
    drive(cluster, map(routine, range(_TASKS)), Progress("Measuring", _TASKS))
    return (time.process_time() - start) / _TASKS


def run() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder, open_cluster(ClusterSettings(), 2) as cluster:
        empty = _seconds_a_task(cluster, Store(Path(folder)), (0, 0))
        full = _seconds_a_task(cluster, Store(Path(folder)), _FULL_RESULT)
    longest = task_seconds(float("inf"), 1)
    return {
        "scheduler_ms_an_empty_task": 1000 * empty,
        "scheduler_ms_a_full_task": 1000 * full,
        "task_seconds_for_5_percent_overhead": empty / _TOLERATED_OVERHEAD,
        "shortest_task_seconds": task_seconds(0, 1),
        "longest_task_seconds": longest,
        "workers_a_scheduler": _USABLE_SHARE * longest / full,
    }
