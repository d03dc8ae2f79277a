"""A forest plot's axis: logarithmic for a ratio, and linear for a difference."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from xrrmeta._findings import Ratios
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.typesetting import pixels

# One study's limit beyond these would squeeze everything else, so it becomes an arrow.
_STUDY_REACH = 100
_AXIS_REACH = 1e6
_REACH_OF_FINE_TICKS = 60
_BETWEEN_LABELS = 6
# Finer places than these would not show, and would swell a report.
_STEPS = 2000


class Axis(NamedTuple):
    """Round values in order, of which the outermost are the ends."""

    ticks: tuple[float, ...]
    is_log: bool = True
    # The user chose the ends, so they have the first claim to a label.
    is_set: bool = False

    @property
    def no_effect(self) -> float:
        return 1 if self.is_log else 0

    def fractions(self, values: Iterable[float]) -> list[float]:
        """Say how far along the axis values lie, from 0 to 1. One beyond it lies at its end."""
        left, right = self.ticks[0], self.ticks[-1]
        scale: Callable[[float], float] = math.log if self.is_log else float
        start = scale(left)
        steps = _STEPS / (scale(right) - start)
        return [
            round((scale(value) - start) * steps) / _STEPS
            if left < value < right
            else int(value >= right)
            for value in values
        ]

    def fraction(self, value: float) -> float:
        return self.fractions([value])[0]


@lru_cache(maxsize=512)
def labels_of(axis: Axis, width: int) -> Sequence[tuple[float, str]]:
    """Give the place and the label of each tick that has room, outwards from no effect."""
    centre = axis.fraction(axis.no_effect)
    outwards = sorted(axis.ticks, key=lambda tick: abs(axis.fraction(tick) - centre))
    ends = [axis.ticks[0], axis.ticks[-1]] * axis.is_set
    decades = [it for it in outwards if axis.is_log and f"{it:e}".startswith("1.000")]
    labels: list[tuple[float, str]] = []
    for tick in dict.fromkeys([axis.no_effect, *ends, *decades, *outwards]):
        at, text = axis.fraction(tick), label_of(tick)
        if all(
            width * abs(at - there) >= (pixels(text) + pixels(other)) / 2 + _BETWEEN_LABELS
            for there, other in labels
        ):
            labels.append((at, text))
    return labels


def ratio_axis(
    pooled: Sequence[Ratios], others: Sequence[Ratios], limits: Sequence[float] | None = None
) -> Axis:
    """Make an axis that holds the pooled intervals, and the others as far as is useful."""
    if limits:
        return Axis(_ratio_ticks(*limits), is_set=True)
    everything = [*pooled, *others]
    shown = _extremes([*chain(*pooled), *(it[0] for it in others)], _AXIS_REACH)
    shown += _extremes([*chain(*others)], _STUDY_REACH)
    low, high = min(0.9, *shown), max(1.1, *shown)
    # An interval that runs to 0 or infinity needs room for its arrow.
    low = min([low, *(max(min(upper, 1), low) / 4 for _, lower, upper in everything if not lower)])
    unbounded = (lower for _, lower, upper in everything if upper == math.inf)
    high = max([high, *(min(max(lower, 1), high) * 4 for lower in unbounded)])
    if high / low <= _REACH_OF_FINE_TICKS:
        return Axis(tuple(parts.ratio_ticks(low, high)))
    # Whole powers of ten at the ends would leave much of the axis empty.
    return Axis(_ratio_ticks(1 / _rounded_up(1 / low), _rounded_up(high)))


def _extremes(ratios: Iterable[float], reach: float) -> list[float]:
    finite = [1, *(ratio for ratio in ratios if 0 < ratio < math.inf)]
    return [max(min(finite), 1 / reach), min(max(finite), reach)]


def _ratio_ticks(low: float, high: float) -> tuple[float, ...]:
    return low, *(tick for tick in parts.ratio_ticks(low, high) if low < tick < high), high


def _rounded_up(value: float) -> float:
    """Give the least of 1, 2 and 5 times a power of ten that is at least the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(it * power for it in (1, 2, 5, 10) if it * power >= value * (1 - 1e-12))


def difference_axis(intervals: Iterable[Ratios], limits: Sequence[float] | None = None) -> Axis:
    """Make a linear axis that holds the intervals, with room on each side of 0."""
    if limits:
        low, high = limits
    else:
        values = [0, *(value for it in intervals for value in it if math.isfinite(value))]
        least = (max(values) - min(values)) / 10 or 0.01
        low, high = min(*values, -least), max(*values, least)
    step = _rounded_up((high - low) / 5)
    steps = range(math.floor(low / step), math.ceil(high / step) + 1)
    ticks = [float(f"{at * step:.3g}") for at in steps]
    if limits:
        ticks = [low, *(tick for tick in ticks if low < tick < high), high]
    return Axis(tuple(ticks), is_log=False, is_set=bool(limits))


def label_of(value: float) -> str:
    digits = f"{value:,.12f}".rstrip("0").rstrip(".") if abs(value) < 1 else f"{value:,.10g}"
    return digits.replace("-", "−")
