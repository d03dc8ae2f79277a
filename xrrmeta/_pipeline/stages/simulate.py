"""The simulation study, on the same clusters and the same store as `evaluate`."""

import logging
from collections.abc import Iterator

import numpy as np

from xrrmeta._errors import RunError
from xrrmeta._exact.grid import Floats
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.driver import Call, Routine, drive
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store import Store, fingerprint
from xrrmeta._pipeline.tasks import cause
from xrrmeta._settings.method import MethodSettings
from xrrmeta._simulation.cells import Block, Cell, blocks, cells
from xrrmeta._simulation.page import write_simulation
from xrrmeta._simulation.summary import summarise
from xrrmeta._simulation.trials import METHODS, OUTCOMES, run_block

log = logging.getLogger(__name__)


def _key(block: Block) -> str:
    datasets = (block.datasets.start, block.datasets.stop, block.with_intervals)
    sizes = block.arm_sizes.tolist()
    return fingerprint(block.model.model_dump(), sizes, block.settings.model_dump(), datasets)


def _relative_cost(block: Block) -> float:
    studies = block.model.studies or len(block.arm_sizes)
    return len(block.datasets) * studies * (30 if block.with_intervals else 1)


def run(stage: Stage) -> None:
    settings, design, store = stage.settings, stage.settings.simulation, Store(stage.layout.store)
    shared = settings.model_dump(include={"confidence_level", "step", "nu_points", "seed"})
    method = MethodSettings(**shared, replicates=design.replicates)
    all_cells = cells(design, settings)

    def unfinished() -> Iterator[Block]:
        for cell in all_cells:
            yield from (b for b in blocks(cell, design, method) if store.get(_key(b)) is None)

    def compute(block: Block) -> Routine:
        try:
            [outcomes] = yield [Call(run_block, (block,), _relative_cost(block))]
        except Exception as error:
            raise RunError(f"The simulation failed at {block.model}: {cause(error)}") from None
        store.put(_key(block), outcomes)

    def outcomes(cell: Cell) -> Floats:
        pieces = [store.get(_key(block)) for block in blocks(cell, design, method)]
        if any(piece is None for piece in pieces):
            raise RunError("A stored piece was damaged during the run. Run it again to resume.")
        return np.concatenate(pieces).reshape(-1, len(METHODS), len(OUTCOMES))  # type: ignore[arg-type]

    costs = [_relative_cost(block) for block in unfinished()]
    log.info("Cells: %d. Blocks of data sets to compute: %d.", len(all_cells), len(costs))
    if costs:
        with (
            open_cluster(settings, stage.cores, stage.layout) as cluster,
            Progress("Simulating", sum(costs)) as bar,
        ):
            drive(cluster, map(compute, unfinished()), bar)
    rows = [
        row
        for null, effect in zip(all_cells[::2], all_cells[1::2], strict=True)
        for row in summarise(null, effect, (outcomes(null), outcomes(effect)), method.alpha)
    ]
    write_simulation(rows, design, method, stage.layout.simulation)
