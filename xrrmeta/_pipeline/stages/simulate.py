"""Runs the simulation study, on the same clusters and the same store as `evaluate`."""

import logging
from collections.abc import Iterator

import numpy as np

from xrrmeta._common.paper_data import PAPER_DATA
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.outputs.delivery import delivery
from xrrmeta._pipeline.outputs.results import SIMULATION, publish_simulation
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.keys import fingerprint
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.store.tidying import tidy
from xrrmeta._pipeline.tasks.driver import Call, Routine, drive
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._presentation.charts.renderer import CannotDraw
from xrrmeta._presentation.simulation.page import write_simulation
from xrrmeta._presentation.tables.rows import Row
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.simulation import PAPERS_DESIGN, SimulationDesign
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.questions import cause
from xrrmeta._statistics.simulation.cells import Block, Cell, blocks, cells
from xrrmeta._statistics.simulation.summary import summarise
from xrrmeta._statistics.simulation.trials import OUTCOMES, run_block

log = logging.getLogger(__name__)


def _key(block: Block) -> str:
    datasets = (block.datasets.start, block.datasets.stop, block.with_intervals)
    sizes = block.arm_sizes.tolist()
    methods = [] if block.methods == PAPERS_DESIGN else [block.methods]
    return fingerprint(
        block.model.model_dump(), sizes, block.settings.identity(), datasets, *methods
    )


def _relative_cost(block: Block) -> float:
    studies = block.model.studies or len(block.arm_sizes)
    return len(block.datasets) * studies * (30 if block.with_intervals else 1)


def run(stage: Stage) -> None:
    with Store(stage.layout.store) as store:
        _simulate(stage, store)
    tidy(stage.layout.store, len(store))


def _simulate(stage: Stage, store: Store) -> None:
    settings, design = stage.settings, stage.settings.simulation
    shared = settings.model_dump(include={"confidence_level", "step", "nu_points", "seed"})
    method = MethodSettings(**shared, replicates=design.replicates)
    all_cells = cells(design, *_arm_sizes(design.arm_sizes, settings))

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
        return np.concatenate(pieces).reshape(-1, len(design.chosen_methods), len(OUTCOMES))  # type: ignore[arg-type]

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
        for row in summarise(
            null, effect, (outcomes(null), outcomes(effect)), design.chosen_methods, method.alpha
        )
    ]
    _publish(rows, design, method, stage.layout)


def _publish(
    rows: list[Row], design: SimulationDesign, method: MethodSettings, layout: Layout
) -> None:
    with delivery(layout.outdir, SIMULATION) as new:
        try:
            write_simulation(rows, design, method, new.staging / layout.simulation.name)
        except CannotDraw as error:
            publish_simulation(new)
            raise CannotDraw(
                f"{error} The results are in {layout.simulation / 'simulation.csv'}, and the same "
                "command will compute none of them again."
            ) from None
        publish_simulation(new)


def _arm_sizes(path: str | None, settings: ReadSettings) -> tuple[Floats, bool]:
    files = find_files([path]) if path else [PAPER_DATA / "rosiglitazone_mi.csv"]
    readings = list(read_files(files, settings if path else ReadSettings()))
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    if len(analyses) != 1:
        reasons = [problem.reason for reading in readings for problem in reading.problems]
        detail = reasons[0] if reasons and not analyses else f"It holds {len(analyses)}."
        raise InputError(f"Setting 'arm_sizes' should name a file with one analysis. {detail}")
    [analysis] = analyses
    if analysis.invalid_reason or not analysis.studies:
        raise InputError(analysis.invalid_reason or f"{path} has no usable study.")
    # Sorted, so that the order of the rows changes nothing.
    return np.array(sorted(row[1::2] for row in analysis.table), float), analysis.person_time
