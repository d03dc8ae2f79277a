"""The classical results."""

import math
from typing import NamedTuple

from xrrmeta._findings.exact import Conclusion
from xrrmeta._records import AS_PUBLISHED

__all__ = ["AS_PUBLISHED", "Classical", "Comparator", "Funnel"]


class Comparator(NamedTuple):
    """One classical result. Where `reason` is not empty, its numbers are NaN."""

    method: str
    # "odds ratio", "risk ratio", "rate ratio" or "risk difference".
    measure: str
    estimate: float
    ci_low: float
    ci_high: float
    pvalue: float
    tau2: float
    i2: float
    reason: str
    # The estimator of τ². Empty for a fixed effect.
    estimator: str = ""
    # How it was computed, as a phrase for a methods section: "Peto's method with fixed effects".
    description: str = ""
    sources: tuple[str, ...] = ()
    # Its own level, where that is not the run's.
    confidence_level: float = math.nan
    tau2_low: float = math.nan
    tau2_high: float = math.nan
    prediction_low: float = math.nan
    prediction_high: float = math.nan
    # The estimate on the scale of pooling, and its variance before any adjustment.
    centre: float = math.nan
    variance: float = math.nan
    # I² as RevMan and metafor give it for REML: from its τ², where `i2` is from Cochran's Q.
    i2_of_tau2: float = math.nan
    # Each study's weight in percent, where the method has weights.
    weights: tuple[float, ...] = ()
    # Of the Q test of a difference between subgroups, on the overall result.
    subgroup_pvalue: float = math.nan
    # Where it follows RevMan's rules: MH, IV or Peto, and HK, mHK or nothing.
    weighting: str = ""
    adjustment: str = ""

    @property
    def is_published(self) -> bool:
        return self.method == AS_PUBLISHED

    @property
    def shown_i2(self) -> float:
        """The I² that belongs beside this result's τ²."""
        return self.i2 if math.isnan(self.i2_of_tau2) else self.i2_of_tau2

    @property
    def conclusion(self) -> Conclusion | None:
        if math.isnan(self.estimate):
            return None
        none = 0 if self.measure == "risk difference" else 1
        if self.ci_low > none:
            return "higher"
        return "lower" if self.ci_high < none else "inconclusive"


class Funnel(NamedTuple):
    """The studies against their precision, and a test of asymmetry."""

    # Each study with events: its label, log odds ratio (or log rate ratio) and standard error.
    points: tuple[tuple[str, float, float], ...]
    measure: str
    # The fixed-effect log ratio.
    centre: float
    test: str
    pvalue: float


class Classical(NamedTuple):
    comparators: tuple[Comparator, ...] = ()
    # From 10 studies with events.
    funnel: Funnel | None = None
    warnings: tuple[str, ...] = ()

    @property
    def published(self) -> Comparator | None:
        """The review's own analysis, where its file establishes one that can be computed."""
        found = (c for c in self.comparators if c.method == AS_PUBLISHED and not c.reason)
        return next(found, None)
