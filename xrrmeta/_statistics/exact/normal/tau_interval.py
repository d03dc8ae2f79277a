"""The exact test of τ = τ₀, and the interval that inverts it.

T = max log L - max over θ of log L(θ, τ₀), and p is maximised over θ.
"""

import numpy as np

from xrrmeta._statistics.exact.grid import from_counts
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalRatio, expit
from xrrmeta._statistics.exact.normal.model import TAU_LIMIT, TAUS
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.pvalues import significant

_THETAS_ENUMERATED, _THETAS_SIMULATED = 47, 11
_STEPS_A_UNIT = 100


def tau_pvalue(ratio: NormalRatio, tau: float, replicates: int, seed: int) -> float:
    """With no replicates, by enumeration."""
    thetas = ratio.grid.thetas(tau)[None]
    null = ratio.null(expit(thetas), np.full(thetas.shape, tau**2))
    if ratio.thresholds(null, 1)[0] <= 0:
        return 1.0
    mu = ratio.grid.nuisance(tau, _THETAS_SIMULATED if replicates else _THETAS_ENUMERATED)
    points = Points(mu, np.full(len(mu), tau**2), np.zeros(len(mu), np.int64))
    if not replicates:
        return float(
            significant(ratio.outcomes.probabilities(ratio.tails_under(null, 1), points)).max()
        )
    blocks = draws.blocks(seed, ratio.outcomes.studies, range(replicates))
    counts = ratio.exceedances_under(null, 1, points, blocks)
    return float(from_counts(counts.astype(float), replicates).max())


def tau_limits(
    ratio: NormalRatio, homogeneous: bool, alpha: float, replicates: int, seed: int
) -> tuple[float, float]:
    """The rejected hundredths just outside the hull of the accepted τ, or the model's limits."""
    known = {0: homogeneous}

    def accepted(step: int) -> bool:
        if step not in known:
            known[step] = tau_pvalue(ratio, step / _STEPS_A_UNIT, replicates, seed) >= alpha
        return known[step]

    def limit(ends_inward: list[int]) -> float:
        outer = None
        for step in ends_inward:
            if accepted(step):
                break
            outer = step
        else:
            step = estimate
        while outer is not None and abs(outer - step) > 1:
            middle = (outer + step) // 2
            outer, step = (outer, middle) if accepted(middle) else (middle, step)
        return (step if outer is None else outer) / _STEPS_A_UNIT

    estimate = round(ratio.grid.fit.tau * _STEPS_A_UNIT)
    scan = np.rint(TAUS * _STEPS_A_UNIT).astype(int).tolist()
    low = limit([step for step in scan if step < estimate])
    return low, min(limit([step for step in reversed(scan) if step > estimate]), TAU_LIMIT)
