"""The values of μ at which the test is evaluated."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xrrmeta._settings.method import MethodSettings

Floats = NDArray[np.float64]

NO_EFFECT = 0.5
# Grid values are rounded so that 1 - μ is exactly another grid value.
MU_DECIMALS = 12


@lru_cache(maxsize=8)
def mu_grid(step: float) -> Floats:
    """Every 0.5 + k·step strictly between 0 and 1."""
    reach = int(np.ceil(round(NO_EFFECT / step, 9))) - 1
    grid: Floats = (NO_EFFECT + step * np.arange(-reach, reach + 1)).round(MU_DECIMALS)
    grid.flags.writeable = False
    return grid


def expected_points(settings: MethodSettings) -> int:
    """How many values of μ a search evaluates."""
    grid = len(mu_grid(settings.step))
    return grid if settings.search == "grid" else min(grid, 50 + grid // 25)
