"""The normal model's statements about heterogeneity, as questions that a run can store."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from xrrmeta._findings import Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.grid import Floats, logit
from xrrmeta._statistics.exact.large.size import is_large
from xrrmeta._statistics.exact.normal import model
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.questions import Answers, Question

# These are single tasks, which must stay short.
_MOST_REPLICATES = 20_000
# Limits use fewer replicates. Each takes the largest of many p-values, which smooths them.
_LIMITS_DIVISOR = 5
_TAUS = np.array([0, 0.2, 0.5, 1, model.TAU_LIMIT])
# What the prediction interval takes. Simulating it takes about as long as enumerating it at most.
_SECONDS_AN_OUTCOME = 8e-6
_UNUSED = ("step", "search", "nu_points")


def _replicates(settings: MethodSettings) -> tuple[int, int]:
    """Choose the numbers of replicates for a p-value and for a limit."""
    full = min(settings.replicates, _MOST_REPLICATES)
    return full, min(max(full // _LIMITS_DIVISOR, math.ceil(50 / settings.alpha)), full)


def _taus(settings: MethodSettings, values: Floats) -> Floats:
    bound = model.TAU_LIMIT if settings.max_tau is None else settings.max_tau
    return np.unique(np.minimum(values, bound))


def _corrections(table: Table) -> list[str]:
    return ["large"] * is_large(table) + model.corrections(table)


def joined(subgroups: Sequence[Table]) -> Table:
    """Join tables with each one's studies together, and so not in a Table's usual order."""
    trials = tuple(trial for table in subgroups for trial in table.trials)
    return Table(trials, subgroups[0].person_time, subgroups[0].odds)


class HeterogeneityQuestion(TableQuestion):
    """The limits of τ, the p-value of homogeneity, and the limits of a new study's ratio."""

    def identity(self) -> list[Any]:
        counts = [self.table.trials, self.table.person_time, self.table.odds]
        return [
            "heterogeneity",
            *counts,
            self.settings.identity(_UNUSED),
            *_corrections(self.table),
        ]

    def seconds(self) -> float:
        cost, (full, fewer) = self.cost(), _replicates(self.settings)
        if self.table.enumerable:
            predicting = _SECONDS_AN_OUTCOME * min(self.table.outcomes, model.MOST_PREDICTED)
            return cost.setup + 100 * cost.point * (len(self.table.trials) > 1) + predicting
        return 100 * cost.point + (8 * full + 100 * fewer) * cost.replicate

    def answer(self) -> Floats:
        from xrrmeta._statistics.exact.normal import fit, tau_interval
        from xrrmeta._statistics.exact.normal.ratio import likelihood_ratio

        test, settings = self.test(), self.settings
        ratio, alpha, seed = likelihood_ratio(test.table), settings.alpha, settings.seed
        full, fewer = (count * (not self.table.enumerable) for count in _replicates(settings))
        pvalue, limits = 1.0, (0.0, model.TAU_LIMIT)
        if len(self.table.trials) > 1:
            pvalue = max(ratio.tau_pvalues(0.0, full, seed))
            limits = tau_interval.tau_limits(
                lambda tau: ratio.tau_pvalues(tau, fewer, seed),
                alpha,
                pvalue >= alpha,
                ratio.fit.tau,
                fit.profile_limit(ratio.studies, ratio.fit, alpha, 0.0, model.TAU_LIMIT),
            )
        taus = _taus(settings, model.TAUS if ratio.enumerates_predictions else _TAUS)
        low, high = ratio.prediction_limits(taus, alpha, _replicates(settings)[1], seed)
        if test.symmetric:
            low, high = min(low, -high), max(high, -low)
        new = (-high, -low) if test.mirrored else (low, high)
        return np.array([*limits, pvalue, *np.exp(np.round(new, 4))])

    def statements(self, answer: Floats) -> dict[str, float]:
        names = "tau_low", "tau_high", "heterogeneity_pvalue", "prediction_low", "prediction_high"
        return dict(zip(names, answer.tolist(), strict=True))

    def reconciled(self, interval: Interval, answers: Answers) -> Floats:
        """Make the answer agree with the ratio's interval and with the estimate of τ.

        That is done here so that it also corrects the answers that an earlier release stored.
        """
        tau_low, tau_high, pvalue, low, high = answers(self).tolist()
        if pvalue == 1 and interval.nu > 0 and self.follow_ups():
            [pvalue] = answers(*self.follow_ups()).tolist()
        if tau_high < model.TAU_LIMIT and 0 < interval.estimate < 1:
            tau_high = self._profile_limit(interval, tau_high)
        _, ratio_low, ratio_high = interval.ratios
        return np.array([tau_low, tau_high, pvalue, min(low, ratio_low), max(high, ratio_high)])

    def follow_ups(self) -> list[Question]:
        possible = len(self.table.trials) > 1 and not is_large(self.table)
        return [HomogeneityQuestion(self.table, self.settings)] if possible else []

    def _profile_limit(self, interval: Interval, least: float) -> float:
        from xrrmeta._statistics.exact.normal import conditional, fit

        studies, theta = conditional.studies_of(self.table), logit(interval.estimate)
        best = fit.Fit(theta, interval.nu**0.5, fit.derivatives(studies, theta, interval.nu)[0])
        return fit.profile_limit(studies, best, self.settings.alpha, least, model.TAU_LIMIT)


