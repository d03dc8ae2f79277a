"""What the chart definitions share."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from xrrmeta._presentation.charts.typesetting import FONT, FONT_SIZE, LINE_HEIGHT

Spec = dict[str, Any]

INK = "#1b2430"
MUTED = "#596372"
BLUE = "#14599c"
ORANGE = "#b3540c"
# Around a chart.
PADDING = 8


class Figure(NamedTuple):
    """The data for the definition named `chart`."""

    chart: str
    heading: str
    caption: str
    data: dict[str, Any]
    # The user's words for it, which take the place of the heading.
    title: str = ""
    # What was asked for and could not be done. It is told to the user, and is not in the figure.
    notices: tuple[str, ...] = ()


def drawable(figures: Mapping[str, Figure]) -> dict[str, Any]:
    """What the page needs to draw them."""
    return {
        kind: {"chart": figure.chart, "data": figure.data, "notices": figure.notices}
        for kind, figure in figures.items()
    }


def definition(signals: dict[str, str], data: list[Spec], **parts: Any) -> Spec:
    """A chart that reads its data from the signal `figure`, and the page's width from `room`."""
    text = {"font": FONT, "fontSize": FONT_SIZE, "lineHeight": LINE_HEIGHT}
    return {
        "background": "white",
        "padding": PADDING,
        "config": {
            "text": {**text, "fill": INK, "baseline": "middle"},
            "style": {
                "guide-label": {**text, "fill": INK},
                "guide-title": {**text, "fill": INK, "fontWeight": "normal"},
            },
            "axis": {"domainColor": MUTED, "tickColor": MUTED, "titlePadding": 8},
        },
        "signals": [
            {"name": "figure", "value": None},
            {"name": "room", "value": 10_000},
            *({"name": name, "update": update} for name, update in signals.items()),
        ],
        "data": data,
        **parts,
    }


def dataset(name: str, *transforms: Spec) -> Spec:
    return {"name": name, "values": {"signal": f"figure.{name}"}, "transform": list(transforms)}


def subset(name: str, source: str, condition: str) -> Spec:
    return {"name": name, "source": source, "transform": [{"type": "filter", "expr": condition}]}


def mark(kind: str, source: str | None = None, fixed: Spec | None = None, **computed: str) -> Spec:
    """A mark with `fixed` properties, and others that are Vega expressions."""
    encoding = {name: {"value": value} for name, value in (fixed or {}).items()}
    encoding |= {name: {"signal": expression} for name, expression in computed.items()}
    origin = {"from": {"data": source}} if source else {}
    return {"type": kind, **origin, "encode": {"update": encoding}}


def whole_ticks(scale: str, most: int) -> Spec:
    """A count of ticks that puts them on whole numbers. Vega's tickMinStep lets halves through."""
    return {"signal": f"min({most}, domain('{scale}')[1])"}


def ratio_ticks(low: float, high: float) -> list[float]:
    """Round values on each side of 1, the outermost of which are the ends of the axis."""
    low, high = min(low, 0.9), max(high, 1.1)
    if low >= 0.5 and high <= 2:
        candidates = [0.5, 0.7, 1, 1.4, 2]
    elif high / low <= 60:
        candidates = [round(step * 10.0**k, 2) for k in range(-2, 3) for step in (1, 2, 5)]
    else:
        stride = math.ceil(math.log10(high / low) / 5)
        ends = math.floor(math.log10(low) / stride), math.ceil(math.log10(high) / stride)
        return [10.0 ** (stride * k) for k in range(ends[0], ends[1] + 1)]
    first = max(tick for tick in candidates if tick <= low)
    last = min(tick for tick in candidates if tick >= high)
    return [tick for tick in candidates if first <= tick <= last]


def ratio_scale(name: str, extent: Spec | str) -> Spec:
    domain = {"signal": "[figure.ticks[0], peek(figure.ticks)]"}
    return {"name": name, "type": "log", "domain": domain, "range": extent}


def ratio_axis(scale: str, orient: str) -> Spec:
    return {
        "scale": scale,
        "orient": orient,
        "values": {"signal": "figure.ticks"},
        "labelOverlap": True,
        "title": {"signal": "figure.axis"},
        "encode": {"labels": {"update": {"text": {"signal": "format(datum.value, '~g')"}}}},
    }
