"""Where the likelihood of (μ, ν) is tabulated, and its maximum."""

import math

import numpy as np

from xrrmeta._statistics.exact.beta.model import nu_sup
from xrrmeta._statistics.exact.beta.pmf import BetaOutcomes
from xrrmeta._statistics.exact.grid import Floats, logit
from xrrmeta._statistics.exact.large.parabolas import Levels
from xrrmeta._statistics.exact.large.ratio import LargeRatio
from xrrmeta._statistics.exact.large.size import is_large
from xrrmeta._statistics.exact.likelihood_ratio import LikelihoodRatio
from xrrmeta._statistics.exact.machinery.memory import MAX_TABLE_ENTRIES, NEGLIGIBLE, TILE
from xrrmeta._statistics.exact.outcomes import Outcomes
from xrrmeta._statistics.exact.table import Table

_MIN_LEVELS, _MAX_LEVELS = 4, 8
_MAX_TILES_A_LEVEL = 64
# So few outcomes make a finer grid cheap.
_FINER_UP_TO_OUTCOMES = 100_000
_STENCIL = np.array(sorted(np.ndindex(3, 3), key=lambda at: at != (1, 1))).T - 1.0
_PRECISION = 2e-7
_ESTIMATE_DECIMALS = 6


class BetaGrid:
    """About one standard error apart in μ, and one and a half in the log of a study's variance."""

    def __init__(self, table: Table, rows: int) -> None:
        self._table, events = table, table.design.events
        # A study's variance goes as 1/n + share/3, since ν_sup/(μ(1-μ)) is at most 1/3.
        span = math.log1p(events.max() / 3)
        informative = float(np.sum((events / (events + 3)) ** 2))
        count = math.ceil(span * math.sqrt(informative / 2) / 1.5) + 1
        levels = np.expm1(np.linspace(0, span, min(max(count, _MIN_LEVELS), _MAX_LEVELS)))
        # As shares of ν_sup.
        self.levels = levels / levels[-1]
        # The standard error of arcsin √μ is 1/(2√information), over a range of π/2.
        information = np.sum(1 / (1 / events + self.levels[:, None] / 3), axis=1)
        fewest = 3 if table.outcomes <= _FINER_UP_TO_OUTCOMES else 1
        tiles = np.clip(np.ceil(np.pi * np.sqrt(information) / TILE), fewest, _MAX_TILES_A_LEVEL)
        affordable = min(1.0, MAX_TABLE_ENTRIES / (rows * TILE * tiles.sum()))
        sizes = TILE * np.ceil(tiles * affordable).astype(int)
        angles = np.concatenate([(np.arange(size) + 0.5) / size for size in sizes]) * np.pi / 2
        self.mu, self.share = np.sin(angles) ** 2, np.repeat(self.levels, sizes)
        self.nu = self.share * nu_sup(self.mu)
        self.starts = np.append(0, sizes.cumsum())

    def variances(self, mu: Floats) -> Floats:
        return np.outer(nu_sup(mu), self.levels)

    def maximise(self, best: int) -> tuple[float, float]:
        return _maximise(self._table, BetaOutcomes(self._table), self.mu[best], self.share[best])


class LargeBetaRatio(LargeRatio):
    """The likelihood ratio of a large table under the beta model."""

    def __init__(self, table: Table) -> None:
        self._table = table
        super().__init__(BetaOutcomes(table, pooled=True), table)

    def levels(self, mu: float) -> Levels:
        # From the precision at which the smaller shape is 1, which is ν_sup.
        highest = self.ladder.nu[-1]
        return Levels(logit(mu), 1 / self.ladder.nu - 1 / highest + max(mu, 1 - mu), True)

    def maximise(self) -> tuple[float, float]:
        events, n_treated, n_control, treated = np.array(self._table.trials).T
        rates = (treated + 0.5) / n_treated, (events - treated + 0.5) / n_control
        return _maximise(self._table, self.outcomes, float(np.mean(rates[0] / sum(rates))), 1.0)


def _maximise(table: Table, outcomes: Outcomes, mu: float, share: float) -> tuple[float, float]:
    """Find the maximum-likelihood (μ, ν) by a pattern search from μ and this share of ν_sup."""
    if all(trial.events_treated == 0 for trial in table.trials):
        return 0.0, 0.0
    if all(trial.events_treated == trial.events for trial in table.trials):
        return 1.0, 0.0
    span = math.log1p(table.design.events.max() / 3)
    masses = np.empty((1, outcomes.rows, TILE))
    # Both coordinates run from 0 to 1, on scales where the precision is nearly even.
    at = np.array([math.asin(2 * mu - 1) / math.pi, math.log1p(share * math.expm1(span)) / span])
    lowest, highest = np.array([[1e-5 - 0.5], [0.0]]), np.array([[0.5 - 1e-5], [1.0]])
    stencil, reach = np.zeros((2, TILE)), 1 / 32
    stencil[:, : _STENCIL.shape[1]] = _STENCIL * [[1.0], [4.0]]
    while reach > _PRECISION:
        points = np.minimum(np.maximum(at[:, None] + reach * stencil, lowest), highest)
        mus = 0.5 + 0.5 * np.sin(np.pi * points[0])
        nus = nu_sup(mus) * np.expm1(points[1] * span) / math.expm1(span)
        outcomes.fill(mus, nus, masses)
        heights = np.log(np.maximum(masses[0, outcomes.observed], NEGLIGIBLE)).sum(axis=0)
        best = int(heights.argmax())
        if heights[best] - heights[0] < 1e-13:
            best, reach = 0, reach / 4
        at = points[:, best]
    mu, nu = float(mus[best]), float(nus[best])
    return round(mu, _ESTIMATE_DECIMALS), round(nu, _ESTIMATE_DECIMALS + 2)


def likelihood_ratio(table: Table) -> LikelihoodRatio | LargeBetaRatio:
    """Prepare the likelihood-ratio statistic under the beta model."""
    if is_large(table):
        return LargeBetaRatio(table)
    outcomes = BetaOutcomes(table, pooled=True)
    return LikelihoodRatio(outcomes, BetaGrid(table, outcomes.rows))
