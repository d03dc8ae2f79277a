"""What the search, the tasks and the cost estimate ask of a model. None of it loads a kernel."""

from typing import NamedTuple, Protocol, cast

from xrrmeta._common.declarations import load
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.table import Table

# What a plain NumPy statistic takes for each study of each data set.
_PLAIN_SECONDS = 5e-8


class Estimate(NamedTuple):
    """The point estimates of μ and ν."""

    mu: float
    nu: float
    # Of the estimate of μ. The paper's search starts from it; 0 starts at the estimate.
    variance: float


class Cost(NamedTuple):
    """Predicted seconds on one core. They size tasks and jobs, and change no result."""

    # Of preparing the statistic.
    setup: float
    # Of each (μ, ν), and of each of its replicates.
    point: float
    replicate: float


class Distribution(Protocol):
    """How a model's variance ν relates to τ, the standard deviation of the log ratios."""

    def variances(self, mu: Floats, table: Table, settings: MethodSettings) -> Floats:
        """Give the values of ν that p is maximised over: one row a μ, ascending from 0."""

    def variance_at(self, mu: Floats, tau: Floats | float) -> Floats:
        """Give the ν at which the log ratios have this standard deviation, or the largest ν."""

    def tau_at(self, mu: Floats | float, nu: Floats) -> Floats:
        """Give the standard deviation of the log ratios at this ν."""

    def corrections(self, table: Table) -> list[str]:
        """Name what an earlier release got wrong for this table. The names enter its keys."""


def distribution_of(settings: MethodSettings) -> Distribution:
    """Load the chosen model's distribution."""
    code = settings.declared_model.distribution
    return cast(Distribution, load(code, "variances", "variance_at", "tau_at", "corrections"))


def cost_of(table: Table, settings: MethodSettings) -> Cost:
    """Predict what testing a table costs under the chosen model and statistic."""
    if kernel := settings.declared_statistic.kernels.get(settings.model):
        return cast(Cost, load(kernel.cost)(table))
    each = _PLAIN_SECONDS * len(table.trials)
    return Cost(0.0, 1e-4 + each * (table.outcomes if table.enumerable else 0), each)
