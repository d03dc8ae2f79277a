"""What the exact test needs of a statistic."""

from collections.abc import Iterable
from typing import Protocol

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Outcomes, Points


class Statistic(Protocol):
    @property
    def outcomes(self) -> Outcomes: ...

    @property
    def rows_tabulated(self) -> int:
        """For each μ that is tested."""

    def estimate(self) -> Estimate: ...

    def tails(self, mu: Floats) -> Sets:
        """For each μ, the outcomes whose T reaches the observed T."""

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        """At each point, the replicates whose T for `mu[points.which]` reaches the observed T."""
