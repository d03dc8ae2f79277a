"""What the exact test needs of a statistic."""

from collections.abc import Iterable
from typing import Protocol, cast

from xrrmeta._common.declarations import load
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Outcomes, Points
from xrrmeta._statistics.exact.plain import PlainStatistic
from xrrmeta._statistics.exact.table import Table


class PreparedStatistic(Protocol):
    """A statistic that is ready to test any μ on one table."""

    @property
    def outcomes(self) -> Outcomes: ...

    @property
    def rows_tabulated(self) -> int:
        """The rows of memory that it needs for each μ that is tested."""

    def estimate(self) -> Estimate: ...

    def tails(self, mu: Floats) -> Sets:
        """Find, for each μ, the outcomes whose T reaches the observed T."""

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        """Count each point's replicates whose T for `mu[points.which]` reaches the data's."""


def prepare(table: Table, settings: MethodSettings) -> PreparedStatistic:
    """Prepare the chosen statistic: by its kernel under this model, or else by its function."""
    statistic = settings.declared_statistic
    if kernel := statistic.kernels.get(settings.model):
        return cast(PreparedStatistic, load(kernel.prepare)(table))
    return PlainStatistic(
        load(statistic.function), load(settings.declared_model.outcomes)(table), table
    )
