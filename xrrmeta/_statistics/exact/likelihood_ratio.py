"""The likelihood-ratio statistic, T(μ) = max log L(μ', ν) - max log L(μ, ν).

Both maxima run over a grid that the totals and arm sizes alone fix. A data set's cost at a grid
point is a sum of one table row a study, and T is the least cost at μ less the least anywhere.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import costs, windows
from xrrmeta._statistics.exact.machinery.costs import NARROW, Costs, Everywhere
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets, empty_sets
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Outcomes, Points


class LikelihoodGrid(Protocol):
    """Points (μ, ν) in levels of ν. A level is whole tiles, ascending in μ, from its start."""

    mu: Floats
    nu: Floats
    starts: Integers

    def variances(self, mu: Floats) -> Floats:
        """Give the grid's levels of ν, one row a μ."""

    def maximise(self, best: int) -> tuple[float, float]:
        """Give the maximum-likelihood (μ, ν), given the best of the grid's points."""


class LikelihoodRatio:
    def __init__(self, outcomes: Outcomes, grid: LikelihoodGrid) -> None:
        self.outcomes, self.grid = outcomes, grid
        self.rows_tabulated = outcomes.rows
        self.costs = self._tabulate(grid.mu[None], grid.nu[None], TILE)
        # No ratio changes if each row is counted from its least, and sums then need fewer bits.
        self._floor = self.costs.min(axis=0).min(axis=1)[:, None]
        self.costs -= self._floor.repeat(TILE, axis=1)
        self.observed_costs: Integers = self.costs[:, outcomes.observed].sum(axis=1).ravel()

    def estimate(self) -> Estimate:
        return Estimate(*self.grid.maximise(int(self.observed_costs.argmin())), 0.0)

    def tails(self, mu: Floats) -> Sets:
        return self.tails_under(self._null_of(mu), len(mu))

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        return self.exceedances_under(self._null_of(mu), len(mu), points, blocks)

    def null(self, mu: Floats, nu: Floats, width: int = NARROW) -> Costs:
        """Tabulate the costs under some hypotheses, each of which is a row of points."""
        null = self._tabulate(mu, nu, width)
        null -= self._floor
        return null

    def tails_under(self, null: Costs, hypotheses: int) -> Sets:
        out = empty_sets(hypotheses, self.outcomes.count)
        thresholds = self.thresholds(null, hypotheses)
        costs.fill_tails(null, self.outcomes.every, self.least_costs, thresholds, out)
        return out

    def exceedances_under(
        self,
        null: Costs,
        hypotheses: int,
        points: Points,
        blocks: Iterable[Draws],
        places: Integers | None = None,
    ) -> Integers:
        """Count the replicates in each point's tail. `places` are the null's points nearest it."""
        nearest = np.zeros(len(points.mu), np.int64) if places is None else places - NARROW // 2
        tables = self.everywhere, self.window, null, self.thresholds(null, hypotheses)
        centres = self.centres(points.mu)
        counts = np.zeros(len(points.mu), np.int64)
        for draws in blocks:
            sweep, drawn = self.outcomes.start(draws)
            for part, masses in self.outcomes.batches(points.mu, points.nu):
                batch = points.which[part], nearest[part] // NARROW, centres[part], counts[part]
                windows.add_counts(sweep, masses, drawn, *tables, *batch)
        return counts

    def centres(self, mu: Floats) -> Integers:
        """Find the grid's point at or after each μ, one column a level of ν."""
        places, starts = self.grid.mu, self.grid.starts.tolist()
        return np.array([a + places[a:b].searchsorted(mu) for a, b in pairwise(starts)]).T.copy()

    @property
    def rounding(self) -> int:
        """The tolerance for ties: each of four sums is off by half a unit a study at most."""
        return 2 * self.outcomes.studies

    def thresholds(self, null: Costs, hypotheses: int) -> Integers:
        observed = null[:, self.outcomes.observed].sum(axis=1).reshape(hypotheses, -1).min(axis=1)
        return np.asarray(observed - self.observed_costs.min() - self.rounding, np.int64)

    @cached_property
    def least_costs(self) -> Integers:
        """The least cost on the grid, for every possible data set."""
        least = np.empty(self.outcomes.count, np.int64)
        costs.fill_least_costs(self.costs, self.outcomes.every, least)
        return least

    def _null_of(self, mu: Floats) -> Costs:
        nu = self.grid.variances(mu)
        return self.null(np.broadcast_to(mu[:, None], nu.shape), nu)

    def _tabulate(self, mu: Floats, nu: Floats, width: int) -> Costs:
        """Tabulate the costs at some points. Each row of points starts a new table."""
        outcomes, tables = self.outcomes, -(-nu.shape[1] // width)
        out = costs.blank(len(nu) * tables, outcomes.rows, width, outcomes.studies)
        places = (np.arange(len(nu))[:, None] * tables * width + np.arange(nu.shape[1])).ravel()
        for part, masses in outcomes.batches(mu.ravel(), nu.ravel()):
            costs.fill_costs(masses, costs.scale(outcomes.studies), places[part], out)
        return out

    @cached_property
    def window(self) -> windows.Window:
        return windows.window_on(self.costs, self.outcomes.offsets, self.grid.starts)

    @cached_property
    def everywhere(self) -> Everywhere:
        groups = -(-len(self.costs) // TILE)
        bounds = costs.blank(groups, self.outcomes.rows, TILE, self.outcomes.studies)
        costs.fill_bounds(self.costs, bounds)
        return Everywhere(self.costs, bounds)
