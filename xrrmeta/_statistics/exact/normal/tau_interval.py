"""The exact test of τ = τ₀, and the interval that inverts it.

T = max log L - max over θ of log L(θ, τ₀), and p is maximised over θ.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, expit, from_counts
from xrrmeta._statistics.exact.machinery import costs, draws
from xrrmeta._statistics.exact.machinery.enumeration import as_set
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.fit import STEPS_A_UNIT
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalRatio
from xrrmeta._statistics.exact.normal.model import TAU_LIMIT, TAUS
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.pvalues import significant

_THETAS_ENUMERATED, _THETAS_SIMULATED = 47, 11
# Where p at the estimate of θ is under this part of α, no other θ is tried.
_HOPELESS = 0.04
# Where p is under this part of α, no larger τ is tried.
_FAR_BELOW = 0.6
# A small τ, as a part of the grid's first.
_SMALL = 0.25


def tau_pvalues(ratio: NormalRatio, tau: float, replicates: int, seed: int) -> Iterator[float]:
    """Give the p-value of this τ at some values of θ after others, the estimate first.

    With no replicates it is enumerated, at all of them at once.
    """
    null_mu = expit(ratio.grid.thetas(tau))
    null = ratio.null(null_mu[None], np.full((1, len(null_mu)), tau**2))
    if ratio.thresholds(null, 1)[0] <= 0:
        yield 1.0
    elif not replicates:
        points = _points(ratio.grid.nuisance(tau, _THETAS_ENUMERATED), tau)
        chances = ratio.outcomes.probabilities(ratio.tails_under(null, 1), points)
        yield float(significant(chances).max())
    else:
        mu = ratio.grid.nuisance(tau, _THETAS_SIMULATED)
        nearest = np.arange(len(mu)) == np.abs(mu - ratio.grid.fit.rounded()[0]).argmin()
        for part in (mu[nearest], mu[~nearest]):
            blocks = draws.blocks(seed, ratio.outcomes.studies, range(replicates))
            counts = ratio.exceedances_under(
                null, 1, _points(part, tau), blocks, null_mu.searchsorted(part)
            )
            yield float(from_counts(counts.max(), replicates))


def tied_homogeneity_pvalue(ratio: NormalRatio, replicates: int, seed: int) -> float:
    """Test τ = 0 for data whose estimate of τ is positive, but gains too little to show in T.

    p is then the chance of a positive estimate: that T is positive, or that a small τ gains.
    """
    grid, outcomes = ratio.grid, ratio.outcomes
    mu = grid.mu[None, : grid.starts[1]]
    small = ratio.null(mu, np.full(mu.shape, (_SMALL * grid.taus[1]) ** 2), TILE)

    def gains(rows: costs.Rows) -> NDArray[np.bool_]:
        least = np.empty((3, len(rows)), np.int64)
        for table, out in zip((ratio.costs[: len(small)], small, ratio.costs), least, strict=True):
            costs.fill_least_costs(table, rows, out)
        return np.asarray(least[0] - least[1:].min(axis=0) > ratio.rounding)

    points = _points(grid.nuisance(0.0, _THETAS_SIMULATED if replicates else _THETAS_ENUMERATED), 0)
    if not replicates:
        chances = outcomes.probabilities(as_set(gains(outcomes.every)), points)
        return float(significant(chances).max())
    counts = np.zeros(len(points.mu))
    blocks = draws.blocks(seed, outcomes.studies, range(replicates))
    for point, rows in outcomes.simulate(points.mu, points.nu, blocks):
        counts[point] += np.count_nonzero(gains(rows))
    return float(from_counts(counts, replicates).max())


def _points(mu: Floats, tau: float) -> Points:
    return Points(mu, np.full(len(mu), float(tau) ** 2), np.zeros(len(mu), np.int64))


def tau_limits(
    pvalues: Callable[[float], Iterator[float]],
    alpha: float,
    homogeneous: bool,
    estimate: float,
    least_high: float,
) -> tuple[float, float]:
    """Find the rejected hundredths just outside the accepted τ, or the model's limits.

    The upper limit is `least_high` or more, so nothing below that needs a test.
    """
    centre, reach = round(estimate * STEPS_A_UNIT), round(least_high * STEPS_A_UNIT)

    def pvalue(step: int) -> float:
        """Give the largest p, or any that is on the same side of α."""
        if centre < step < reach:
            return 1.0
        largest = 0.0
        for found in pvalues(step / STEPS_A_UNIT):
            if not _HOPELESS * alpha <= (largest := max(largest, found)) < alpha:
                break
        return largest

    def bisect(inner: int, outer: int) -> float:
        while abs(outer - inner) > 1:
            middle = (outer + inner) // 2
            inner, outer = (middle, outer) if pvalue(middle) >= alpha else (inner, middle)
        return outer / STEPS_A_UNIT

    scan, low = np.rint(TAUS * STEPS_A_UNIT).astype(int).tolist(), 0.0
    if not homogeneous:
        below = [step for step in scan if 0 < step < centre]
        inner = next((step for step in below if pvalue(step) >= alpha), centre)
        low = bisect(inner, max([0, *(step for step in below if step < inner)]))
    inner = centre
    for step in (step for step in scan if step > centre):
        if (found := pvalue(step)) < _FAR_BELOW * alpha:
            break
        inner = step if found >= alpha else inner
    outer = next((step for step in scan if step > inner), None)
    return low, TAU_LIMIT if outer is None else bisect(inner, outer)
