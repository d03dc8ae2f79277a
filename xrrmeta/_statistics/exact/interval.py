"""From evaluated p-values to an interval."""

import math

import numpy as np

from xrrmeta._findings import Curve, Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import NO_EFFECT, mu_grid
from xrrmeta._statistics.exact.table import Table


def no_events() -> Interval:
    nothing = Curve(np.empty(0), np.empty((0, 1)), np.empty((0, 1)), np.empty((0, 1), np.int32))
    return Interval(math.nan, math.nan, 0.0, 1.0, 1.0, "enumeration", 0.0, 0, nothing)


def assemble(
    table: Table, estimate: float, nu: float, curve: Curve, settings: MethodSettings
) -> Interval:
    """Take as limits the points just outside the hull of the accepted μ, or 0 or 1.

    They are points of the grid, or those that a finer search added to the curve.
    """
    profile = curve.profile
    # T is 0 at the estimate, so it is accepted even where no grid point is.
    accepted = np.append(curve.mu[profile >= settings.alpha], estimate)
    grid = mu_grid(settings.step)
    if (grid.take(grid.searchsorted(curve.mu), mode="clip") != curve.mu).any():
        grid = np.union1d(grid, curve.mu)
    below = int(np.searchsorted(grid, accepted.min(), side="left"))
    above = int(np.searchsorted(grid, accepted.max(), side="right"))
    pvalue = float(profile[curve.mu == NO_EFFECT][0])
    error = 0.0 if table.enumerable else math.sqrt(pvalue * (1 - pvalue) / settings.replicates)
    return Interval(
        estimate=estimate,
        nu=nu,
        ci_low=float(grid[below - 1]) if below else 0.0,
        ci_high=float(grid[above]) if above < len(grid) else 1.0,
        pvalue=pvalue,
        pvalue_method="enumeration" if table.enumerable else "monte_carlo",
        mc_error=error,
        studies_used=len(table.trials),
        curve=curve,
    )
