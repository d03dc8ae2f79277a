"""The values of μ and ν at which the test is evaluated."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xrrmeta._exact.table import Table

Floats = NDArray[np.float64]

NO_EFFECT = 0.5
# Grid values are rounded so that 1 - μ is exactly another grid value.
MU_DECIMALS = 12
EQUAL_STEPS_UP_TO_EVENTS = 100


@lru_cache(maxsize=8)
def mu_grid(step: float) -> Floats:
    """Every 0.5 + k·step strictly between 0 and 1."""
    reach = int(np.ceil(round(NO_EFFECT / step, 9))) - 1
    grid: Floats = (NO_EFFECT + step * np.arange(-reach, reach + 1)).round(MU_DECIMALS)
    grid.flags.writeable = False
    return grid


def nu_sup(mu: Floats) -> Floats:
    """The largest variance of a Beta with mean μ whose shapes are both at least 1."""
    return mu * (1 - mu) * np.minimum(mu / (1 + mu), (1 - mu) / (2 - mu))


def nu_grid(mu: Floats, table: Table, points: int) -> Floats:
    """One row a μ, from 0 to ν_sup.

    With n events in a study, p changes over a stretch of ν near 0 that shrinks as 1/n, and equal
    steps can pass over its peak. So for large n the steps grow by a constant factor.
    """
    shares = np.linspace(0, 1, points)
    if (largest := table.trials[-1].events) > EQUAL_STEPS_UP_TO_EVENTS:
        shares = np.expm1(shares * np.log(largest / EQUAL_STEPS_UP_TO_EVENTS))
        shares /= shares[-1]
    return np.outer(nu_sup(mu), shares)
