"""A design's cells, and the blocks of data sets that are computed and stored together."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xrrmeta._errors import InputError
from xrrmeta._exact.grid import Floats
from xrrmeta._limits import MAX_EVENTS_IN_STUDY
from xrrmeta._paper_data import PAPER_DATA
from xrrmeta._readers import find_files, read_files
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.simulation import Scenario, SimulationDesign
from xrrmeta._simulation.generate import Model

_PAPER_STUDIES = (12, 24, 48, 96)
_DATASETS_A_BLOCK = 25
# How far above its mean a study's count is allowed for, when checking the limit on events.
_HEADROOM = 20


class Cell(NamedTuple):
    heterogeneity: str
    hypothesis: str
    model: Model
    arm_sizes: Floats

    @property
    def studies(self) -> int:
        return self.model.studies or len(self.arm_sizes)


class Block(NamedTuple):
    model: Model
    arm_sizes: Floats
    settings: MethodSettings
    datasets: range
    with_intervals: bool


def cells(design: SimulationDesign, reading: ReadSettings) -> list[Cell]:
    arm_sizes, person_time = _arm_sizes(design.arm_sizes, reading)
    counts: Sequence[int | None] = design.studies or (
        [None] if design.arm_sizes else _PAPER_STUDIES
    )
    found = []
    for rate, name, studies in itertools.product(
        dict.fromkeys(design.event_rates),
        dict.fromkeys(design.heterogeneity),
        dict.fromkeys(counts),
    ):
        for hypothesis, (alpha, beta) in _shapes(design.scenarios[name], design.rate_ratio).items():
            if _HEADROOM * arm_sizes.max() * rate * (1 + beta / alpha) > MAX_EVENTS_IN_STUDY:
                raise InputError(
                    f"At an event rate of {rate:g}, arms of {arm_sizes.max():,.0f} could pass "
                    f"the limit of {MAX_EVENTS_IN_STUDY:,} events in a study."
                )
            model = Model(
                alpha=alpha, beta=beta, event_rate=rate, studies=studies, person_time=person_time
            )
            found.append(Cell(name, hypothesis, model, arm_sizes))
    return found


def blocks(cell: Cell, design: SimulationDesign, settings: MethodSettings) -> Iterator[Block]:
    """A data set that gets intervals costs as much as a block of the others, and stands alone."""
    alone = min(design.intervals, design.datasets)
    for index in range(alone):
        yield Block(cell.model, cell.arm_sizes, settings, range(index, index + 1), True)
    for start in range(alone, design.datasets, _DATASETS_A_BLOCK):
        datasets = range(start, min(start + _DATASETS_A_BLOCK, design.datasets))
        yield Block(cell.model, cell.arm_sizes, settings, datasets, False)


def _shapes(scenario: Scenario, rate_ratio: float | None) -> dict[str, tuple[float, float]]:
    effect = scenario.effect
    if rate_ratio is not None:
        # Keep α + β, but raise it where a shape would fall below the model's bound of 1.
        smaller = max(1.0, sum(effect) / (1 + max(rate_ratio, 1 / rate_ratio)))
        effect = (smaller * max(rate_ratio, 1), smaller * max(1 / rate_ratio, 1))
    return {"no_effect": scenario.no_effect, "effect": effect}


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
