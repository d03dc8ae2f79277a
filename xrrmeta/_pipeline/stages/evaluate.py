"""Computes and stores one shard's p-values, and writes its sections of the results."""

import json
import logging
from contextlib import ExitStack

from xrrmeta._common.atomic import write_text
from xrrmeta._pipeline.clusters import SECONDS_WORTH_A_CLUSTER, Cluster, open_cluster
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.batches import SECONDS_AN_ANALYSIS
from xrrmeta._pipeline.tasks.driver import drive, drive_here
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._pipeline.tasks.filing import Folders
from xrrmeta._pipeline.workflow import handover
from xrrmeta._settings.analysis import ReportSettings

log = logging.getLogger(__name__)


def run(stage: Stage, cluster: Cluster | None = None) -> None:
    layout, settings = stage.layout, stage.settings
    with ExitStack() as stack:
        store = stack.enter_context(Store(layout.store))
        computed, reused, seconds = _survey(stage, store)
        log.info("Distinct tables to compute: %d. Already stored: %d.", computed, reused)
        asked_for = settings.scheduler or settings.jobqueue or settings.chunk_size
        is_long = seconds > SECONDS_WORTH_A_CLUSTER
        # Workers would import a program that holds its results, and so run it again.
        if not (cluster or stage.held) and ((computed and asked_for) or is_long):
            cluster = stack.enter_context(open_cluster(settings, stage.cores, layout, seconds))
        sections = handover.new_sections(layout, stage.index)
        folders = Folders(layout.store.absolute(), sections, stage.with_findings)
        # With one thread, nothing is cut for the sake of balance.
        threads = cluster.threads if cluster else 1
        each_thread = seconds / threads if threads > 1 else float("inf")
        evaluator = Evaluator(
            store, ReportSettings.pick(settings), folders, each_thread, settings.chunk_size, threads
        )
        routines = evaluator.routines(handover.batches(layout, stage.index))
        bar = stack.enter_context(Progress("Evaluating", seconds or 1))
        if cluster:
            drive(cluster, routines, bar)
        else:
            drive_here(routines, bar)
    if store.damaged:
        log.warning("Damaged stored pieces, which were computed again: %d.", store.damaged)
    receipt = {
        "computed": computed + store.damaged,
        "reused": reused - store.damaged,
        "failures": evaluator.failures,
        "statuses": evaluator.statuses,
        "folder": folders.sections.name,
        "batches": [places for _, places in sorted(evaluator.sections.items())],
    }
    write_text(layout.receipt(stage.index), json.dumps(receipt))


def _survey(stage: Stage, store: Store) -> tuple[int, int, float]:
    """Count the distinct questions that are new and that are stored, and predict the seconds."""
    seen: set[str] = set()
    computed, seconds = 0, 0.0
    for batch in handover.batches(stage.layout, stage.index):
        costs = [cost for key, cost in batch.costs.items() if key not in seen and key not in store]
        seen.update(batch.costs)
        computed += len(costs)
        seconds += sum(costs) + batch.size * SECONDS_AN_ANALYSIS
    return computed, len(seen) - computed, seconds
