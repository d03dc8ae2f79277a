"""One shard's tables to stored p-values, on a Dask cluster."""

import json
import logging
from collections.abc import Iterator
from itertools import compress

from xrrmeta._common.atomic import write_text
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.driver import drive
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._pipeline.tasks.jobs import Job
from xrrmeta._settings.method import MethodSettings

log = logging.getLogger(__name__)


def run(stage: Stage) -> None:
    layout, settings, store = stage.layout, stage.settings, Store(stage.layout.store)

    def jobs() -> Iterator[Job]:
        with layout.shard(stage.shard).open() as lines:
            yield from map(Job.from_line, lines)

    wanted, seconds = bytearray(), 0.0
    for job in jobs():
        wanted.append(store.get(job.key) is None)
        seconds += job.seconds * wanted[-1]
    computed, reused = wanted.count(True), wanted.count(False)
    if store.damaged:
        log.warning("Damaged stored pieces, to be computed again: %d.", store.damaged)
    log.info("Distinct tables to compute: %d. Already stored: %d.", computed, reused)

    failures: dict[str, str] = {}
    if computed:
        with (
            open_cluster(settings, stage.cores, layout, seconds) as cluster,
            Progress("Evaluating", seconds) as bar,
        ):
            method = MethodSettings.pick(settings)
            evaluator = Evaluator(store, method, seconds, cluster.threads, settings.chunk_size)
            drive(cluster, evaluator.routines(compress(jobs(), wanted)), bar)
        failures = evaluator.failures
    receipt = {"computed": computed, "reused": reused, "failures": failures}
    write_text(layout.receipt(stage.shard), json.dumps(receipt))
