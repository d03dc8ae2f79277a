"""The exact results."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The treated arm against the control. Whether higher is worse is not ours to say.
Conclusion = Literal["higher", "lower", "inconclusive"]
# An estimate, and its lower and upper limits.
Ratios = tuple[float, float, float]


def ratio_of(mu: float) -> float:
    return math.inf if mu == 1 else mu / (1 - mu)


class Curve(NamedTuple):
    """The evaluated p(μ, ν): one row a μ, ascending, and one column a ν, ascending from 0.

    ν is the variance between studies: of the contrast in the beta model, and τ² in the normal.
    `pvalue` is NaN where a point was not evaluated.
    """

    mu: NDArray[np.float64]
    nu: NDArray[np.float64]
    pvalue: NDArray[np.float64]
    # 0 by enumeration. Fewer than were asked for where the first showed that p is far from α.
    replicates: NDArray[np.int32]

    @property
    def profile(self) -> NDArray[np.float64]:
        """p(μ), the maximum over ν. Where some ν were not needed, it is a lower bound."""
        return np.asarray(np.fmax.reduce(self.pvalue, axis=1))


@dataclass(frozen=True)
class Interval:
    """An exact result on the scale of μ = ratio/(1 + ratio).

    Each limit is a rejected grid point, or 0 or 1, so the interval is open: a limit of 0.5
    excludes 0.5. Without events the estimate and ν are NaN and the curve is empty.
    """

    estimate: float
    nu: float
    ci_low: float
    ci_high: float
    pvalue: float
    pvalue_method: Literal["enumeration", "monte_carlo"]
    mc_error: float
    studies_used: int
    curve: Curve = field(repr=False, compare=False)

    @property
    def ratios(self) -> Ratios:
        return ratio_of(self.estimate), ratio_of(self.ci_low), ratio_of(self.ci_high)

    @property
    def conclusion(self) -> Conclusion | None:
        if not self.studies_used:
            return None
        if self.ci_low >= 0.5:
            return "higher"
        return "lower" if self.ci_high <= 0.5 else "inconclusive"


class Heterogeneity(NamedTuple):
    """Exact statements about τ, the standard deviation of the studies' log ratios.

    NaN is no statement. All but the first three need the normal model.
    """

    # The most τ that the interval allows for: `max_tau`, or the model's limit at no effect.
    max_tau: float = math.nan
    # The smallest τ at which no effect is accepted: 0 if at once, and infinite if never.
    tipping_tau: float = math.nan
    # (bound on τ, lower ratio, upper ratio), from 0 to `max_tau`. Interpolated, and for drawing.
    by_bound: tuple[tuple[float, float, float], ...] = ()
    tau: float = math.nan
    tau_low: float = math.nan
    tau_high: float = math.nan
    heterogeneity_pvalue: float = math.nan
    prediction_low: float = math.nan
    prediction_high: float = math.nan
    subgroup_pvalue: float = math.nan
