"""A pooled ratio, from its logarithm and variance to an interval and a p-value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.classical.effects import Effects, Floats, Mask

_LARGEST_LOG = 700
# Importing scipy.special for this one function would be a large part of a short run.
_erfc = np.vectorize(math.erfc, otypes=[float])


class Fit(NamedTuple):
    """A pooled log ratio or difference. `obstacles` says where there is none, and why."""

    log_ratio: Floats
    variance: Floats
    tau2: Floats
    i2: Floats
    obstacles: Mapping[str, Mask]
    weights: Floats | None = None
    # Under random effects, the studies' own estimates.
    effects: Effects | None = None
    # Hartung and Knapp's factor on the variance, and its degrees of freedom.
    adjustment: tuple[Floats, Floats] | None = None


@dataclass(frozen=True)
class Pooled:
    """One method's results, one element a data set.

    Where the method cannot be computed every number is NaN and `reason` says why; elsewhere
    `reason` is empty. `tau2` is 0 for a fixed-effect method. `i2` is a percentage, and NaN with
    fewer than two informative studies.
    """

    estimate: Floats
    ci_low: Floats
    ci_high: Floats
    pvalue: Floats
    tau2: Floats
    i2: Floats
    reason: NDArray[np.object_]
    # The estimate on the scale of pooling, and its variance before any adjustment.
    centre: Floats
    variance: Floats
    # In percent.
    weights: Floats | None = None
    tau2_low: Floats | None = None
    tau2_high: Floats | None = None
    prediction_low: Floats | None = None
    prediction_high: Floats | None = None
    i2_of_tau2: Floats | None = None


def infer(
    fit: Fit,
    confidence_level: float,
    obstacles: Mapping[str, Mask],
    ratio: bool = True,
    tau2_limits: tuple[Floats, Floats] | None = None,
) -> Pooled:
    """Turn a fit into its interval and p-value, and with `tau2_limits` a prediction interval.

    Where there is no result, the first obstacle that applies is the reason.
    """
    reason = np.full(np.shape(fit.log_ratio), "", dtype=object)
    blocked = np.zeros(reason.shape, dtype=bool)
    z = -NormalDist().inv_cdf((1 - confidence_level) / 2)
    factor: Floats | float = 1.0
    if fit.adjustment:
        from scipy.special import stdtr, stdtrit

        factor, degrees = fit.adjustment
        z = stdtrit(degrees, (1 + confidence_level) / 2)
    # Peto's approximation runs away when the arms are very unequal.
    extreme = np.abs(fit.log_ratio) + z * np.sqrt(fit.variance * factor) > _LARGEST_LOG
    overflow = {"The interval is too extreme to be written as a number.": extreme}
    for text, applies in {**obstacles, **fit.obstacles, **overflow}.items():
        reason[applies & ~blocked] = text
        blocked |= applies
    log_ratio, variance, tau2, i2 = np.where(blocked, np.nan, fit[:4])
    error = np.sqrt(variance * factor)
    margin, distance = z * error, np.abs(log_ratio) / error
    tail = 2 * stdtr(degrees, -distance) if fit.adjustment else _erfc(distance / math.sqrt(2))
    # A tail that underflows is still not 0.
    pvalue = np.maximum(tail, np.finfo(float).tiny)
    rescale = np.exp if ratio else np.asarray
    estimates = rescale([log_ratio, log_ratio - margin, log_ratio + margin])
    weights = None if fit.weights is None else 100 * fit.weights / fit.weights.sum(-1)[..., None]
    more: list[Floats] = []
    if tau2_limits:
        low, high = np.where(blocked, np.nan, tau2_limits)
        reach = np.where(np.isnan(low), np.nan, z * np.sqrt(tau2 + error**2))
        more = [low, high, *rescale([log_ratio - reach, log_ratio + reach])]
        more.append(_i2_of_tau2(fit.effects, tau2) if fit.effects else i2)
    numbers = map(np.asarray, (*estimates, pvalue, tau2, i2, reason, log_ratio, variance))
    return Pooled(*numbers, weights, *more)  # type: ignore[call-arg]


def _i2_of_tau2(effects: Effects, tau2: Floats) -> Floats:
    """Give τ² as a percentage of itself plus the typical variance within a study."""
    weight = effects.weight
    total, degrees = weight.sum(-1), (weight > 0).sum(-1) - 1
    within = degrees * total / (total**2 - (weight**2).sum(-1))
    return np.where(degrees > 0, 100 * tau2 / (tau2 + within), np.nan)
