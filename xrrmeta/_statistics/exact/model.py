"""All that the search, the tasks and the cost estimate know of a model. Each is a folder here."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.table import Table

if TYPE_CHECKING:
    from xrrmeta._statistics.exact.statistic import Statistic


class Estimate(NamedTuple):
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


class Model(Protocol):
    """The module `model.py` of a model's folder. Only `statistic` may load the kernels."""

    # The most heterogeneity that it permits.
    TAU_LIMIT: float

    def variances(self, mu: Floats, table: Table, settings: MethodSettings) -> Floats:
        """The values of ν that p is maximised over: one row a μ, ascending from 0."""

    def largest_variance(self, mu: Floats) -> Floats: ...

    def variance_at(self, mu: Floats, tau: Floats | float) -> Floats:
        """The ν at which the studies' log ratios have this standard deviation, or the largest."""

    def tau_at(self, mu: Floats | float, nu: Floats) -> Floats: ...

    def cost(self, table: Table, settings: MethodSettings) -> Cost: ...

    def statistic(self, table: Table, settings: MethodSettings) -> "Statistic": ...


def model_of(settings: MethodSettings) -> Model:
    return _model(settings.model)


@cache
def _model(name: str) -> Model:
    return cast(Model, import_module(f"{__package__}.{name}.model"))
