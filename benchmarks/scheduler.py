"""Whether one scheduler keeps 200 workers busy on the corpus's mix of tasks.

The corpus runs once on two workers. Then it is fed again and again to 200 real Dask workers, where
each task sleeps for as long as it took, and returns what it did. All else is as in a run.
"""

import asyncio
import gc
import multiprocessing
import pickle
import time
from contextlib import ExitStack, suppress

from benchmarks.measure import compile_kernels, new_folder
from xrrmeta._pipeline.clusters import Cluster, open_cluster
from xrrmeta._pipeline.clusters.client import connect, quiet_dask
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.stages import Stage, ingest
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks import worker
from xrrmeta._pipeline.tasks.driver import drive
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._pipeline.tasks.filing import Folders
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._pipeline.workflow.lock import make_work_folder
from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._settings.workflow import WorkflowSettings

WORKERS, REPEATS, TIMEOUT = 200, 200, 120


def timed(function, arguments):
    start = time.time()
    result = function(*arguments)
    return start, time.time(), result


def stand_in(seconds, result, _real_call):
    start = time.time()
    time.sleep(seconds)
    return start, start + seconds, result


def key_of(call):
    if call.function is worker.complete:
        return call.arguments[0]
    if call.function is worker.answer_all:
        return call.arguments[0][0]
    return call.function.__self__, pickle.dumps([repr(own) for own in call.arguments])


def watched(routine, record, spans):
    """The routine, with each call replaced by its record, or else recorded."""
    results = None
    with suppress(StopIteration):
        while True:
            calls = routine.send(results)
            keys = list(map(key_of, calls))
            done = yield [
                call._replace(function=stand_in, arguments=(*record[key], call[:2]))
                if key in record
                else call._replace(function=timed, arguments=call[:2])
                for key, call in zip(keys, calls, strict=True)
            ]
            for key, (start, end, result) in zip(keys, done, strict=True):
                record.setdefault(key, (end - start, result))
                spans.append((start, end))
            results = [result for *_, result in done]


def host_workers(address):
    from distributed import Worker

    async def serve():
        options = {"nthreads": 1, "memory_limit": 0, "dashboard_address": None, "host": "127.0.0.1"}
        workers = [await Worker(address, **options) for _ in range(WORKERS)]
        gc.freeze()
        await workers[0].finished()

    with quiet_dask():
        asyncio.run(serve())


def many_workers(stack):
    from distributed import LocalCluster

    stack.enter_context(quiet_dask())
    local = stack.enter_context(
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", protocol="tcp")
    )
    host = multiprocessing.get_context("spawn").Process(
        target=host_workers, args=(local.scheduler_address,)
    )
    host.start()
    stack.callback(host.kill)
    client = connect(stack, local, TIMEOUT)
    client.wait_for_workers(WORKERS, timeout=TIMEOUT)
    return Cluster(client, WORKERS, TIMEOUT)


def run(corpus):
    compile_kernels()
    gc.freeze()
    gc.set_threshold(500_000)  # As a stage's own process does.
    settings = WorkflowSettings.parse({"input": str(corpus), "outdir": str(new_folder("fed"))})
    layout, record, spans, clocks = Layout(settings.outdir), {}, [], []
    make_work_folder(layout)
    ingest.run(Stage(layout, dict(settings)))
    folders = Folders(layout.store, handover.new_sections(layout, 0))

    def routines(repeats):
        for _ in range(repeats):
            clocks.append((time.time(), time.process_time()))
            store = stack.enter_context(Store(new_folder("store")))
            evaluator = Evaluator(store, ReportSettings.pick(settings), folders, float("inf"))
            for routine in evaluator.routines(handover.batches(layout)):
                yield watched(routine, record, spans)

    with ExitStack() as stack, Progress("Recording", 1e9) as bar:
        drive(stack.enter_context(open_cluster(settings, 2)), routines(1), bar)
    yield "tasks in the corpus", len(spans)
    yield "s a task", sum(end - start for start, end in spans) / len(spans)
    with ExitStack() as stack, Progress("Feeding", 1e9) as bar:
        drive(many_workers(stack), routines(REPEATS), bar)

    # Once the queue is full, and before it drains.
    (opens, used_before), (closes, used) = clocks[REPEATS // 4], clocks[-1]
    busy = sum(max(min(end, closes) - max(start, opens), 0) for start, end in spans)
    yield f"share of the time that {WORKERS} workers were busy", busy / WORKERS / (closes - opens)
    yield (
        "share of a core that the driver and scheduler took",
        (used - used_before) / (closes - opens),
    )
    yield "workers that would fill that core", busy / (used - used_before)
