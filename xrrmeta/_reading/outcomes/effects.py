"""A study's effect from its counts, to compare with the one that its file states."""

import math

Counts = tuple[float, float, float, float]  # Treated events and size, then control's.

RISK_RATIO, ODDS_RATIO, RISK_DIFFERENCE = "risk ratio", "odds ratio", "risk difference"
PETO = "Peto odds ratio"
MEASURES = (RISK_RATIO, ODDS_RATIO, PETO, RISK_DIFFERENCE)


def effect(measure: str, counts: Counts) -> tuple[float, float] | None:
    """The estimate and its standard error, that of the log for a ratio, as RevMan has them."""
    a, n1, c, n2 = counts
    b, d = n1 - a, n2 - c
    if min(a, b, c, d) < 0 or not (n1 and n2):
        return None
    if measure == PETO:
        n = n1 + n2
        variance = n1 * n2 * (a + c) * (b + d) / (n * n * (n - 1)) if n > 1 else 0
        if not variance or abs(log := (a - n1 * (a + c) / n) / variance) > 700:
            return None
        return math.exp(log), variance**-0.5
    difference = a / n1 - c / n2
    if not (a and b and c and d):
        a, b, c, d, n1, n2 = a + 0.5, b + 0.5, c + 0.5, d + 0.5, n1 + 1, n2 + 1
    if measure == RISK_DIFFERENCE:
        return difference, math.sqrt(a * b / n1**3 + c * d / n2**3)
    if measure == ODDS_RATIO:
        return a * d / (b * c), math.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    return a * n2 / (c * n1), math.sqrt(max(1 / a + 1 / c - 1 / n1 - 1 / n2, 0))


def with_events_swapped(counts: Counts) -> Counts:
    a, n1, c, n2 = counts
    return n1 - a, n1, n2 - c, n2
