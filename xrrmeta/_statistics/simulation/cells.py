"""A design's cells, and the blocks of data sets that are computed and stored together."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xrrmeta._common.limits import MAX_EVENTS_IN_STUDY
from xrrmeta._errors import InputError
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.simulation import Scenario, SimulationDesign
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.simulation.generate import GammaGenerator, NormalGenerator

_PAPER_STUDIES = (12, 24, 48, 96)
_PAPERS_RATIO = 2 / 3
_DATASETS_A_BLOCK = 25
# How far above its mean a study's count is allowed for, when checking the limit on events.
_HEADROOM = 20


class Cell(NamedTuple):
    """One combination of a design's event rate, heterogeneity, studies and hypothesis."""

    heterogeneity: str
    hypothesis: str
    model: GammaGenerator | NormalGenerator
    arm_sizes: Floats

    @property
    def studies(self) -> int:
        return self.model.studies or len(self.arm_sizes)


class Block(NamedTuple):
    """Some data sets of a cell, which one task computes."""

    model: GammaGenerator | NormalGenerator
    arm_sizes: Floats
    settings: MethodSettings
    datasets: range
    with_intervals: bool
    methods: tuple[str, ...]


def cells(design: SimulationDesign, arm_sizes: Floats, person_time: bool) -> list[Cell]:
    """List a design's cells, each without an effect and then with one."""
    counts: Sequence[int | None] = design.studies or (
        [None] if design.arm_sizes else _PAPER_STUDIES
    )
    found = []
    levels = design.heterogeneity if design.generator == "paper" else design.taus
    for rate, level, studies in itertools.product(
        dict.fromkeys(design.event_rates), dict.fromkeys(levels), dict.fromkeys(counts)
    ):
        shared = {"event_rate": rate, "studies": studies, "person_time": person_time}
        for hypothesis, model in zip(
            ("no_effect", "effect"), _models(design, level, shared), strict=True
        ):
            if _HEADROOM * arm_sizes.max() * rate * (1 + 1 / model.ratio) > MAX_EVENTS_IN_STUDY:
                raise InputError(
                    f"At an event rate of {rate:g}, arms of {arm_sizes.max():,.0f} could pass "
                    f"the limit of {MAX_EVENTS_IN_STUDY:,} events in a study."
                )
            found.append(
                Cell(
                    level if isinstance(level, str) else f"τ = {level:g}",
                    hypothesis,
                    model,
                    arm_sizes,
                )
            )
    return found


def _models(
    design: SimulationDesign, level: Any, shared: dict[str, Any]
) -> Sequence[GammaGenerator | NormalGenerator]:
    """Make the generators of a cell without an effect and of its partner with one."""
    if design.generator == "paper":
        shapes = _shapes(design.scenarios[level], design.rate_ratio)
        return [GammaGenerator(alpha=alpha, beta=beta, **shared) for alpha, beta in shapes]
    share = 0.5 if design.generator == "normal" else 1.0
    ratios = 1.0, design.rate_ratio or _PAPERS_RATIO
    return [
        NormalGenerator(ratio=ratio, tau=level, treated_share=share, **shared) for ratio in ratios
    ]


def blocks(cell: Cell, design: SimulationDesign, settings: MethodSettings) -> Iterator[Block]:
    """Divide a cell into blocks. A data set that gets intervals is costly, and stands alone."""
    alone = min(design.intervals, design.datasets)
    for index in range(alone):
        yield Block(
            cell.model,
            cell.arm_sizes,
            settings,
            range(index, index + 1),
            True,
            design.chosen_methods,
        )
    for start in range(alone, design.datasets, _DATASETS_A_BLOCK):
        datasets = range(start, min(start + _DATASETS_A_BLOCK, design.datasets))
        yield Block(cell.model, cell.arm_sizes, settings, datasets, False, design.chosen_methods)


def _shapes(scenario: Scenario, rate_ratio: float | None) -> list[tuple[float, float]]:
    effect = scenario.effect
    if rate_ratio is not None:
        # Keep α + β, but raise it where a shape would fall below the model's bound of 1.
        smaller = max(1.0, sum(effect) / (1 + max(rate_ratio, 1 / rate_ratio)))
        effect = (smaller * max(rate_ratio, 1), smaller * max(1 / rate_ratio, 1))
    return [scenario.no_effect, effect]
