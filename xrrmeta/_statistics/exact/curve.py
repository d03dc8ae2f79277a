"""The question behind every interval: a table's p-values along μ, as far as the search needs."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from xrrmeta._findings import Curve, Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.interval import assemble
from xrrmeta._statistics.exact.model import Cost, Estimate, Test, model_of
from xrrmeta._statistics.exact.search import Search, run_search, start_search
from xrrmeta._statistics.exact.table import Table


@lru_cache(maxsize=2)
def prepared_test(table: Table, settings: MethodSettings) -> Test:
    """Kept, because the next chunk or question is likely of the same table."""
    return model_of(settings).test(table, settings)


@dataclass(frozen=True)
class CurveQuestion:
    """Answered whole, or by `estimate`, `search`, `pvalues` in chunks of μ, and `pack`."""

    table: Table
    settings: MethodSettings

    def identity(self) -> list[Any]:
        """Settings that cannot affect this table are left out, so they recompute nothing."""
        unused = {"seed", "replicates"} if self.table.enumerable else set()
        if self.settings.search == "grid":
            unused.add("confidence_level")
        return [self.table.trials, self.table.person_time, self.settings.identity(unused)]

    def cost(self) -> Cost:
        return model_of(self.settings).cost(self.table, self.settings)

    def seconds(self) -> float:
        return self.cost().seconds

    def answer(self) -> Floats:
        estimate = self.estimate()
        return self.pack(estimate, run_search(self.search(estimate), self.pvalues))

    def estimate(self) -> Estimate:
        return prepared_test(self.table, self.settings).estimate()

    def search(self, estimate: Estimate) -> Search:
        return start_search(self.table, self.settings, estimate)

    def pvalues(self, mu: Floats, nu: Floats) -> Floats:
        return prepared_test(self.table, self.settings).pvalues(mu, nu)

    def pack(self, estimate: Estimate, curve: Curve) -> Floats:
        """The estimates of μ and ν, and then for each μ its value and its p-values."""
        return np.append([estimate.mu, estimate.nu], np.column_stack([curve.mu, curve.pvalue]))

    def interval(self, answer: Floats) -> Interval:
        rows = answer[2:].reshape(-1, 1 + self.settings.nu_points)
        nu = model_of(self.settings).variances(rows[:, 0], self.table, self.settings)
        curve = Curve(rows[:, 0], nu, rows[:, 1:])
        return assemble(self.table, float(answer[0]), float(answer[1]), curve, self.settings)
