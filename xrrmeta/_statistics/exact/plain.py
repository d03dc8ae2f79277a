"""Runs a statistic that is a plain NumPy function, so that it can be tried before it has a kernel.

The function is `T(events_treated, n_treated, events_control, n_control, mu)`. The events have one
row a data set and one column a study, and it returns one T a data set, larger for data that lie
further from μ. Exchanging the arms, and μ for 1 - μ, must leave T as it is.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers, mu_grid
from xrrmeta._statistics.exact.machinery.costs import Rows
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets, as_set
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Outcomes, Points
from xrrmeta._statistics.exact.table import Table

# Ties count as exceeding, so rounding must not decide them.
_TIE = 1e-9
_ESTIMATE_STEP = 0.001


class PlainStatistic:
    """A function of tables, in the form that the exact test needs."""

    rows_tabulated = 1

    def __init__(self, function: Callable[..., Floats], outcomes: Outcomes, table: Table) -> None:
        self._function, self.outcomes = function, outcomes
        self._events, self._n_treated, self._n_control, _ = np.array(table.trials).T
        possible = np.concatenate([table.possible(trial) for trial in table.trials])
        # Where large counts are pooled in bins, each bin stands for its first count.
        self._treated = possible[np.unique(outcomes.bins, return_index=True)[1]].astype(float)
        self._observed = outcomes.observed[None].astype(np.uint32)

    def estimate(self) -> Estimate:
        """Find the μ at which the observed T is least. It gives no estimate of ν."""
        mu = mu_grid(_ESTIMATE_STEP)
        least = np.argmin([self._statistic(self._observed, at)[0] for at in mu])
        return Estimate(float(mu[least]), np.nan, 0.0)

    def tails(self, mu: Floats) -> Sets:
        return np.vstack([as_set(self._reaches(self.outcomes.every, at)) for at in mu])

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        counts = np.zeros(len(points.mu), np.int64)
        for point, rows in self.outcomes.simulate(points.mu, points.nu, blocks):
            counts[point] += np.count_nonzero(self._reaches(rows, points.mu[point]))
        return counts

    def _reaches(self, rows: Rows, mu: float) -> NDArray[np.bool_]:
        observed = self._statistic(self._observed, mu)[0]
        return np.asarray(self._statistic(rows, mu) >= observed - _TIE * (1 + abs(observed)))

    def _statistic(self, rows: Rows, mu: float) -> Floats:
        treated = self._treated[rows]
        return self._function(treated, self._n_treated, self._events - treated, self._n_control, mu)
