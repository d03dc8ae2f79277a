"""The exact interval for a new study's log ratio t.

S(t) = max log L - max of [log L(θ, τ) - (t - θ)²/2τ²]. With t drawn along with the data, the
largest of its quantiles over (θ, τ) is a critical value c, and the interval is where S(t) ≤ c.
A grid point stands for the θ halfway to its neighbours, which is added to its τ. Otherwise no t
between two points would be possible at τ = 0.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery import costs, draws, lanes
from xrrmeta._statistics.exact.machinery.costs import Everywhere, Rows, tile_sum
from xrrmeta._statistics.exact.machinery.jit import kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.likelihood_grid import EDGE, NormalRatio, expit
from xrrmeta._statistics.exact.outcomes import Outcomes

_THETAS, _THETAS_WITH_FEW_OUTCOMES, _FEW_OUTCOMES = 5, 15, 2000
_WIDEST_GAP = 1.0


class _Penalty(NamedTuple):
    """At each grid point, t costs `precision`·(t - `theta`)²."""

    theta: NDArray[np.float32]
    precision: NDArray[np.float32]


@kernel
def _fill_statistics(
    everywhere: Everywhere, penalty: _Penalty, rows: Rows, new: Floats, near: int, out: Floats
) -> None:
    """Tile `near` is summed first, so that the bounds rule out most of the others."""
    (tiles, bounds), studies = everywhere, rows.shape[1]
    for i in range(len(rows)):
        least, penalised = 2**31 - 1, 2.0**31 - 256
        for group in range(-1, len(bounds)):
            open_tiles = 1
            if group >= 0:
                open_tiles = lanes.at_least(
                    int(penalised), tile_sum(bounds, group, rows, i, 0, studies)
                )
            while open_tiles:
                tile = near if group < 0 else group * TILE + lanes.lowest_bit(open_tiles)
                open_tiles &= open_tiles - 1
                if tile >= len(tiles):
                    break
                own = tile_sum(tiles, tile, rows, i, 0, studies)
                gap = lanes.load(penalty.theta, tile, TILE) - new[i]
                both = lanes.as_floats(own) + gap * gap * lanes.load(penalty.precision, tile, TILE)
                least, penalised = (
                    min(least, lanes.smallest(own)),
                    min(penalised, lanes.smallest(both)),
                )
        out[i] = penalised - least


def _spreads(ratio: NormalRatio) -> Floats:
    grid = ratio.grid
    gaps = np.concatenate([np.gradient(level) for level in np.split(grid.theta, grid.starts[1:-1])])
    return np.asarray(grid.nu + (np.minimum(gaps, _WIDEST_GAP) / 2) ** 2)


def critical_value(
    ratio: NormalRatio, taus: Floats, alpha: float, replicates: int, seed: int
) -> float:
    grid, outcomes = ratio.grid, ratio.outcomes
    # A rank, which makes the level exact with any number of replicates.
    rank = math.ceil(round((1 - alpha) * (replicates + 1), 9))
    if rank > replicates:
        return math.inf
    scale = costs.scale(outcomes.studies)
    penalty = _Penalty(
        grid.theta.astype(np.float32), (scale / (2 * _spreads(ratio))).astype(np.float32)
    )
    errors = np.random.default_rng([seed, 2**32 - 1]).standard_normal(replicates)
    largest = 0.0
    for tau in taus.tolist():
        thetas = grid.thetas(tau, 2 + _thetas(outcomes))[1:-1]
        level = int(np.abs(grid.taus - tau).argmin())
        start = grid.starts[level]
        near = (start + grid.theta[start : grid.starts[level + 1] - 1].searchsorted(thetas)) // TILE
        statistics, done = np.empty((len(thetas), replicates)), np.zeros(len(thetas), int)
        blocks = draws.blocks(seed, outcomes.studies, range(replicates))
        for point, rows in outcomes.simulate(expit(thetas), np.full(len(thetas), tau**2), blocks):
            own = slice(done[point], done[point] + len(rows))
            new = thetas[point] + tau * errors[own]
            _fill_statistics(
                ratio.everywhere, penalty, rows, new, near[point], statistics[point, own]
            )
            done[point] = own.stop
        largest = max(largest, float(np.partition(statistics, rank - 1)[:, rank - 1].max()))
    return largest / scale


def _thetas(outcomes: Outcomes) -> int:
    return _THETAS_WITH_FEW_OUTCOMES if outcomes.count <= _FEW_OUTCOMES else _THETAS


def log_limits(ratio: NormalRatio, critical: float) -> tuple[float, float]:
    """The hull of the t with S(t) ≤ c."""
    own = ratio.observed_costs
    room = critical - (own - own.min()) / costs.scale(ratio.outcomes.studies)
    theta = ratio.grid.theta[room >= 0]
    reach = np.sqrt(2 * room[room >= 0] * _spreads(ratio)[room >= 0])
    low, high = float((theta - reach).min()), float((theta + reach).max())
    unbounded = ratio.grid.fit.theta
    return (
        -math.inf if low <= -EDGE or unbounded == -math.inf else low,
        math.inf if high >= EDGE or unbounded == math.inf else high,
    )
