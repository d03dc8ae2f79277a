"""The question behind every interval: a table's p-values along μ, as far as the search needs."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from xrrmeta._common.activity import ACTIVITY
from xrrmeta._findings import Curve, Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import Asking, bounded_variances, replicates_used
from xrrmeta._statistics.exact.finer import (
    can_be_extreme,
    can_be_narrow,
    finer_curve,
    grid_is_too_coarse,
)
from xrrmeta._statistics.exact.grid import Floats, mu_grid
from xrrmeta._statistics.exact.interval import assemble, no_events
from xrrmeta._statistics.exact.large.size import has_large_statistic
from xrrmeta._statistics.exact.machinery.draws import BLOCK, KEPT, SECONDS_TO_DRAW
from xrrmeta._statistics.exact.model import Cost, Estimate, cost_of, distribution_of
from xrrmeta._statistics.exact.search import run_search, start_search
from xrrmeta._statistics.exact.smooth import falls_smoothly
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.questions import Answers

if TYPE_CHECKING:
    from xrrmeta._statistics.exact.pvalues import ExactTest

# What a search spends outside the kernels, and the points and full replicates' worth that it asks.
_SEARCH_SECONDS, _SEARCH_POINTS, _SEARCH_SHARE = 0.001, 500, 0.3
_SEARCH_ROUNDS, _SMOOTH_POINTS = 10, 160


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
        """Give the stored key's parts, without the settings that cannot affect this table."""
        unused += ("seed", "replicates") if self.table.enumerable else ()
        odds = ["odds"] if self.table.odds else []
        large = ["large"] if has_large_statistic(self.table, self.settings) else []
        counts = self.table.trials, self.table.person_time
        corrected = distribution_of(self.settings).corrections(self.table)
        return [*counts, self.settings.identity(unused), *odds, *large, *corrected]


class CurveQuestion(TableQuestion):
    """Answered whole, or by `estimate`, `search`, `tails` in chunks, and `flatten`."""

    def identity(self) -> list[Any]:
        return self._identity(*["confidence_level"] * (self.settings.search == "grid"))

    def seconds(self) -> float:
        settings = self.settings
        points, share = len(mu_grid(settings.step)) * settings.nu_points, 1.0
        if settings.search != "grid":
            points, share = min(points, _SEARCH_POINTS + points // 100), _SEARCH_SHARE
            if falls_smoothly(self.table, settings):
                points = min(points, _SMOOTH_POINTS * (1 + can_be_narrow(self.table, settings)))
        work = points * self.point_seconds(share * settings.replicates)
        blocks = len(self.table.trials) * math.ceil(settings.replicates / BLOCK)
        if blocks > KEPT and not self.table.enumerable:  # Each round then draws them again.
            work += blocks * SECONDS_TO_DRAW * (1 if settings.search == "grid" else _SEARCH_ROUNDS)
        return _SEARCH_SECONDS + self.cost().setup + work

    def answer(self) -> Floats:
        estimate, test, cost = self.estimate(), self.test(), self.cost()

        def pvalues(mu: Floats, nu: Floats, replicates: int) -> Floats:
            found = test.pvalues(mu, nu, replicates)
            if not self.table.enumerable:
                each = cost.point + cost.replicate * replicates
                ACTIVITY.searched += each * np.count_nonzero(nu >= 0)
            return found

        return self.flatten(estimate, run_search(self.search(estimate), pvalues))

    def estimate(self) -> Estimate:
        return self.test().estimate()

    def search(self, estimate: Estimate) -> Asking[Curve]:
        table, settings = self.table, self.settings
        curve = yield from start_search(table, settings, estimate)
        if has_large_statistic(table, settings):
            interval = assemble(table, estimate.mu, estimate.nu, curve, settings)
            if grid_is_too_coarse(interval, table, settings):
                return (yield from finer_curve(interval, table, settings))
        return curve

    def tails(self, mu: Floats, nu: Floats, replicates: range) -> Floats:
        return self.test().tails(mu, nu, replicates)

    def flatten(self, estimate: Estimate, curve: Curve) -> Floats:
        """Flatten an answer: the estimates, then each μ with its p-values, rough ones as -p."""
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


@dataclass(frozen=True)
class FinerQuestion(CurveQuestion):
    """A curve with its limits found between the grid's points.

    It is a question apart, so that the stored curves that need no such search stay valid. A large
    table's curve has had it already.
    """

    # The interval on the grid, which the table and the settings determine.
    coarse: Interval = field(default_factory=no_events, compare=False)

    def identity(self) -> list[Any]:
        return ["finer", *self._identity()]

    def estimate(self) -> Estimate:
        return Estimate(self.coarse.estimate, self.coarse.nu, 0.0)

    def search(self, estimate: Estimate) -> Asking[Curve]:
        return finer_curve(self.coarse, self.table, self.settings)


def possible_refinements(table: Table, settings: MethodSettings) -> list[FinerQuestion]:
    """List the finer question, unless the counts show that `precise_interval` will not ask it."""
    unlikely = has_large_statistic(table, settings) or not (
        can_be_extreme(table) or can_be_narrow(table, settings)
    )
    return [] if unlikely else [FinerQuestion(table, settings)]


def precise_interval(table: Table, settings: MethodSettings, answers: Answers) -> Interval:
    """Give a table's interval: on the grid of μ, or between its points if it is too coarse."""
    question = CurveQuestion(table, settings)
    interval = question.interval(answers(question))
    if grid_is_too_coarse(interval, table, settings) and not has_large_statistic(table, settings):
        return question.interval(answers(FinerQuestion(table, settings, interval)))
    return interval
