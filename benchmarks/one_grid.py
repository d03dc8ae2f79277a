"""Two workers on one large grid, against two one-core runs of it side by side.

The grid takes only seconds, so it is also timed on clusters that are already up.
"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import mean, median

from xrrmeta._pipeline.tasks.jobs import Job

from benchmarks import two_workers
from benchmarks.measure import compile_kernels, new_folder, snakemake
from tests.support import PAPER_DATA, paper_table
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.driver import drive
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._settings.cluster import ClusterSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table

GRID = {"search": "grid", "step": 0.0001, "replicates": 100_000}
TABLE = Table.from_counts(paper_table("rosiglitazone_mi"))


def without_dask(_):
    compile_kernels()
    start = time.perf_counter()
    CurveQuestion(TABLE, MethodSettings(**GRID)).answer()
    return time.perf_counter() - start


def on_a_running_cluster():
    settings = MethodSettings(**GRID)
    job = Job.of(TABLE, settings)
    with open_cluster(ClusterSettings(), 2) as cluster, Progress("Grid", job.seconds) as progress:
        cluster.client.run(compile_kernels)
        start = time.perf_counter()
        evaluator = Evaluator(Store(new_folder("store")), settings, job.seconds, 2)
        drive(cluster, evaluator.routines([job]), progress)
        assert not evaluator.failures
        return time.perf_counter() - start


def one_trial():
    config = [
        f"input={PAPER_DATA / 'rosiglitazone_mi.csv'}",
        *(f"{k}={v}" for k, v in GRID.items()),
    ]
    figures = two_workers.compare(snakemake("grid", *config), *config)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        one = mean(pool.map(without_dask, range(2)))
    two = on_a_running_cluster()
    return figures | {
        "computing, one core without Dask, s": one,
        "computing, two workers, s": two,
        "computing, share of the throughput": one / 2 / two,
    }


def run():
    """Medians of three trials, because seconds-long runs vary much on a shared machine."""
    trials = [one_trial() for _ in range(3)]
    figures = {}
    for label in trials[0]:
        values = [trial[label] for trial in trials]
        figures[label] = f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"
    return figures
