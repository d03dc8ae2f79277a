"""Each measure's name, and its numbers rounded for reading."""

import math
from collections.abc import Iterable

from xrrmeta._common import rounding
from xrrmeta._findings import Comparator, Finding, Ratios
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._methods.comparators import RISK_DIFFERENCE


def measure_name(finding: Finding) -> str:
    """Name the exact result's measure, in the words that the comparators use."""
    return finding.measure.replace("_", " ")


def published(finding: Finding) -> Comparator | None:
    return next((c for c in finding.comparators if c.method == AS_PUBLISHED), None)


def with_limits(ratios: Ratios) -> str:
    estimate, low, high = ratios
    return f"{rounding.ratio(estimate)} ({rounding.limits(low, high)})"


def number(measure: str, value: float) -> str:
    """Round a ratio, or a risk difference with enough digits that it never lands on 0."""
    if measure != RISK_DIFFERENCE:
        return rounding.ratio(value)
    digits = f"{abs(value):.3f}" if abs(value) >= 0.01 else rounding.ratio(abs(value))
    return f"−{digits}" if value < 0 else digits


def classical_number(comparator: Comparator, value: float) -> str:
    return number(comparator.measure, value)


def classical_limits(comparator: Comparator, low: float, high: float) -> str:
    return f"{classical_number(comparator, low)} to {classical_number(comparator, high)}"


def other_level(comparator: Comparator, finding: Finding) -> str:
    """The comparator's level where a heading would give the wrong one, and otherwise nothing."""
    level = finding.level_of(comparator)
    return "" if math.isclose(level, finding.settings.confidence_level) else rounding.level(level)


def tau(value: float) -> str:
    return f"{value:.2f}" if 0.1 <= value < 10 else rounding.ratio(value)


def per_thousand(value: float) -> str:
    if 10 <= value < math.inf:
        return f"{value:,.0f}"
    return f"{value:.1f}" if 0.95 <= value < 10 else rounding.ratio(value)


def tau_limits(low: float, high: float, limit: float) -> str:
    """Word τ's interval. The model's limit is where the search ended, and no confidence limit."""
    return f"{tau(low)} or more" if high >= limit else f"{tau(low)} to {tau(high)}"


def classical_tau_limits(comparator: Comparator) -> str:
    """Word the Q-profile interval of τ, which is empty where the studies are too much alike."""
    if not comparator.tau2_high:
        return "empty"
    return " to ".join(tau(math.sqrt(it)) for it in (comparator.tau2_low, comparator.tau2_high))


def explained(comparators: Iterable[Comparator]) -> str:
    """Say what each method's short name stands for."""
    meanings = {
        it.method: "the review's own method, which is " * it.is_published + it.description
        for it in comparators
        if it.description
    }
    return " ".join(f"{name}: {meaning}." for name, meaning in meanings.items())
