"""What the statistics hand to the tables and the report."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._records import Analysis
from xrrmeta._settings.method import MethodSettings

Status = Literal["ok", "no_events", "invalid", "failed"]


def rate_ratio(mu: float) -> float:
    return math.inf if mu == 1 else mu / (1 - mu)


class Curve(NamedTuple):
    """The evaluated p(μ, ν): one row a μ, ascending, and one column a ν, from 0 to ν_sup.

    `pvalue` is NaN where `search=paper` evaluated ν_sup alone.
    """

    mu: NDArray[np.float64]
    nu: NDArray[np.float64]
    pvalue: NDArray[np.float64]

    @property
    def profile(self) -> NDArray[np.float64]:
        """p(μ), the maximum over ν."""
        return np.asarray(np.fmax.reduce(self.pvalue, axis=1))


@dataclass(frozen=True)
class Interval:
    """An exact result on the scale of μ.

    Each limit is a rejected grid point, or 0 or 1, so the interval is open: a limit of 0.5
    excludes 0.5. Without events the estimate and ν are NaN and the curve is empty.
    """

    estimate: float
    nu: float
    ci_low: float
    ci_high: float
    pvalue: float
    pvalue_method: Literal["enumeration", "monte_carlo"]
    mc_error: float
    studies_used: int
    curve: Curve = field(repr=False, compare=False)


@dataclass(frozen=True)
class Finding:
    """An analysis with its exact result, which is None when it is invalid or failed."""

    analysis: Analysis
    settings: MethodSettings
    interval: Interval | None
    # Why there is no interval.
    message: str = ""
    # (label of the study left out, result) and (last year included, result), when asked for.
    leave_one_out: tuple[tuple[str, Interval], ...] = ()
    cumulative: tuple[tuple[str, Interval], ...] = ()

    @classmethod
    def failure(cls, analysis: Analysis, settings: MethodSettings, cause: str) -> "Finding":
        return cls(analysis, settings, None, f"The computation failed: {cause}")

    @property
    def status(self) -> Status:
        if self.interval is None:
            return "invalid" if self.analysis.invalid_reason else "failed"
        return "ok" if self.interval.studies_used else "no_events"
