"""The test statistics, any of which gives a valid exact test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xrrmeta._common.declarations import Register


class Kernel(NamedTuple):
    """A statistic's fast code under one model. Each is a function of a table."""

    # Gives an `exact.statistic.PreparedStatistic`.
    prepare: str
    # Gives an `exact.model.Cost`, without loading the kernels.
    cost: str
    # Whether a simulated p falls steadily away from the estimate, as `exact.smooth` needs.
    smooth: bool = False


@dataclass(frozen=True, kw_only=True)
class Statistic:
    """A measure T(μ) of how far the data lie from μ."""

    name: str
    # As in "Exact (Wald)".
    label: str
    # The end of the methods paragraph's "The interval inverts an exact test based on".
    description: str
    # Whether a study with one event moves its estimate as much as a study with hundreds.
    weighs_studies_alike: bool
    # The memory that a worker needs for the largest table.
    megabytes: int
    # By the name of each model that it is fast under.
    kernels: Mapping[str, Kernel] = field(default_factory=dict)
    # A plain NumPy function, as `exact.plain` describes. It serves every other model, slowly.
    function: str | None = None
    # Whether its kernels change to `exact.large` for a large table, whose stored keys then say so.
    has_large_form: bool = False

    def __post_init__(self) -> None:
        if not (self.kernels or self.function):
            raise TypeError(f"The statistic {self.name!r} lacks both kernels and a function.")

    def works_under(self, model: str) -> bool:
        return model in self.kernels or self.function is not None


STATISTICS = Register[Statistic]()
_BETA, _NORMAL = "xrrmeta._statistics.exact.beta", "xrrmeta._statistics.exact.normal"

STATISTICS.declare(
    Statistic(
        name="wald",
        label="Wald",
        description="the Wald statistic, and the point estimate is by the method of moments",
        weighs_studies_alike=True,
        megabytes=512,
        kernels={"beta": Kernel(f"{_BETA}.wald:Wald", f"{_BETA}.model:wald_cost")},
    )
)

STATISTICS.declare(
    Statistic(
        name="likelihood_ratio",
        label="likelihood ratio",
        description="the likelihood-ratio statistic, xrrmeta's extension of the published method, "
        "and the point estimate is by maximum likelihood",
        weighs_studies_alike=False,
        megabytes=1024,
        has_large_form=True,
        kernels={
            "beta": Kernel(
                f"{_BETA}.likelihood_grid:likelihood_ratio", f"{_BETA}.model:ratio_cost"
            ),
            "normal": Kernel(
                f"{_NORMAL}.ratio:likelihood_ratio", f"{_NORMAL}.model:ratio_cost", smooth=True
            ),
        },
    )
)
