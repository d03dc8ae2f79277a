"""The exact interval for a new study's log ratio t.

S(t) = max log L - max of [log L(θ, τ) - (t - θ)²/2τ²]. With t drawn along with the data, the
largest of its quantiles over (θ, τ) is a critical value c, and the interval is where S(t) ≤ c.
A grid point stands for the θ halfway to its neighbours, which is added to its τ. Otherwise no t
between two points would be possible at τ = 0.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.evaluations import Asking
from xrrmeta._statistics.exact.grid import Floats, Integers, expit
from xrrmeta._statistics.exact.machinery import costs, draws, lanes, windows
from xrrmeta._statistics.exact.machinery.costs import Everywhere, Rows, tile_sum
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalRatio
from xrrmeta._statistics.exact.normal.model import EDGE
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.exact.smooth import crossing

_THETAS_SIMULATED, _THETAS_ENUMERATED = 5, 15
# The critical values that are tried, and the one to start from.
_CRITICAL, _USUAL_STEP = np.arange(50 * 256) / 256, 640
_DISTANCES = np.sqrt(_CRITICAL)
# Of α. It allows for coverage that dips between the values of (θ, τ) that are checked.
_MARGIN = 0.02
_NEGLIGIBLE = 1e-12
_WIDEST_GAP = 1.0
_HIGHEST_COST = 2.0**31 - 256


class _Penalty(NamedTuple):
    """At each grid point, t costs `precision`·(t - `theta`)²."""

    theta: NDArray[np.float32]
    precision: NDArray[np.float32]


@inlined
def _penalised(summed: Any, penalty: _Penalty, tile: int, new: float) -> Any:
    """Give the least of a tile's costs with the penalty of the new study's t."""
    gap = lanes.load(penalty.theta, tile, TILE) - new
    both = lanes.as_floats(summed) + gap * gap * lanes.load(penalty.precision, tile, TILE)
    return lanes.smallest(both)


@helper
def _statistic(
    everywhere: Everywhere, penalty: _Penalty, rows: Rows, i: int, new: float, penalised: float
) -> float:
    """Find one replicate's S, from a penalised cost that rules out most tiles by their bounds."""
    (tiles, bounds), studies, least = everywhere, rows.shape[1], 2**31 - 1
    for group in range(len(bounds)):
        open_tiles = lanes.at_least(int(penalised), tile_sum(bounds, group, rows, i, 0, studies))
        while open_tiles:
            tile = group * TILE + lanes.lowest_bit(open_tiles)
            open_tiles &= open_tiles - 1
            if tile >= len(tiles):
                break
            summed = tile_sum(tiles, tile, rows, i, 0, studies)
            least = min(least, lanes.smallest(summed))
            penalised = min(penalised, _penalised(summed, penalty, tile, new))
    return penalised - least


@kernel
def _fill_statistics(
    everywhere: Everywhere,
    window: windows.Window,
    penalty: _Penalty,
    rows: Rows,
    new: Floats,
    centres: Integers,
    near: int,
    floor: float,
    out: Floats,
) -> None:
    """Find each replicate's S, or give 0 where it is surely under `floor`.

    The tile `near` bounds the penalised cost from above, and the window the least cost from below.
    """
    for i in range(len(rows)):
        summed = tile_sum(everywhere.costs, near, rows, i, 0, rows.shape[1])
        out[i] = _penalised(summed, penalty, near, new[i])
        window.limits[i] = int(min(out[i], _HIGHEST_COST) - floor) + 1
    windows.centre_on(window, centres)
    windows.judge(window, rows)
    for i in range(len(rows)):
        penalised, out[i] = min(out[i], _HIGHEST_COST), 0
        if window.verdicts[i]:
            window.verdicts[i] = 0
            out[i] = _statistic(everywhere, penalty, rows, i, new[i], penalised)


def _spreads(ratio: NormalRatio) -> Floats:
    grid = ratio.grid
    gaps, firsts, lasts = np.gradient(grid.theta), grid.starts[:-1], grid.starts[1:] - 1
    gaps[firsts] = grid.theta[firsts + 1] - grid.theta[firsts]
    gaps[lasts] = grid.theta[lasts] - grid.theta[lasts - 1]
    return np.asarray(grid.nu + (np.minimum(gaps, _WIDEST_GAP) / 2) ** 2)


