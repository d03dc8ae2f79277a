"""The settings that a p-value or an interval depends on."""

from typing import Literal

from pydantic import Field

from xrrmeta._settings.base import Settings

StatisticName = Literal["wald", "likelihood_ratio"]


class MethodSettings(Settings):
    confidence_level: float = Field(0.95, gt=0, lt=1, description="Level of the interval.")
    statistic: StatisticName = Field(
        "wald", description="The paper's Wald statistic, or the likelihood ratio."
    )
    step: float = Field(0.001, ge=1e-5, le=0.25, description="Spacing of the grid of mu.")
    nu_points: int = Field(
        11, ge=2, le=201, description="Values of the variance nu, both ends included."
    )
    replicates: int = Field(
        10_000,
        ge=1,
        le=100_000_000,
        description="Monte Carlo replicates, where outcomes are not enumerated.",
    )
    seed: int = Field(230611907, ge=0, lt=2**63, description="Seed of the random numbers.")
    search: Literal["adaptive", "grid", "paper"] = Field(
        "adaptive",
        description="Which mu to test: all (grid), enough for the same limits (adaptive), "
        "or the three steps of the paper's supplement (paper).",
    )

    @property
    def alpha(self) -> float:
        # 1 - 0.95 is just above 0.05 in floating point, and would reject p = 0.05.
        return round(1 - self.confidence_level, 15)
