"""The log-likelihood of (μ, ν), tabulated on a grid that the totals and arm sizes alone fix."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.beta.model import nu_sup
from xrrmeta._statistics.exact.beta.pmf import NEGLIGIBLE, WORK_ROWS, fill_weights, pivot_ratios
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.jit import kernel
from xrrmeta._statistics.exact.table import Design, Table

# Grid points in one vector, and levels of ν in one vector.
TILE = 16
MAX_LEVELS = 8

_MIN_LEVELS = 4
_MAX_TILES_A_LEVEL = 64
# So few outcomes make a finer grid cheap.
_FINER_UP_TO_OUTCOMES = 100_000
_MAX_TABLE_ENTRIES = 2**26
# Above this many events, outcomes are pooled in bins a quarter of a standard deviation wide.
_BINNED_ABOVE = 500
_BINS_A_DEVIATION = 4

Integers = NDArray[np.int64]


class LikelihoodGrid(NamedTuple):
    """Levels of ν, as shares of ν_sup, and the points (μ, share), in whole tiles a level."""

    levels: Floats
    mu: Floats
    share: Floats


def outcome_bins(design: Design) -> Integers:
    """For each outcome's row, its row in the tables of likelihoods."""
    parts, start = [], 0
    for n in design.events.tolist():
        bins = np.arange(n + 1)
        if n > _BINNED_ABOVE:
            deviations = math.sqrt(n) * np.arcsin((2 * bins - n) / n)
            bins = np.unique(np.rint(deviations * _BINS_A_DEVIATION), return_inverse=True)[1]
        parts.append(start + bins)
        start += int(bins[-1]) + 1
    return np.concatenate(parts)


def likelihood_grid(table: Table, rows: int) -> LikelihoodGrid:
    """About one standard error apart in μ, and one and a half in the log of a study's variance."""
    events = table.design.events
    # A study's variance goes as 1/n + share/3, since ν_sup/(μ(1-μ)) is at most 1/3.
    span = math.log1p(events.max() / 3)
    informative = float(np.sum((events / (events + 3)) ** 2))
    count = math.ceil(span * math.sqrt(informative / 2) / 1.5) + 1
    levels = np.expm1(np.linspace(0, span, min(max(count, _MIN_LEVELS), MAX_LEVELS)))
    levels /= levels[-1]

    # The standard error of arcsin √μ is 1/(2√information), over a range of π/2.
    information = np.sum(1 / (1 / events + levels[:, None] / 3), axis=1)
    fewest = 3 if table.outcomes <= _FINER_UP_TO_OUTCOMES else 1
    tiles = np.clip(np.ceil(np.pi * np.sqrt(information) / TILE), fewest, _MAX_TILES_A_LEVEL)
    affordable = min(1.0, _MAX_TABLE_ENTRIES / (rows * TILE * tiles.sum()))
    sizes = TILE * np.ceil(tiles * affordable).astype(int)
    angles = np.concatenate([(np.arange(size) + 0.5) / size for size in sizes]) * np.pi / 2
    return LikelihoodGrid(levels, np.sin(angles) ** 2, np.repeat(levels, sizes))


@kernel
def fill_costs(
    design: Design, bins: Integers, mu: Floats, nu: Floats, scale: float, out: NDArray[np.int32]
) -> None:
    """-log P(bin) in fixed point. Point i goes to lane i % width of table i // width of `out`."""
    events, arm_ratios, offsets = design
    width = out.shape[2]
    ratios, weights = np.empty(len(mu)), np.empty(offsets[-1])
    work = np.empty((WORK_ROWS, len(mu)))
    for study in range(len(events)):
        n, first = events[study], offsets[study]
        pivot_ratios(n, arm_ratios[study], mu, nu, work, ratios)
        for i in range(len(mu)):
            share = 1 / fill_weights(n, arm_ratios[study], mu[i], nu[i], ratios[i], weights)
            table, lane, mass = i // width, i % width, 0.0
            for y in range(n + 1):
                mass += weights[y]
                if y == n or bins[first + y + 1] != bins[first + y]:
                    cost = -math.log(max(mass * share, NEGLIGIBLE))
                    out[table, bins[first + y], lane] = int(cost * scale + 0.5)
                    mass = 0.0


@kernel
def _add_log_likelihoods(
    design: Design, rows: Integers, mu: Floats, nu: Floats, out: Floats
) -> None:
    events, arm_ratios, offsets = design
    ratios, weights = np.empty(len(mu)), np.empty(offsets[-1])
    work = np.empty((WORK_ROWS, len(mu)))
    for study in range(len(events)):
        n, y = events[study], rows[study] - offsets[study]
        pivot_ratios(n, arm_ratios[study], mu, nu, work, ratios)
        for i in range(len(mu)):
            total = fill_weights(n, arm_ratios[study], mu[i], nu[i], ratios[i], weights)
            out[i] += math.log(max(weights[y] / total, NEGLIGIBLE))


_STENCIL = np.array(sorted(np.ndindex(3, 3), key=lambda at: at != (1, 1))).T - 1.0
_PRECISION = 2e-7
_ESTIMATE_DECIMALS = 6


def maximise(table: Table, mu: float, share: float) -> tuple[float, float]:
    """The maximum-likelihood (μ, ν), by a pattern search from the best grid point."""
    if all(trial.events_treated == 0 for trial in table.trials):
        return 0.0, 0.0
    if all(trial.events_treated == trial.events for trial in table.trials):
        return 1.0, 0.0
    span = math.log1p(table.design.events.max() / 3)
    # Both coordinates run from 0 to 1, on scales where the precision is nearly even.
    at = np.array([math.asin(2 * mu - 1) / math.pi, math.log1p(share * math.expm1(span)) / span])
    lowest, highest = np.array([[1e-5 - 0.5], [0.0]]), np.array([[0.5 - 1e-5], [1.0]])
    stencil, reach = _STENCIL * [[1.0], [4.0]], 1 / 32
    while reach > _PRECISION:
        points = np.minimum(np.maximum(at[:, None] + reach * stencil, lowest), highest)
        mus = 0.5 + 0.5 * np.sin(np.pi * points[0])
        nus = nu_sup(mus) * np.expm1(points[1] * span) / math.expm1(span)
        heights = np.zeros(len(mus))
        _add_log_likelihoods(table.design, table.observed_rows, mus, nus, heights)
        best = int(heights.argmax())
        if heights[best] - heights[0] < 1e-13:
            best, reach = 0, reach / 4
        at = points[:, best]
    return round(float(mus[best]), _ESTIMATE_DECIMALS), round(
        float(nus[best]), _ESTIMATE_DECIMALS + 2
    )
