"""The question behind every interval: a table's p-values along μ, as far as the search needs."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from xrrmeta._findings import Curve, Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import Asking, bounded_variances, replicates_used
from xrrmeta._statistics.exact.grid import Floats, mu_grid
from xrrmeta._statistics.exact.interval import assemble
from xrrmeta._statistics.exact.machinery.draws import BLOCK, KEPT, SECONDS_TO_DRAW
from xrrmeta._statistics.exact.model import Cost, Estimate, cost_of
from xrrmeta._statistics.exact.search import run_search, start_search
from xrrmeta._statistics.exact.table import Table

if TYPE_CHECKING:
    from xrrmeta._statistics.exact.pvalues import ExactTest

# What a search spends outside the kernels, and the points and full replicates' worth that it asks.
_SEARCH_SECONDS, _SEARCH_POINTS, _SEARCH_SHARE = 0.001, 500, 0.3
_SEARCH_ROUNDS = 10


@dataclass(frozen=True)
class TableQuestion:
    table: Table
    settings: MethodSettings

    def test(self) -> "ExactTest":
        from xrrmeta._statistics.exact.pvalues import prepared_test

        return prepared_test(self.table, self.settings.without_prior)

    def cost(self) -> Cost:
        return cost_of(self.table, self.settings)

    def point_seconds(self, replicates: float) -> float:
        cost = self.cost()
        if self.table.enumerable:
            return cost.point
        return cost.point * math.ceil(replicates / BLOCK) + cost.replicate * replicates

    def _identity(self, *unused: str) -> list[Any]:
        """Settings that cannot affect this table are left out, so they recompute nothing."""
        unused += ("seed", "replicates") if self.table.enumerable else ()
        odds = ["odds"] if self.table.odds else []
        return [self.table.trials, self.table.person_time, self.settings.identity(unused), *odds]


class CurveQuestion(TableQuestion):
    """Answered whole, or by `estimate`, `search`, `tails` in chunks, and `flatten`."""

    def identity(self) -> list[Any]:
        return self._identity(*["confidence_level"] * (self.settings.search == "grid"))

    def seconds(self) -> float:
        settings = self.settings
        points, share = len(mu_grid(settings.step)) * settings.nu_points, 1.0
        if settings.search != "grid":
            points, share = min(points, _SEARCH_POINTS + points // 100), _SEARCH_SHARE
        work = points * self.point_seconds(share * settings.replicates)
        blocks = len(self.table.trials) * math.ceil(settings.replicates / BLOCK)
        if blocks > KEPT and not self.table.enumerable:  # Each round then draws them again.
            work += blocks * SECONDS_TO_DRAW * (1 if settings.search == "grid" else _SEARCH_ROUNDS)
        return _SEARCH_SECONDS + self.cost().setup + work

    def answer(self) -> Floats:
        test = self.test()
        estimate = test.estimate()
        return self.flatten(estimate, run_search(self.search(estimate), test.pvalues))

    def estimate(self) -> Estimate:
        return self.test().estimate()

    def search(self, estimate: Estimate) -> Asking[Curve]:
        return start_search(self.table, self.settings, estimate)

    def tails(self, mu: Floats, nu: Floats, replicates: range) -> Floats:
        return self.test().tails(mu, nu, replicates)

    def flatten(self, estimate: Estimate, curve: Curve) -> Floats:
        """The estimates of μ and ν, then each μ with its p-values, rough ones as -p."""
        rough = (curve.replicates > 0) & (curve.replicates < self.settings.replicates)
        signed = np.where(rough, -curve.pvalue, curve.pvalue)
        return np.append([estimate.mu, estimate.nu], np.column_stack([curve.mu, signed]))

    def curve(self, answer: Floats) -> Curve:
        rows = answer[2:].reshape(-1, 1 + self.settings.nu_points)
        nu = bounded_variances(rows[:, 0], self.table, self.settings)
        replicates = replicates_used(rows[:, 1:] < 0, self.table, self.settings)
        return Curve(rows[:, 0], nu, np.abs(rows[:, 1:]), replicates)

    def interval(self, answer: Floats) -> Interval:
        curve = self.curve(answer)
        return assemble(self.table, float(answer[0]), float(answer[1]), curve, self.settings)
