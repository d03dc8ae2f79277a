"""p(μ, ν) for one table: the one path from counts to p-values, under every model."""

import threading
from functools import lru_cache

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import MU_DECIMALS, Floats, from_counts
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.machinery.memory import NEGLIGIBLE
from xrrmeta._statistics.exact.machinery.sweep import short_path
from xrrmeta._statistics.exact.model import Estimate, model_of
from xrrmeta._statistics.exact.outcomes import Points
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
        self.statistic = model_of(settings).statistic(self.table, settings)

    def estimate(self) -> Estimate:
        mu, nu, variance = self.statistic.estimate()
        mu = round(1 - mu if self.mirrored else mu, MU_DECIMALS)
        return Estimate(mu, round(nu, MU_DECIMALS), variance)

    def pvalues(self, mu: Floats, nu: Floats, replicates: int | None = None) -> Floats:
        """p for each μ, at each ν in its row of `nu`. A ν of NaN is passed over."""
        replicates = replicates or self._settings.replicates
        tails = self.tails(mu, nu, range(replicates))
        return tails if self.table.enumerable else from_counts(tails, replicates)

    def tails(self, mu: Floats, nu: Floats, replicates: range) -> Floats:
        """The tail's probability where it is enumerated, and else these replicates' count in it."""
        flip = mu > 0.5 if self.symmetric else self.mirrored
        mu = np.where(flip, 1 - mu, mu).round(MU_DECIMALS)
        outcomes, enumerable = self.statistic.outcomes, self.table.enumerable
        batch = 1 + min(
            _BATCH_ROWS // outcomes.rows, _BATCH_OUTCOMES // (outcomes.count**enumerable)
        )
        tails, order = np.full(nu.shape, np.nan), np.argsort(mu)
        for start in range(0, len(mu), batch):
            rows = order[start : start + batch]
            own, wanted = mu[rows], nu[rows].ravel()
            path = np.arange(len(wanted)) if enumerable else short_path(own, nu.shape[1])
            path = path[~np.isnan(wanted[path])]
            which, column = np.divmod(path, nu.shape[1])
            points = Points(own[which], wanted[path], which)
            if not len(path):
                continue
            if enumerable:
                found = significant(outcomes.probabilities(self.statistic.tails(own), points))
                tails[rows[which], column] = found
            else:
                blocks = draws.blocks(self._settings.seed, outcomes.studies, replicates)
                tails[rows[which], column] = self.statistic.exceedances(own, points, blocks)
        return tails


@lru_cache(maxsize=2)
def _prepared(table: Table, settings: MethodSettings, thread: int) -> ExactTest:
    return ExactTest(table, settings)


def prepared_test(table: Table, settings: MethodSettings) -> ExactTest:
    """Kept, as the next question is likely of the same table. It holds scratch space."""
    return _prepared(table, settings, threading.get_ident())
