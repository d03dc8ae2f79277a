"""Each measure's name, and its numbers rounded for reading."""

import math

from xrrmeta._common import rounding
from xrrmeta._findings import Comparator, Finding, Ratios
from xrrmeta._findings.classical import AS_PUBLISHED

DIFFERENCE = "risk difference"


def measure_name(finding: Finding) -> str:
    """In the words that a comparator uses for its own measure."""
    return finding.measure.replace("_", " ")


def published(finding: Finding) -> Comparator | None:
    return next((c for c in finding.comparators if c.method == AS_PUBLISHED), None)


def with_limits(ratios: Ratios) -> str:
    estimate, low, high = ratios
    return f"{rounding.ratio(estimate)} ({rounding.limits(low, high)})"


def classical_number(comparator: Comparator, value: float) -> str:
    if comparator.measure != DIFFERENCE:
        return rounding.ratio(value)
    # Two digits at least, so that rounding never puts a limit on 0.
    digits = f"{abs(value):.3f}" if abs(value) >= 0.01 else rounding.ratio(abs(value))
    return f"−{digits}" if value < 0 else digits


def classical_limits(comparator: Comparator, low: float, high: float) -> str:
    return f"{classical_number(comparator, low)} to {classical_number(comparator, high)}"


def classical_result(comparator: Comparator) -> str:
    limits = classical_limits(comparator, comparator.ci_low, comparator.ci_high)
    return f"{classical_number(comparator, comparator.estimate)} ({limits})"


def level_of(comparator: Comparator, finding: Finding) -> float:
    stated = comparator.confidence_level
    return finding.settings.confidence_level if math.isnan(stated) else stated


def other_level(comparator: Comparator, finding: Finding) -> str:
    """The comparator's level where a heading would give the wrong one, and otherwise nothing."""
    level = level_of(comparator, finding)
    return "" if math.isclose(level, finding.settings.confidence_level) else rounding.level(level)


def tau(value: float) -> str:
    return f"{value:.2f}" if 0.1 <= value < 10 else rounding.ratio(value)


def per_thousand(value: float) -> str:
    if 10 <= value < math.inf:
        return f"{value:,.0f}"
    return f"{value:.1f}" if 0.95 <= value < 10 else rounding.ratio(value)
