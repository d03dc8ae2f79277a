"""All that the search, the tasks and the cost estimate know of a model. Each is a folder here."""

from importlib import import_module
from typing import NamedTuple, Protocol, cast

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.table import Table


class Estimate(NamedTuple):
    mu: float
    nu: float
    # Of the estimate of μ. The paper's search starts from it; 0 starts at the estimate.
    variance: float


class Cost(NamedTuple):
    """Predicted seconds on one core."""

    seconds: float
    # The values of μ that they are spread over.
    points: int
    # What each chunk of μ spends before its first point.
    chunk_start: float


class Test(Protocol):
    """The test of μ for a table with at least one informative study."""

    def estimate(self) -> Estimate: ...

    def pvalues(self, mu: Floats, nu: Floats) -> Floats:
        """p for each μ, at each ν in its row of `nu`."""


class Model(Protocol):
    """The module `model.py` of a model's folder. Only `test` may load the kernels."""

    def variances(self, mu: Floats, table: Table, settings: MethodSettings) -> Floats:
        """The values of ν that p is maximised over: one row a μ, ascending from 0."""

    def cost(self, table: Table, settings: MethodSettings) -> Cost: ...

    def test(self, table: Table, settings: MethodSettings) -> Test: ...


def model_of(settings: MethodSettings) -> Model:
    return cast(Model, import_module(f"{__package__}.{settings.model}.model"))
