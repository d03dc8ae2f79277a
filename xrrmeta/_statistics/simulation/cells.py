"""A design's cells, and the blocks of data sets that are computed and stored together."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xrrmeta._common.limits import MAX_EVENTS_IN_STUDY
from xrrmeta._errors import InputError
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.simulation import Scenario, SimulationDesign
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.simulation.generate import Model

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


def cells(design: SimulationDesign, arm_sizes: Floats, person_time: bool) -> list[Cell]:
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
