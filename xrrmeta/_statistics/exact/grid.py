"""The values of μ at which the test is evaluated."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NO_EFFECT = 0.5
# Grid values are rounded so that 1 - μ is exactly another grid value.
MU_DECIMALS = 12


@lru_cache(maxsize=8)
def mu_grid(step: float) -> Floats:
    """List every 0.5 + k·step strictly between 0 and 1."""
    reach = int(np.ceil(round(NO_EFFECT / step, 9))) - 1
    grid: Floats = (NO_EFFECT + step * np.arange(-reach, reach + 1)).round(MU_DECIMALS)
    grid.flags.writeable = False
    return grid


def expit(theta: Floats) -> Floats:
    """Turn log ratios into μ."""
    return np.asarray(1 / (1 + np.exp(-theta)))


def logit(mu: float) -> float:
    """Turn a μ into its log ratio."""
    return math.log(mu / (1 - mu))


def from_counts(counts: Floats, replicates: int) -> Floats:
    """Give the Monte Carlo p-value, which is valid with any number of replicates and never 0."""
    return (1 + counts) / (1 + replicates)
