"""The settings that a p-value or an interval depends on."""

from collections.abc import Collection
from typing import Any, Literal

from pydantic import Field

from xrrmeta._settings.base import Settings

StatisticName = Literal["wald", "likelihood_ratio"]

# The settings of the first release. Every stored key names them, whatever their values.
_ALWAYS_IN_KEYS = {
    "confidence_level",
    "statistic",
    "step",
    "nu_points",
    "replicates",
    "seed",
    "search",
}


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
    model: Literal["beta"] = Field("beta", description="The distribution of the studies' effects.")

    def measure_for(self, person_time: bool) -> Literal["rate_ratio", "odds_ratio"]:
        return "rate_ratio"

    def identity(self, unused: Collection[str] = ()) -> dict[str, Any]:
        """What a stored key holds. A later setting that is left at its default changes no key."""
        return {
            name: getattr(self, name)
            for name, field in MethodSettings.model_fields.items()
            if name not in unused
            and (name in _ALWAYS_IN_KEYS or getattr(self, name) != field.default)
        }

    @property
    def alpha(self) -> float:
        # 1 - 0.95 is just above 0.05 in floating point, and would reject p = 0.05.
        return round(1 - self.confidence_level, 15)
