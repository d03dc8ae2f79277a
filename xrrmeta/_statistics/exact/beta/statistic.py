"""What the exact test needs of a statistic."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.draws import Slots
from xrrmeta._statistics.exact.model import Estimate


class Statistic(Protocol):
    def estimate(self) -> Estimate: ...

    def tails(self, mu: Floats) -> NDArray[np.bool_]:
        """For each μ and each of `Table.every_outcome`, whether T reaches the observed T."""

    def exceedances(self, mu: Floats, nu: Floats, slots: Slots) -> NDArray[np.int64]:
        """For each μ and each ν in its row, the replicates whose T reaches the observed T."""
