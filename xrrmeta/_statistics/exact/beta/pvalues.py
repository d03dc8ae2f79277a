"""p(μ, ν) for one table: the one path from counts to p-values."""

import numpy as np

from xrrmeta._settings.method import MethodSettings, StatisticName
from xrrmeta._statistics.exact.beta.machinery.enumeration import tail_probabilities
from xrrmeta._statistics.exact.beta.model import variances
from xrrmeta._statistics.exact.beta.statistic import Statistic
from xrrmeta._statistics.exact.beta.wald import Wald
from xrrmeta._statistics.exact.grid import MU_DECIMALS, Floats
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.table import Table

# Enumerated sums are cut to this many digits, so that rounding does not decide p = α.
_SIGNIFICANT_DIGITS = 10
_SMALLEST_PVALUE = 1e-150
# Bounds the memory of one batch of μ, in array elements.
_BATCH_ELEMENTS = 2**21


def _statistic(name: StatisticName, table: Table) -> Statistic:
    if name == "wald":
        return Wald(table)
    from xrrmeta._statistics.exact.beta.likelihood_ratio import LikelihoodRatio

    return LikelihoodRatio(table)


def _significant(pvalues: Floats) -> Floats:
    pvalues = np.clip(pvalues, _SMALLEST_PVALUE, 1)
    scale = 10.0 ** (_SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(pvalues)))
    return np.asarray(np.rint(pvalues * scale) / scale)


class ExactTest:
    """The test of μ for a table with at least one event.

    A table and its mirror image are computed as the same one, so that exchanging the arms
    mirrors even the Monte Carlo error.
    """

    def __init__(self, table: Table, settings: MethodSettings) -> None:
        mirror = table.swapped()
        self._mirrored = mirror.sort_key() < table.sort_key()
        self._symmetric = mirror == table
        self._table = mirror if self._mirrored else table
        self._settings = settings
        self._statistic = _statistic(settings.statistic, self._table)

    def estimate(self) -> Estimate:
        mu, nu, variance = self._statistic.estimate()
        mu = round(1 - mu if self._mirrored else mu, MU_DECIMALS)
        return Estimate(mu, round(nu, MU_DECIMALS), variance)

    def pvalues(self, mu: Floats, nu: Floats) -> Floats:
        """p for each μ, at each ν in its row of `nu`."""
        flip = mu > 0.5 if self._symmetric else self._mirrored
        mu = np.where(flip, 1 - mu, mu).round(MU_DECIMALS)
        compute = self._enumerate if self._table.enumerable else self._simulate
        falling = np.argsort(-mu)
        pvalues = np.empty(nu.shape)
        pvalues[falling] = compute(mu[falling], nu[falling])
        return pvalues

    def accepts(self, mu: float) -> bool:
        """Whether p(μ) ≥ α. Most often ν_sup alone shows that, so it goes first."""
        at = np.array([mu])
        nu = variances(at, self._table, self._settings)
        parts = (nu[:, -1:], nu[:, :-1])
        return any(self.pvalues(at, part).max() >= self._settings.alpha for part in parts)

    def _enumerate(self, mu: Floats, nu: Floats) -> Floats:
        design, largest = self._table.design, self._table.trials[-1].events + 1
        outcomes = self._table.outcomes
        batch = 1 + _BATCH_ELEMENTS // max(outcomes, nu.shape[1] * (largest + outcomes // largest))
        parts = [slice(start, start + batch) for start in range(0, len(mu), batch)]
        sums = [
            tail_probabilities(design, self._statistic.tails(mu[p]), mu[p], nu[p]) for p in parts
        ]
        return _significant(np.concatenate(sums))

    def _simulate(self, mu: Floats, nu: Floats) -> Floats:
        replicates = self._settings.replicates
        counts = np.zeros(nu.shape, np.int64)
        for slots in draws.blocks(self._settings.seed, len(self._table.trials), replicates):
            counts += self._statistic.exceedances(mu, nu, slots)
        return (1 + counts) / (1 + replicates)
