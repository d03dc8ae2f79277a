"""The normal model's statements about a large table, with the same statistics from parabolas.

So much data pin θ down. Each p is therefore maximised over the estimate of θ and the values four
standard errors to either side, and the parabolas are those about that value.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers, expit, from_counts, logit
from xrrmeta._statistics.exact.large.ladder import least
from xrrmeta._statistics.exact.large.parabolas import Levels
from xrrmeta._statistics.exact.large.ratio import TIE, LargeRatio, Sums, bottoms
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.normal import fit
from xrrmeta._statistics.exact.normal.model import EDGE, TAU_LIMIT
from xrrmeta._statistics.exact.normal.pmf import NormalOutcomes
from xrrmeta._statistics.exact.table import Table

_ERRORS_AWAY = np.array([0.0, -4.0, 4.0])


class LargeNormalRatio(LargeRatio):
    """The likelihood ratio of a large table under the normal model."""

    enumerates_predictions = False

    def __init__(self, table: Table) -> None:
        outcomes = NormalOutcomes(table, coarse=True)
        self.studies = outcomes.conditional
        super().__init__(outcomes, table)

    @cached_property
    def fit(self) -> fit.Fit:
        return fit.maximise(self.studies, TAU_LIMIT)

    def levels(self, mu: float) -> Levels:
        return Levels(logit(mu), 1 / self.ladder.nu, False)

    def maximise(self) -> tuple[float, float]:
        return self.fit.rounded()

    def tau_pvalues(self, tau: float, replicates: int, seed: int) -> Iterator[float]:
        """Give the p-value of this τ at each θ."""

        def statistics(sums: Sums) -> Floats:
            curves = bottoms(sums(self.every_study))
            excess = self.ladder.at(curves, tau) - least(curves)
            # Of the data sets whose estimate is 0, the steepest are the most homogeneous.
            return excess if tau else np.where(excess > 0, excess, curves[:, 0] - curves[:, 1])

        if not tau and not self.fit.tau:
            return iter([1.0])
        return (self._pvalue(statistics, mu, tau, replicates, seed) for mu in self._nuisance(tau))

    def subgroup_pvalue(self, starts: Integers, taus: Floats, replicates: int, seed: int) -> float:
        """Test one θ in all subgroups. Subgroup g has the studies from `starts[g]`."""

        def statistics(sums: Sums) -> Floats:
            together = apart = np.zeros(1, np.float32)
            for start, stop in pairwise(starts):
                parabolas = sums(range(start, stop))
                together, apart = together + parabolas, apart + bottoms(parabolas)
            return least(bottoms(together)) - least(apart)

        points = sorted((mu, tau) for tau in taus.tolist() for mu in self._nuisance(tau))
        return max(self._pvalue(statistics, mu, tau, replicates, seed) for mu, tau in points)

    def prediction_limits(
        self, taus: Floats, alpha: float, replicates: int, seed: int
    ) -> tuple[float, float]:
        """Find the limits of a new study's log ratio, as `prediction` defines them."""
        rank = math.ceil(round((1 - alpha) * (replicates + 1), 9))
        if rank > replicates:
            return -math.inf, math.inf
        errors = np.random.default_rng([seed, 2**32 - 1]).standard_normal(replicates)
        critical = 0.0
        for tau in taus.tolist():
            fits = map(self._fits, self._replicates(self._centre, tau, replicates, seed))
            excess, shifts, variances = map(np.concatenate, zip(*fits, strict=True))
            statistics = (excess + (tau * errors[:, None] - shifts) ** 2 / (2 * variances)).min(1)
            critical = max(critical, np.partition(statistics, rank - 1)[rank - 1])
        excess, shifts, variances = self._fits(self.observed(self._centre))
        possible = excess <= max(critical, excess.min())
        reach = np.sqrt(2 * np.maximum(critical - excess, 0) * variances)[possible]
        thetas = logit(self._centre) + shifts[possible]
        low, high = float((thetas - reach).min()), float((thetas + reach).max())
        return (
            -math.inf if self.fit.theta == -math.inf else low,
            math.inf if self.fit.theta == math.inf else high,
        )

    @cached_property
    def _centre(self) -> float:
        return float(expit(np.clip(self.fit.theta, -EDGE, EDGE)))

    def _nuisance(self, tau: float) -> list[float]:
        curvatures = self.observed(self._centre)(self.every_study)[:, 2]
        error = math.exp(-self.ladder.at(np.log(curvatures), tau)[0] / 2)
        return list(expit(np.clip(logit(self._centre) + error * _ERRORS_AWAY, -EDGE, EDGE)))

    def _replicates(self, mu: float, tau: float, replicates: int, seed: int) -> Iterator[Sums]:
        simulate = partial(self.simulate, np.array([mu]), np.array([tau**2]))
        for block in draws.blocks(seed, self.outcomes.studies, range(replicates)):
            yield from simulate(block)

    def _pvalue(
        self, statistics: Callable[[Sums], Floats], mu: float, tau: float, count: int, seed: int
    ) -> float:
        threshold = statistics(self.observed(mu))[0] - TIE
        drawn = self._replicates(mu, tau, count, seed)
        reaching = sum(np.count_nonzero(statistics(sums) >= threshold) for sums in drawn)
        return float(from_counts(np.array(reaching), count))

    def _fits(self, sums: Sums) -> tuple[Floats, Floats, Floats]:
        """Give, at each τ, the cost above the least, the best θ's shift, and a new t's variance."""
        parabolas = sums(self.every_study)
        costs = self.ladder.finely(bottoms(parabolas))
        return (
            costs - costs.min(axis=1, keepdims=True),
            self.ladder.finely(-parabolas[:, 1] / parabolas[:, 2]),
            self.ladder.fine_nu
            + np.maximum(self.ladder.finely(np.reciprocal(parabolas[:, 2])), 1e-12),
        )