class HomogeneityQuestion(TableQuestion):
    """The p-value of homogeneity, where τ's estimate is positive and yet too small for the grid."""

    def identity(self) -> list[Any]:
        return ["homogeneity", *self._identity(*_UNUSED, "max_tau")]

    def seconds(self) -> float:
        return self.cost().setup

    def answer(self) -> Floats:
        from xrrmeta._statistics.exact.normal.ratio import GridRatio, likelihood_ratio
        from xrrmeta._statistics.exact.normal.tau_interval import tied_homogeneity_pvalue

        replicates = 0 if self.table.enumerable else _replicates(self.settings)[1]
        ratio = cast(GridRatio, likelihood_ratio(self.test().table))
        return np.array([tied_homogeneity_pvalue(ratio, replicates, self.settings.seed)])


@dataclass(frozen=True)
class SubgroupQuestion:
    """The p-value of one ratio in all of two or more subgroups."""

    subgroups: tuple[Table, ...]
    settings: MethodSettings

    def _ordered(self) -> list[Table]:
        """Order the tables alike, however they were given and whichever arm is the treated one."""
        ways = (self.subgroups, [table.swapped() for table in self.subgroups])
        return min((sorted(way, key=Table.sort_key) for way in ways), key=_sort_key)

    def identity(self) -> list[Any]:
        first, unused = self.subgroups[0], (*_UNUSED, "confidence_level")
        tables = [table.trials for table in self._ordered()]
        counts, corrected = (
            (tables, first.person_time, first.odds),
            _corrections(joined(self.subgroups)),
        )
        return ["subgroups", *counts, self.settings.identity(unused), *corrected]

    def seconds(self) -> float:
        table, replicates = joined(self.subgroups), _replicates(self.settings)[0]
        cost, each = model.ratio_cost(table), 1e-7 * len(self.subgroups) + 4e-8 * len(table.trials)
        if table.enumerable:
            return cost.setup + 350 * cost.point + each * table.outcomes
        if is_large(table):
            return cost.setup + 15 * (cost.point + cost.replicate * replicates)
        return cost.setup + 60 * cost.point + 15 * each * replicates

    def answer(self) -> Floats:
        from xrrmeta._statistics.exact.normal.ratio import likelihood_ratio

        ordered, settings = self._ordered(), self.settings
        table, starts = joined(ordered), np.cumsum([0, *(len(part.trials) for part in ordered)])
        taus = _taus(settings, model.TAUS if table.enumerable else _TAUS)
        replicates = 0 if table.enumerable else _replicates(settings)[0]
        ratio = likelihood_ratio(table)
        return np.array([ratio.subgroup_pvalue(starts, taus, replicates, settings.seed)])

    def statements(self, answer: Floats) -> dict[str, float]:
        return {"subgroup_pvalue": float(answer[0])}

    def reconciled(self, interval: Interval, answers: Answers) -> Floats:
        return answers(self)

    def follow_ups(self) -> list[Question]:
        return []


def questions(
    table: Table, subgroups: Sequence[Table], settings: MethodSettings
) -> Iterator[HeterogeneityQuestion | SubgroupQuestion]:
    """Ask about τ and a new study, and about the subgroups if two or more have events."""
    yield HeterogeneityQuestion(table, settings)
    if len(subgroups) > 1:
        yield SubgroupQuestion(tuple(subgroups), settings)


def _sort_key(tables: list[Table]) -> tuple[list[Any], list[Any]]:
    designs, events = zip(*(table.sort_key() for table in tables), strict=True)
    return list(designs), list(events)
