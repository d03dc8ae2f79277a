"""How many workers one scheduler can feed, from what the corpus costs the process that holds it."""

import gc
import time

from benchmarks.measure import compile_kernels, new_folder
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.stages import Stage, evaluate, ingest
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._pipeline.workflow.lock import make_work_folder
from xrrmeta._settings.workflow import WorkflowSettings


def run(corpus):
    compile_kernels()
    gc.freeze()
    gc.set_threshold(500_000)  # As a stage's own process does.
    settings = WorkflowSettings.parse(
        {"input": str(corpus), "outdir": str(new_folder("scheduler"))}
    )
    stage = Stage(Layout(settings.outdir), settings, 2)
    make_work_folder(stage.layout)
    ingest.run(stage)
    with open_cluster(settings, 2) as cluster:

        def clocks():
            return time.process_time(), sum(cluster.client.run(time.process_time).values())

        # What the process spends on heartbeats with nothing to do does not grow with the tasks.
        cluster.client.run(compile_kernels)
        idle = time.process_time()
        time.sleep(10)
        idle = (time.process_time() - idle) / 10
        start, before = time.perf_counter(), clocks()
        evaluate.run(stage, cluster)
        driver, workers = (now - then for now, then in zip(clocks(), before, strict=True))
        idling = idle * (time.perf_counter() - start)
        tasks = cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    return {
        "tasks": tasks,
        "workers' processor time, s": workers,
        "driver and scheduler, s": driver,
        "of that, idling, s": idling,
        "ms a task": 1000 * (driver - idling) / tasks,
        "workers that would fill its core": workers / (driver - idling),
    }