def critical_value(
    ratio: NormalRatio, taus: Floats, alpha: float, replicates: int, seed: int
) -> float:
    """Simulate the largest quantile of S over these τ and a few values of θ."""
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
    tables, largest = (ratio.everywhere, ratio.window, penalty), 0.0
    for tau in taus.tolist():
        thetas = grid.thetas(tau, 2 + _THETAS_SIMULATED)[1:-1]
        mu, level = expit(thetas), int(np.abs(grid.taus - tau).argmin())
        centres = ratio.centres(mu)
        near = np.minimum(centres[:, level], grid.starts[level + 1] - 1) // TILE
        statistics, done = np.empty((len(thetas), replicates)), np.zeros(len(thetas), int)
        blocks = draws.blocks(seed, outcomes.studies, range(replicates))
        for point, rows in outcomes.simulate(mu, np.full(len(mu), tau**2), blocks):
            span = slice(done[point], done[point] + len(rows))
            new, out = thetas[point] + tau * errors[span], statistics[point, span]
            # Only the largest quantile matters, so an S below the largest so far need not be known.
            _fill_statistics(*tables, rows, new, centres[point], near[point], largest, out)
            done[point] = span.stop
            if span.stop == replicates:
                largest = max(largest, float(np.partition(statistics[point], rank - 1)[rank - 1]))
    return largest / scale


@kernel
def _fill_hulls(
    excess: Floats, theta: Floats, spreads: Floats, critical: float, out: Floats
) -> None:
    """Find each data set's least and greatest t with S(t) ≤ c."""
    for i in range(len(excess)):
        low, high = math.inf, -math.inf
        for point in range(len(theta)):
            if excess[i, point] <= critical:
                reach = math.sqrt(2 * (critical - excess[i, point]) * spreads[point])
                low, high = min(low, theta[point] - reach), max(high, theta[point] + reach)
        out[i, 0], out[i, 1] = (
            -math.inf if low <= -EDGE else low,
            math.inf if high >= EDGE else high,
        )


@kernel
def _fill_misses(
    hulls: Floats, chances: Floats, thetas: Floats, taus: Floats, points: Integers, out: Floats
) -> None:
    """Find the chance, at each of these points, that the interval misses a new study."""
    for at, point in enumerate(points):
        coverage, scale = 0.0, 1 / (math.sqrt(2) * max(taus[point], 1e-9))
        for i in range(len(hulls)):
            if chances[point, i] > _NEGLIGIBLE:
                low, high = hulls[i, 0] - thetas[point], hulls[i, 1] - thetas[point]
                coverage += chances[point, i] * (math.erf(high * scale) - math.erf(low * scale)) / 2
        out[at] = max(1 - coverage, _NEGLIGIBLE)


def _hulls(ratio: NormalRatio, rows: Rows) -> Callable[[float], Floats]:
    summed = sum(ratio.costs[:, column] for column in rows.T)
    summed = np.transpose(summed, (1, 0, 2)).reshape(len(rows), -1)
    excess = (summed - summed.min(axis=1, keepdims=True)) / costs.scale(rows.shape[1])
    spreads, out = _spreads(ratio), np.empty((len(rows), 2))

    def at(critical: float) -> Floats:
        _fill_hulls(excess, ratio.grid.theta, spreads, critical, out)
        return out

    return at


def enumerated_critical_value(ratio: NormalRatio, taus: Floats, alpha: float) -> float:
    """Find the least c at which the interval covers at every (θ, τ), with t integrated out."""
    every = ratio.outcomes.every
    thetas = np.concatenate([ratio.grid.thetas(tau, 2 + _THETAS_ENUMERATED)[1:-1] for tau in taus])
    taus = np.repeat(taus, _THETAS_ENUMERATED)
    batches = ratio.outcomes.batches(expit(thetas), taus**2)
    pmfs = np.concatenate(
        [tile.transpose(0, 2, 1).reshape(-1, tile.shape[1]).copy() for _, tile in batches]
    )
    chances = np.ascontiguousarray(math.prod(pmfs[:, column] for column in every.T))
    hulls, allowed = _hulls(ratio, every), alpha * (1 - _MARGIN)

    def misses(step: int, points: Integers) -> Floats:
        _fill_misses(
            hulls(_CRITICAL[step]), chances, thetas, taus, points, out := np.empty(len(points))
        )
        return out

    def ask(step: int, _: bool) -> Asking[float]:
        yield from ()
        return float(misses(step, worst)[0])

    # A larger c only covers more, so a point that is covered once is done with.
    points = np.arange(len(thetas))
    for step in (_USUAL_STEP, 0):
        if (missed := misses(step, points)).max() > allowed:
            break
    while missed.max() > allowed:
        worst, points = points[[missed.argmax()]], points[missed > allowed]
        guess = math.sqrt(_CRITICAL[step] + math.log(missed.max() / allowed))
        step = run_search(crossing(_DISTANCES, ask, allowed, guess, step), lambda mu, *_: mu)
        if step == len(_CRITICAL):
            return math.inf
        missed = misses(step, points)
    return float(_CRITICAL[step])


def log_limits(ratio: NormalRatio, critical: float) -> tuple[float, float]:
    low, high = _hulls(ratio, ratio.outcomes.observed[None].astype(np.uint32))(critical)[0].tolist()
    unbounded = ratio.grid.fit.theta
    return -math.inf if unbounded == -math.inf else low, math.inf if unbounded == math.inf else high
