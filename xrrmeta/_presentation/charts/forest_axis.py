"""A forest plot's axis: logarithmic for a ratio, and linear for a difference."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xrrmeta._findings import Ratios
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.typesetting import pixels

# One study's limit beyond these would squeeze everything else, so it becomes an arrow.
_STUDY_REACH = 100
_AXIS_REACH = 1e6
_REACH_OF_FINE_TICKS = 60
_BETWEEN_LABELS = 6


class Axis(NamedTuple):
    """Round values in order, of which the outermost are the ends."""

    ticks: Sequence[float]
    is_log: bool = True
    # The user chose the ends, so they have the first claim to a label.
    is_set: bool = False

    @property
    def no_effect(self) -> float:
        return 1 if self.is_log else 0

    def fraction(self, value: float) -> float:
        """Say how far along the axis a value lies, from 0 to 1. One beyond it lies at its end."""
        left, right = self.ticks[0], self.ticks[-1]
        if not left < value < right:
            return int(value >= right)
        if self.is_log:
            return round(math.log(value / left) / math.log(right / left), 4)
        return round((value - left) / (right - left), 4)

    def labels(self, width: float) -> dict[float, str]:
        """Label the ticks that have room on an axis of this width, outwards from no effect."""
        centre = self.fraction(self.no_effect)
        outwards = sorted(self.ticks, key=lambda tick: abs(self.fraction(tick) - centre))
        ends = [self.ticks[0], self.ticks[-1]] * self.is_set
        decades = [it for it in outwards if self.is_log and f"{it:e}".startswith("1.000")]
        taken: list[tuple[float, float]] = []
        labels = {}
        for tick in dict.fromkeys([self.no_effect, *ends, *decades, *outwards]):
            text = label_of(tick)
            x, half = width * self.fraction(tick), pixels(text) / 2
            if all(abs(x - other) >= half + reach + _BETWEEN_LABELS for other, reach in taken):
                taken.append((x, half))
                labels[tick] = text
        return labels


def ratio_axis(
    pooled: Iterable[Ratios], others: Iterable[Ratios], limits: Sequence[float] | None = None
) -> Axis:
    """Make an axis that holds the pooled intervals, and the others as far as is useful."""
    if limits:
        return Axis(_ratio_ticks(*limits), is_set=True)
    reaches = [(it, _AXIS_REACH) for it in pooled] + [(it, _STUDY_REACH) for it in others]
    shown = [0.9, 1.1]
    for (estimate, low, high), reach in reaches:
        for value, most in ((estimate, _AXIS_REACH), (low, reach), (high, reach)):
            if 0 < value < math.inf:
                shown.append(min(max(value, 1 / most), most))
    least, greatest = min(shown), max(shown)
    # An interval that runs to 0 or infinity needs room for its arrow.
    for (_, low, high), _ in reaches:
        if low == 0:
            shown.append(max(min(high, 1), least) / 4)
        if high == math.inf:
            shown.append(min(max(low, 1), greatest) * 4)
    low, high = min(shown), max(shown)
    if high / low <= _REACH_OF_FINE_TICKS:
        return Axis(parts.ratio_ticks(low, high))
    # Whole powers of ten at the ends would leave much of the axis empty.
    return Axis(_ratio_ticks(1 / _rounded_up(1 / low), _rounded_up(high)))


def _ratio_ticks(low: float, high: float) -> list[float]:
    return [low, *(tick for tick in parts.ratio_ticks(low, high) if low < tick < high), high]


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
    return Axis(ticks, is_log=False, is_set=bool(limits))


def label_of(value: float) -> str:
    digits = f"{value:,.12f}".rstrip("0").rstrip(".") if abs(value) < 1 else f"{value:,.10g}"
    return digits.replace("-", "−")
