"""The normal model's likelihood ratio, in the form that suits a table's size."""

import threading
from collections.abc import Iterator
from functools import lru_cache

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.large.size import is_large
from xrrmeta._statistics.exact.normal import model, prediction, subgroups, tau_interval
from xrrmeta._statistics.exact.normal.fit import Fit
from xrrmeta._statistics.exact.normal.large import LargeNormalRatio
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalGrid, NormalRatio
from xrrmeta._statistics.exact.normal.pmf import NormalOutcomes
from xrrmeta._statistics.exact.table import Table


class GridRatio(NormalRatio):
    """The likelihood ratio on a grid, with the statements that `LargeNormalRatio` also makes."""

    def __init__(self, table: Table) -> None:
        outcomes = NormalOutcomes(table)
        super().__init__(outcomes, NormalGrid(table, outcomes))
        self.studies = outcomes.conditional
        self.enumerates_predictions = outcomes.count <= model.MOST_PREDICTED

    @property
    def fit(self) -> Fit:
        return self.grid.fit

    def tau_pvalues(self, tau: float, replicates: int, seed: int) -> Iterator[float]:
        return tau_interval.tau_pvalues(self, tau, replicates, seed)

    def subgroup_pvalue(self, starts: Integers, taus: Floats, replicates: int, seed: int) -> float:
        return subgroups.subgroup_pvalue(self, starts, taus, replicates, seed)

    def prediction_limits(
        self, taus: Floats, alpha: float, replicates: int, seed: int
    ) -> tuple[float, float]:
        if self.enumerates_predictions:
            critical = prediction.enumerated_critical_value(self, taus, alpha)
        else:
            critical = prediction.critical_value(self, taus, alpha, replicates, seed)
        return prediction.log_limits(self, critical)


@lru_cache(maxsize=1)
def _prepared(table: Table, thread: int) -> GridRatio | LargeNormalRatio:
    return LargeNormalRatio(table) if is_large(table) else GridRatio(table)


def likelihood_ratio(table: Table) -> GridRatio | LargeNormalRatio:
    """Prepare the statistic, and keep it for the next statement. It holds scratch space."""
    return _prepared(table, threading.get_ident())
