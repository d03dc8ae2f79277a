"""Distributions of τ, the standard deviation of the studies' log ratios, for `tau_prior`."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

NO_PRIOR, TYPICAL_NAME = "none", "typical"
_STANDARD = NormalDist()


@dataclass(frozen=True)
class LogNormal:
    """log τ² is normal."""

    mean: float
    sd: float

    @property
    def description(self) -> str:
        formula = f"log τ² ~ Normal({self.mean:g}, {self.sd:g}²)".replace("(-", "(−")
        return (
            f"{formula}, as seen in Cochrane reviews (Turner 2015)" if self == TYPICAL else formula
        )

    def chance_below(self, tau: float) -> float:
        return _STANDARD.cdf((2 * math.log(tau) - self.mean) / self.sd)

    def quantile(self, chance: float) -> float:
        return math.exp((self.mean + self.sd * _STANDARD.inv_cdf(chance)) / 2)


@dataclass(frozen=True)
class HalfNormal:
    """τ is the size of a normal variable with mean 0."""

    scale: float

    @property
    def description(self) -> str:
        return f"τ ~ Half-normal({self.scale:g})"

    def chance_below(self, tau: float) -> float:
        return math.erf(tau / self.scale / math.sqrt(2))

    def quantile(self, chance: float) -> float:
        return self.scale * _STANDARD.inv_cdf((1 + chance) / 2)


Prior = LogNormal | HalfNormal

# Across Cochrane's meta-analyses of binary outcomes (Turner 2015).
TYPICAL = LogNormal(-2.56, 1.74)


@cache
def prior_named(text: str) -> Prior | None:
    """Read a value of `tau_prior`, or raise a ValueError that says how to write one."""
    if text in (NO_PRIOR, TYPICAL_NAME):
        return None if text == NO_PRIOR else TYPICAL
    family, _, arguments = text.partition(":")
    try:
        numbers = [float(number) for number in arguments.split(",")]
    except ValueError:
        numbers = []
    if numbers and all(map(math.isfinite, numbers)) and numbers[-1] > 0:
        if (family, len(numbers)) == ("lognormal", 2):
            return LogNormal(*numbers)
        if (family, len(numbers)) == ("halfnormal", 1):
            return HalfNormal(*numbers)
    raise ValueError(
        "should be typical, lognormal:MEAN,SD (of log τ²), halfnormal:SCALE (of τ) or none, "
        "where SD and SCALE are above 0"
    )
