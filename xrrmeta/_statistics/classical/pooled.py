"""A pooled ratio, from its logarithm and variance to an interval and a p-value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_LARGEST_LOG = 700
# Importing scipy.special for this one function would be a large part of a short run.
_erfc = np.vectorize(math.erfc, otypes=[float])


class Fit(NamedTuple):
    """A pooled log ratio. `obstacles` maps each reason for having none to where it applies."""

    log_ratio: Floats
    variance: Floats
    tau2: Floats
    i2: Floats
    obstacles: Mapping[str, Mask]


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


def infer(fit: Fit, confidence_level: float, obstacles: Mapping[str, Mask]) -> Pooled:
    """Normal-theory inference. The first obstacle that applies is the reason given."""
    reason = np.full(np.shape(fit.log_ratio), "", dtype=object)
    blocked = np.zeros(reason.shape, dtype=bool)
    z = -NormalDist().inv_cdf((1 - confidence_level) / 2)
    # Peto's approximation runs away when the arms are very unequal.
    extreme = np.abs(fit.log_ratio) + z * np.sqrt(fit.variance) > _LARGEST_LOG
    overflow = {"The interval is too extreme to be written as a number.": extreme}
    for text, applies in {**obstacles, **fit.obstacles, **overflow}.items():
        reason[applies & ~blocked] = text
        blocked |= applies
    log_ratio, variance, tau2, i2 = np.where(blocked, np.nan, fit[:4])
    error = np.sqrt(variance)
    margin = z * error
    # A tail that underflows is still not 0.
    pvalue = np.maximum(_erfc(np.abs(log_ratio) / error / math.sqrt(2)), np.finfo(float).tiny)
    ratios = np.exp([log_ratio, log_ratio - margin, log_ratio + margin])
    return Pooled(*map(np.asarray, (*ratios, pvalue, tau2, i2, reason)))
