"""The chart of labelled intervals on a log scale, and the layout of its rows."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xrrmeta._common import rounding
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import LINE_HEIGHT, Spec, lines, mark, pixels

Role = Literal["study", "exact", "classical"]

_LABEL_WIDTH = 250
_CELL_WIDTH = 115
_GAP = 14
_MOST_LINES = 6
_ROW_PADDING = 4
# One study's limit beyond these would squeeze everything else, so it becomes an arrow.
_STUDY_REACH = 100
_AXIS_REACH = 1e6


class Entry(NamedTuple):
    """A row: a label, two cells, and an estimate with its limits or else a `note`."""

    role: Role
    label: str
    cells: tuple[str, str] = ("", "")
    ratios: tuple[float, float, float] | None = None
    note: str = ""
    area: int = 60


def layout(entries: Sequence[Entry], header: Sequence[str], axis_title: str) -> dict[str, Any]:
    """The figure's data. `header` names the label, the two cells and the interval."""
    ticks = _ticks(entries)
    label, first, second, result = header
    headings = [[label], _clipped(first, _CELL_WIDTH), _clipped(second, _CELL_WIDTH), [result]]
    rows, rules, y = [], [0], 4
    for entry, previous in zip(entries, [entries[0], *entries], strict=False):
        if entry.role != previous.role and previous.role != "exact":
            rules.append(y + 4)
            y += 8
        row = _row(entry, ticks[0], ticks[-1])
        height = len(row["label"]) * LINE_HEIGHT + _ROW_PADDING
        rows.append({**row, "y": y + height // 2, "height": height})
        y += height

    columns = [
        [line for row in rows for line in row["label"]],
        *([max((entry.cells[at] for entry in entries), key=len)] for at in (0, 1)),
        [max((row["result"] for row in rows), key=len)],
    ]
    return {
        "rows": rows,
        "rules": [{"y": y} for y in rules],
        "bottom": y + 4,
        "headings": headings,
        # Bold text is a little wider.
        "widths": [
            round(1.06 * max(map(pixels, [*heading, *column]))) + _GAP
            for heading, column in zip(headings, columns, strict=True)
        ],
        "ticks": ticks,
        "axis": _clipped(axis_title, 280),
    }


def _clipped(text: str, width: int) -> list[str]:
    wrapped = lines(text[:1000], width)
    if len(wrapped) <= _MOST_LINES:
        return wrapped
    return [*wrapped[: _MOST_LINES - 1], wrapped[_MOST_LINES - 1][:-1] + "…"]


def _row(entry: Entry, left: float, right: float) -> dict[str, Any]:
    row = {"role": entry.role, "label": _clipped(entry.label, _LABEL_WIDTH), "cells": entry.cells}
    if not entry.ratios:
        return {**row, "result": entry.note}
    estimate, low, high = entry.ratios
    return {
        **row,
        "result": f"{rounding.ratio(estimate)} ({rounding.limits(low, high)})",
        "at": float(f"{estimate:.4g}") if left <= estimate <= right else None,
        "span": [float(f"{min(max(limit, left), right):.4g}") for limit in (low, high)],
        "open": [int(low < left), int(high > right)],
        "area": entry.area,
    }


def _ticks(entries: Sequence[Entry]) -> list[float]:
    """Round values on each side of 1, the outermost of which are the ends of the axis."""
    shown = [0.9, 1.1]
    for entry in entries:
        for position, value in enumerate(entry.ratios or ()):
            if 0 < value < math.inf:
                reach = _STUDY_REACH if position and entry.role == "study" else _AXIS_REACH
                shown.append(min(max(value, 1 / reach), reach))
    # An interval that runs to 0 or infinity needs room for its arrow.
    for entry in entries:
        if entry.ratios and entry.ratios[1] == 0:
            shown.append(max(min(entry.ratios[2], 1) / 4, min(shown) / 4))
        if entry.ratios and entry.ratios[2] == math.inf:
            shown.append(min(max(entry.ratios[1], 1) * 4, max(shown) * 4))
    low, high = min(shown), max(shown)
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


def definition() -> Spec:
    colour = (
        f"datum.role == 'exact' ? '{parts.BLUE}' : "
        f"datum.role == 'classical' ? '{parts.ORANGE}' : '{parts.INK}'"
    )
    low, high, at = (f"scale('x', datum.{name})" for name in ("span[0]", "span[1]", "at"))
    emphasis = {
        "fontWeight": "datum.role == 'exact' ? 'bold' : 'normal'",
        "fill": f"datum.span ? '{parts.INK}' : '{parts.MUTED}'",
    }
    # Where each column's text is anchored. A narrow page keeps only the labels and the plot.
    anchors = [
        ("0", "left"),
        ("narrow ? 0 : labels + figure.widths[1]", "right"),
        (f"narrow ? 0 : start - {_GAP}", "right"),
        ("width", "right"),
    ]
    contents = [
        "narrow ? join(datum.label, ' ') : datum.label",
        "datum.cells[0]",
        "datum.cells[1]",
        "datum.result",
    ]
    marks = [
        mark("rule", "rules", {"x": 0, "stroke": "#aab2bd"}, x2="width", y="datum.y"),
        mark(
            "rule",
            fixed={"y": 0, "stroke": parts.MUTED, "strokeDash": [3, 3]},
            x="scale('x', 1)",
            y2="height",
        ),
        mark("rule", "bars", {"strokeWidth": 1.2}, x=low, x2=high, y="datum.y", stroke=colour),
        mark(
            "symbol",
            "points",
            x=at,
            y="datum.y",
            size="datum.area",
            fill=colour,
            shape="datum.role == 'study' ? 'square' : 'diamond'",
        ),
        mark(
            "path",
            "diamonds",
            {"strokeWidth": 0.5},
            y="datum.y",
            fill=colour,
            stroke=colour,
            path=f"'M' + {low} + ',0L' + {at} + ',-6L' + {high} + ',0L' + {at} + ',6Z'",
        ),
        mark("path", "open_low", {"path": "M-1,0L7,-4V4Z"}, x=low, y="datum.y", fill=colour),
        mark("path", "open_high", {"path": "M1,0L-7,-4V4Z"}, x=high, y="datum.y", fill=colour),
        mark(
            "text",
            "notes",
            {"fill": parts.MUTED, "fontStyle": "italic"},
            x="start",
            y="datum.y",
            text="datum.result",
        ),
    ]
    for column, ((x, align), content) in enumerate(zip(anchors, contents, strict=True)):
        heading = f"figure.headings[{column}]"
        hidden = "narrow ? '' : " if column else ""
        rise = (
            f" - (narrow ? 0 : length(datum.label) - 1) * {LINE_HEIGHT / 2}" if column == 0 else ""
        )
        marks += [
            mark(
                "text",
                fixed={"align": align, "fontWeight": "bold"},
                x=x,
                y=f"3 - (narrow ? 1 : length({heading})) * {LINE_HEIGHT}",
                text=hidden + heading,
            ),
            mark(
                "text",
                "rows",
                {"align": align},
                x=x,
                y="datum.y" + rise,
                text=hidden + content,
                limit="narrow ? labels : 0",
                **emphasis,
            ),
        ]

    closed = "datum.role != 'study' && !datum.open[0] && !datum.open[1]"
    diamond = f"{closed} && datum.span[0] <= datum.at && datum.at <= datum.span[1]"
    return parts.definition(
        {
            "narrow": "room < 600",
            "labels": "narrow ? min(figure.widths[0], 0.45 * room) : figure.widths[0]",
            "start": f"labels + {_GAP} + (narrow ? 0 : figure.widths[1] + figure.widths[2])",
            "end": "narrow ? room - 28 : start + 290",
            "width": "end + (narrow ? 0 : figure.widths[3])",
            "height": "figure.bottom",
        },
        [
            parts.dataset("rows"),
            parts.dataset("rules"),
            parts.subset("notes", "rows", "narrow && !datum.span"),
            parts.subset("intervals", "rows", "datum.span"),
            parts.subset("diamonds", "intervals", diamond),
            parts.subset("bars", "intervals", f"!({diamond})"),
            parts.subset("points", "bars", "datum.at"),
            parts.subset("open_low", "bars", "datum.open[0]"),
            parts.subset("open_high", "bars", "datum.open[1]"),
        ],
        scales=[
            {
                "name": "x",
                "type": "log",
                "domain": {"signal": "[figure.ticks[0], peek(figure.ticks)]"},
                "range": {"signal": "[start, end]"},
            }
        ],
        axes=[
            {
                "scale": "x",
                "orient": "bottom",
                "values": {"signal": "figure.ticks"},
                "labelOverlap": True,
                "title": {"signal": "figure.axis"},
                "encode": {"labels": {"update": {"text": {"signal": "format(datum.value, '~g')"}}}},
            }
        ],
        marks=marks,
    )
