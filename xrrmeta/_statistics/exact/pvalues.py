"""p(μ, ν) for one table: the one path from counts to p-values, under every model."""

import threading
from functools import lru_cache

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import MU_DECIMALS, Floats, from_counts
from xrrmeta._statistics.exact.large.size import has_large_statistic
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.machinery.memory import NEGLIGIBLE
from xrrmeta._statistics.exact.machinery.sweep import fill_short_path
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.statistic import prepare
from xrrmeta._statistics.exact.table import Table

# Enumerated sums are cut to this many digits, so that rounding does not decide p = α.
_SIGNIFICANT_DIGITS = 10
# Bounds the memory of one batch of μ, in rows of tables or in outcomes.
_BATCH_ROWS, _BATCH_OUTCOMES = 2**19, 2**26


def significant(pvalues: Floats) -> Floats:
    pvalues = np.minimum(np.maximum(pvalues, NEGLIGIBLE), 1)
    scale = 10.0 ** (_SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(pvalues)))
    return np.asarray(np.rint(pvalues * scale) / scale)


class ExactTest:
    """The test of μ for a table with at least one informative study.

    A table and its mirror image are computed as the same one, so that exchanging the arms
    mirrors even the Monte Carlo error.
    """

    def __init__(self, table: Table, settings: MethodSettings) -> None:
        mirror = table.swapped()
        self.mirrored = mirror.sort_key() < table.sort_key()
        self.symmetric = mirror == table
        self.table = mirror if self.mirrored else table
        self._settings = settings
        self.statistic = prepare(self.table, settings)
        self._batch = 1 + min(
            _BATCH_ROWS // self.statistic.rows_tabulated,
            _BATCH_OUTCOMES // self.statistic.outcomes.count**table.enumerable,
        )

    def estimate(self) -> Estimate:
        mu, nu, variance = self.statistic.estimate()
        mu = round(1 - mu if self.mirrored else mu, MU_DECIMALS)
        return Estimate(mu, round(nu, MU_DECIMALS), variance)

    def pvalues(self, mu: Floats, nu: Floats, replicates: int | None = None) -> Floats:
        """Give p for each μ, at each ν in its row of `nu`. A ν of NaN is passed over."""
        replicates = replicates or self._settings.replicates
        tails = self.tails(mu, nu, range(replicates))
        return tails if self.table.enumerable else from_counts(tails, replicates)

    def tails(self, mu: Floats, nu: Floats, replicates: range) -> Floats:
        """Give the tail's probability if it is enumerated, or these replicates' count in it."""
        if self.symmetric or self.mirrored:
            mu = np.where(mu > 0.5, 1 - mu, mu) if self.symmetric else 1 - mu
        mu, nu = mu.round(MU_DECIMALS), np.ascontiguousarray(nu)
        outcomes, enumerable = self.statistic.outcomes, self.table.enumerable
        tails, order, path = np.empty(nu.shape), mu.argsort(), np.empty((2, nu.size), np.int64)
        tails.fill(np.nan)
        for start in range(0, len(mu), self._batch):
            rows = order[start : start + self._batch]
            tested = mu[rows]
            if not (count := fill_short_path(tested, nu, rows, not enumerable, path)):
                continue
            which, cells = path[0, :count], path[1, :count]
            points = Points(tested[which], nu.take(cells), which)
            if enumerable:
                sets = self.statistic.tails(tested)
                tails.put(cells, significant(outcomes.probabilities(sets, points)))
            else:
                blocks = draws.blocks(self._settings.seed, outcomes.studies, replicates)
                tails.put(cells, self.statistic.exceedances(tested, points, blocks))
        return tails


@lru_cache(maxsize=2)
def _prepared(table: Table, settings: MethodSettings, thread: int) -> ExactTest:
    if has_large_statistic(table, settings):
        _prepared.cache_clear()  # There may be memory for no more than this one.
    return ExactTest(table, settings)


def prepared_test(table: Table, settings: MethodSettings) -> ExactTest:
    """Prepare a table's test, and keep it for the next question. It holds scratch space."""
    return _prepared(table, settings, threading.get_ident())
