"""Numbers rounded for reading. Rounding never moves one onto or across a decisive value."""

import math
from functools import lru_cache

ABSENT = "–"
SMALLEST_P = 0.0001


@lru_cache(maxsize=2**14)
def ratio(value: float) -> str:
    """Round a ratio. A report shows each one many times, so the text is kept."""
    if value == 0:
        return "0"
    if value == math.inf:
        return "∞"
    if not 1e-9 <= value < 1e9:
        return f"{value:.1e}"
    if value >= 100:
        return f"{value:,.0f}"
    decimals = 1 if value > 9.995 else 2 if value > 0.0995 else 1 - math.floor(math.log10(value))
    return _on_its_side(value, 1, decimals)


def limits(low: float, high: float) -> str:
    return f"{ratio(low)} to {ratio(high)}"


def pvalue(value: float, alpha: float) -> str:
    if value < SMALLEST_P:
        return f"< {SMALLEST_P}"
    return _on_its_side(value, alpha, 3 if value >= 0.001 else 4)


def p_statement(value: float, alpha: float) -> str:
    shown = pvalue(value, alpha)
    return f"p {shown}" if shown.startswith("<") else f"p = {shown}"


def contrast(mu: float) -> str:
    return _on_its_side(mu, 0.5, 3)


def size(value: float) -> str:
    """Round a number of patients, or a follow-up time with its fraction."""
    return f"{value:,.0f}" if value % 1 == 0 or value >= 1e5 else f"{value:,.6g}"


def level(confidence_level: float) -> str:
    return f"{100 * confidence_level:.10g}%"


def counted(number: int, singular: str, plural: str) -> str:
    return f"{number:,} {singular if number == 1 else plural}"


def _on_its_side(value: float, threshold: float, decimals: int) -> str:
    # Closer than this, the two differ only by the rounding of floating point.
    if 1e-8 < abs(value - threshold) < 10.0**-decimals:
        while decimals < 8 and (round(value, decimals) - threshold) * (value - threshold) <= 0:
            decimals += 1
    return f"{value:.{decimals}f}"
