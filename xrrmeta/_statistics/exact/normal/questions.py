"""The normal model's statements about heterogeneity, as questions that a run can store."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.normal import model
from xrrmeta._statistics.exact.table import Table

# These are single tasks, which must stay short.
_MOST_REPLICATES = 20_000
# Limits use fewer replicates. Each takes the largest of many p-values, which smooths them.
_LIMITS_DIVISOR = 5
_TAUS = np.array([0, 0.2, 0.5, 1, model.TAU_LIMIT])
_UNUSED = ("step", "search", "nu_points")


def _replicates(settings: MethodSettings) -> tuple[int, int]:
    """For a p-value, and for a limit."""
    full = min(settings.replicates, _MOST_REPLICATES)
    return full, min(max(full // _LIMITS_DIVISOR, math.ceil(50 / settings.alpha)), full)


def _taus(settings: MethodSettings, values: Floats) -> Floats:
    bound = model.TAU_LIMIT if settings.max_tau is None else settings.max_tau
    return np.unique(np.minimum(values, bound))


class HeterogeneityQuestion(TableQuestion):
    """The limits of τ, the p-value of homogeneity, and the limits of a new study's ratio."""

    def identity(self) -> list[Any]:
        counts = [self.table.trials, self.table.person_time, self.table.odds]
        return ["heterogeneity", *counts, self.settings.identity(_UNUSED)]

    def seconds(self) -> float:
        cost, (full, fewer) = self.cost(), _replicates(self.settings)
        return 2 * cost.setup + (12 * full + 250 * fewer) * cost.replicate

    def answer(self) -> Floats:
        from xrrmeta._statistics.exact.normal import prediction, tau_interval
        from xrrmeta._statistics.exact.normal.likelihood_grid import likelihood_ratio

        test, settings = self.test(), self.settings
        ratio, alpha, seed = likelihood_ratio(test.table), settings.alpha, settings.seed
        full, fewer = _replicates(settings)
        simulated = not self.table.enumerable
        pvalue, limits = 1.0, (0.0, model.TAU_LIMIT)
        if len(self.table.trials) > 1:
            pvalue = tau_interval.tau_pvalue(ratio, 0.0, full * simulated, seed)
            limits = tau_interval.tau_limits(ratio, pvalue >= alpha, alpha, fewer * simulated, seed)
        if ratio.outcomes.count <= prediction.MOST_ENUMERATED:
            critical = prediction.enumerated_critical_value(
                ratio, _taus(settings, model.TAUS), alpha
            )
        else:
            critical = prediction.critical_value(ratio, _taus(settings, _TAUS), alpha, fewer, seed)
        low, high = prediction.log_limits(ratio, critical)
        if test.symmetric:
            low, high = min(low, -high), max(high, -low)
        new = (-high, -low) if test.mirrored else (low, high)
        return np.array([*limits, pvalue, *np.exp(np.round(new, 4))])

    def statements(self, answer: Floats) -> dict[str, float]:
        names = "tau_low", "tau_high", "heterogeneity_pvalue", "prediction_low", "prediction_high"
        return dict(zip(names, answer.tolist(), strict=True))


@dataclass(frozen=True)
class SubgroupQuestion:
    """The p-value of one ratio in all of two or more subgroups."""

    subgroups: tuple[Table, ...]
    settings: MethodSettings

    def _ordered(self) -> list[Table]:
        """Whatever the order of the subgroups, and whichever arm is the treated one."""
        ways = (self.subgroups, [table.swapped() for table in self.subgroups])
        return min((sorted(way, key=Table.sort_key) for way in ways), key=_sort_key)

    def identity(self) -> list[Any]:
        first, unused = self.subgroups[0], (*_UNUSED, "confidence_level")
        tables = [table.trials for table in self._ordered()]
        return ["subgroups", tables, first.person_time, first.odds, self.settings.identity(unused)]

    def seconds(self) -> float:
        costs = [model.ratio_cost(table) for table in self.subgroups]
        return sum(
            cost.setup + 120 * _replicates(self.settings)[0] * cost.replicate for cost in costs
        )

    def answer(self) -> Floats:
        from xrrmeta._statistics.exact.normal.subgroups import joined, subgroup_pvalue

        ordered, settings = self._ordered(), self.settings
        taus = _taus(settings, model.TAUS if joined(ordered).enumerable else _TAUS)
        return np.array([subgroup_pvalue(ordered, taus, _replicates(settings)[0], settings.seed)])

    def statements(self, answer: Floats) -> dict[str, float]:
        return {"subgroup_pvalue": float(answer[0])}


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
