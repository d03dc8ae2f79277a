"""What the numbers of a sheet say about a reading of it."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from xrrmeta._reading.outcomes import effects
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import ArmColumns

_EFFECT_WORDS = frozenset({"or", "rr", "rd", "ratio", "yi", "te", "es", "effect", "estimate"})
_EFFECT_KEY = re.compile(r"(log|ln|l)(or|rr)|(odds|risk)ratio|relativerisk")
_MOST = 0.8


def mostly(rows: Iterable[tuple[float, ...]], holds: Callable[..., bool], least: int = 1) -> bool:
    results = [holds(*row) for row in rows]
    return sum(results) >= max(least, _MOST * len(results))


def sum_of(parts: Sequence[Column], columns: Sequence[Column]) -> Column | None:
    """Another column that these add up to. In one row alone that could be chance."""
    rows = zip(*(part.numbers for part in parts), strict=True)
    # Without events, the size and the non-events are the same.
    sums = {i: sum(filter(None, row)) for i, row in enumerate(rows) if None not in row and row[0]}
    for column in columns:
        if sums and column not in parts and column.words:
            pairs = (
                (total, n) for i, total in sums.items() if (n := column.numbers[i]) is not None
            )
            if mostly(pairs, math.isclose, 1 if column.measure == "n" else 2):
                return column
    return None


def gives_percentage(events: Column, parts: Sequence[Column], stated: Column) -> bool:
    """Whether the events, over the sum of the parts, give this percentage or proportion."""
    rows = [
        (p, a / sum(size)) for p, a, *size in stated.statistics_with(events, *parts) if sum(size)
    ]
    return mostly(rows, lambda p, risk: abs(p - 100 * risk) <= 0.51 + risk) or mostly(
        rows, lambda p, risk: p <= 1 and abs(p - risk) <= 0.0051
    )


def is_pooled(column: Column, columns: Sequence[Column]) -> bool:
    """Whether every row repeats the sum of another column."""
    numbers = [number for number in column.numbers if number is not None]
    return (
        len(numbers) > 1
        and len(set(numbers)) == 1
        and any(sum(filter(None, other.numbers)) == numbers[0] > 0 for other in columns)
    )


def stating_effect(arms: Sequence[ArmColumns], columns: Sequence[Column]) -> Column | None:
    """A column of effects that follow from these arms, and not from the same arms exchanged."""
    treated, control = arms
    if treated.size is None or control.size is None:
        return None
    counts = [columns[index] for index in (*treated.counts, *control.counts)]
    for column in columns:
        if column in counts or not is_effect(column):
            continue
        rows = []
        for stated, a, b, c, d in column.statistics_with(*counts):
            n1 = a + b if treated.kind == "nonevents" else b
            n2 = c + d if control.kind == "nonevents" else d
            if a and c and a * n2 != c * n1:
                rows.append((stated, a, n1, c, n2))
        exchanged = [(stated, c, n2, a, n1) for stated, a, n1, c, n2 in rows]
        if _follows(rows) and not _follows(exchanged):
            return column
    return None


def is_effect(column: Column) -> bool:
    named = column.plain_words & _EFFECT_WORDS or _EFFECT_KEY.match(column.key)
    return bool(named) and not column.plain_words & {"lower", "upper", "se", "ci", "low", "high"}


def _follows(rows: Sequence[tuple[float, ...]]) -> bool:
    def fits(measure: str, scale: Callable[[float], float]) -> Callable[..., bool]:
        def holds(stated: float, a: float, n1: float, c: float, n2: float) -> bool:
            found = effects.effect(measure, (a, n1, c, n2))
            return found is not None and math.isclose(
                stated, scale(found[0]), rel_tol=0.01, abs_tol=0.0051
            )

        return holds

    ratios = (effects.RISK_RATIO, effects.ODDS_RATIO)
    return any(mostly(rows, fits(m, scale)) for m in ratios for scale in (float, math.log))
