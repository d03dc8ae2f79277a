"""Applies every method to a block of simulated data sets. This runs on a worker."""

import hashlib

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.simulation import EXACT_METHODS
from xrrmeta._statistics.classical.methods import compare
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.grid import NO_EFFECT, Floats
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.typical import TypicalQuestion, profile
from xrrmeta._statistics.simulation.cells import Block
from xrrmeta._statistics.simulation.generate import Counts, draw

# What is recorded for each data set and method. All are NaN where the method does not apply.
OUTCOMES = ("computed", "rejected", "covered", "width")


def run_block(block: Block) -> Floats:
    """Simulate a block, and give its outcomes by data set, method and kind of outcome."""
    model, settings = block.model, block.settings
    stream = int.from_bytes(hashlib.sha256(model.model_dump_json().encode()).digest()[:8])
    outcomes = np.full((len(block.datasets), len(block.methods), len(OUTCOMES)), np.nan)
    datasets = []
    for row, index in zip(outcomes, block.datasets, strict=True):
        # Each data set has its own random numbers, whichever block it falls in.
        random = np.random.default_rng([index, stream, settings.seed])
        datasets.append(counts := draw(model, block.arm_sizes, random))
        seed = int(random.integers(2**63))
        for column, name in enumerate(block.methods):
            if name in EXACT_METHODS:
                method = settings.model_copy(update=EXACT_METHODS[name] | {"seed": seed})
                odds = method.measure_for(model.person_time) == "odds_ratio"
                table = Table.from_counts(np.transpose(counts).tolist(), model.person_time, odds)
                row[column] = _exact(table, method, model.mu, block.with_intervals)
    _classical(block, datasets, outcomes)
    return outcomes


def _exact(table: Table, settings: MethodSettings, mu: float, with_interval: bool) -> list[float]:
    if not table.trials:
        return [1, 0, 1, 1 if with_interval else np.nan]
    question = (TypicalQuestion if settings.prior else CurveQuestion)(table, settings)
    accepted = {value: _accepts(question, value) for value in {NO_EFFECT, mu}}
    width = np.nan
    if with_interval:
        interval = question.interval(question.answer())
        width = interval.ci_high - interval.ci_low
    return [1, not accepted[NO_EFFECT], accepted[mu], width]


def _accepts(question: CurveQuestion, mu: float) -> bool:
    """Tell whether the exact test accepts μ."""
    table, settings, at = question.table, question.settings, np.array([mu])
    if settings.prior:
        asking = profile(at, table, settings, settings.replicates)
        return bool(run_search(asking, question.test().pvalues)[0] >= settings.alpha)
    # One ν that accepts settles it, and the two ends are the likeliest to.
    nu = distribution_of(settings).variances(at, table, settings)
    return any(
        part.size and question.test().pvalues(at, part).max() >= settings.alpha
        for part in (nu[:, -1:], nu[:, :1], nu[:, 1:-1])
    )


def _classical(block: Block, datasets: list[Counts], outcomes: Floats) -> None:
    """Fill in the comparators' outcomes. One that cannot be computed rejects nothing."""
    model, level = block.model, block.settings.confidence_level
    counts = np.ascontiguousarray(np.swapaxes(datasets, 0, 1))
    ratio, names = model.ratio, [name for name in block.methods if name not in EXACT_METHODS]
    for name, pooled in compare(
        *counts, confidence_level=level, person_time=model.person_time, names=names
    ).items():
        missed = (pooled.ci_low > ratio) | (pooled.ci_high < ratio)
        width = 1 / (1 + pooled.ci_low) - 1 / (1 + pooled.ci_high)
        outcomes[:, block.methods.index(name)] = np.transpose(
            [
                ~np.isnan(pooled.pvalue),
                pooled.pvalue < block.settings.alpha,
                ~missed,
                width if block.with_intervals else np.full_like(width, np.nan),
            ]
        )
