"""What the exact test needs of a statistic."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from xrrmeta._exact.draws import Slots
from xrrmeta._exact.grid import Floats


class Estimate(NamedTuple):
    mu: float
    nu: float
    # Of the estimate of μ. The paper's search starts from it; 0 starts at the estimate.
    variance: float


class Statistic(Protocol):
    def estimate(self) -> Estimate: ...

    def tails(self, mu: Floats) -> NDArray[np.bool_]:
        """For each μ and each of `Table.every_outcome`, whether T reaches the observed T."""

    def exceedances(self, mu: Floats, nu: Floats, slots: Slots) -> NDArray[np.int64]:
        """For each μ and each ν in its row, the replicates whose T reaches the observed T."""
