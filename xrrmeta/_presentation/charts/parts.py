"""What the chart definitions share."""

import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from xrrmeta._common.text import inert, wrap

Spec = dict[str, Any]

INK = "#1b2430"
MUTED = "#596372"
BLUE = "#14599c"
ORANGE = "#b3540c"
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
FONT_SIZE = 12
LINE_HEIGHT = 14


class Figure(NamedTuple):
    """The data for the definition named `chart`."""

    chart: str
    heading: str
    caption: str
    data: dict[str, Any]


def drawable(figures: Mapping[str, Figure]) -> dict[str, Any]:
    """What the page needs to draw them."""
    return {kind: {"chart": figure.chart, "data": figure.data} for kind, figure in figures.items()}


def definition(signals: dict[str, str], data: list[Spec], **parts: Any) -> Spec:
    """A chart that reads its data from the signal `figure`, and the page's width from `room`."""
    text = {"font": FONT, "fontSize": FONT_SIZE, "lineHeight": LINE_HEIGHT}
    return {
        "background": "white",
        "padding": 8,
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


@lru_cache(maxsize=4096)
def pixels(text: str) -> float:
    """A generous estimate of the text's width, as the reader's fonts are not known."""
    return FONT_SIZE * sum(map(_ems.__getitem__, text))


@lru_cache(maxsize=4096)
def lines(text: str, width: float) -> tuple[str, ...]:
    return tuple(wrap(inert(text), width, pixels.__wrapped__))


class _CharacterWidths(dict[str, float]):
    def __missing__(self, character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MW@%ЖШЩЮ—…":
            width = 1.02
        elif character in "mwжшщюфы":
            width = 0.84
        elif character in " .,:;'()[]/!|ijlftrI-":
            width = 0.32
        else:
            width = 0.74 if character.isupper() or character == "&" else 0.59
        return self.setdefault(character, width)


_ems = _CharacterWidths()
