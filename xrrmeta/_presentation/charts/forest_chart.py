"""The chart of labelled intervals on a log scale, and the layout of its rows."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from xrrmeta._common import rounding
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import LINE_HEIGHT, Spec, lines, mark, pixels

# A heading names the rows that follow, and a remark is a line of text across the plot.
Role = Literal["study", "exact", "classical", "prediction", "heading", "remark"]
_TEXT_ROLES = ("heading", "remark")

_LABEL_WIDTH = 250
_CELL_WIDTH = 115
_GAP = 14
_MOST_LINES = 6
_ROW_PADDING = 4
# One study's limit beyond these would squeeze everything else, so it becomes an arrow.
_STUDY_REACH = 100
_AXIS_REACH = 1e6
_TEXT_WIDTH = 620
# Of the rows on one printed page, and of the axis beneath them.
_SHEET_HEIGHT, _FOOT = 960, 50
_TOO_LITTLE_FOR_A_SHEET = 90


class Entry(NamedTuple):
    """A row: a label, two cells, and an estimate with its limits or else a `note`."""

    role: Role
    label: str
    cells: tuple[str, str] = ("", "")
    ratios: tuple[float, float, float] | None = None
    note: str = ""
    area: int = 60
    weight: str = ""
    # A line is drawn above it.
    ruled: bool = False


def layout(
    entries: Sequence[Entry], header: Sequence[str], axis_title: str, weight: str = ""
) -> dict[str, Any]:
    """The figure's data. `header` names the label, the two cells and the interval."""
    ticks = _ticks(entries)
    label, first, second, result = header
    headings = [
        [label],
        *(_clipped(text, _CELL_WIDTH) for text in (first, second)),
        _clipped(result, 150),
    ]
    headings.append(_clipped(weight, 80))
    rows: list[dict[str, Any]] = []
    rules, cuts, y = [0], [0], 4
    for entry in entries:
        top = y
        if entry.ruled and rows:
            rules.append(y + 4)
            y += 8
        row = _row(entry, ticks[0], ticks[-1])
        height = len(row["label"]) * LINE_HEIGHT + _ROW_PADDING
        if y + height - cuts[-1] > _SHEET_HEIGHT:
            cuts.append(top)
        row["y"] = y + height // 2
        rows.append(row)
        y += height
    if len(cuts) > 1 and y - cuts[-1] <= _TOO_LITTLE_FOR_A_SHEET:
        cuts.pop()
    columns = [
        [line for row in rows if row["role"] not in _TEXT_ROLES for line in row["label"]],
        *([max((entry.cells[at] for entry in entries), key=len)] for at in (0, 1)),
        [max((row["result"] for row in rows), key=len)],
        ["100.0%" if weight else ""],
    ]
    # Bold text is a little wider.
    widths = [
        max(map(pixels, [*heading, *column]))
        for heading, column in zip(headings, columns, strict=True)
    ]
    return {
        "rows": rows,
        "rules": [{"y": y} for y in rules],
        "bottom": y + 4,
        "headings": headings,
        "widths": [round(1.06 * width) + _GAP if width else 0 for width in widths],
        "ticks": ticks,
        "axis": _clipped(axis_title, 280),
        "cuts": cuts[1:],
        "foot": _FOOT,
    }


def sheets(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The figure's data for each printed page."""
    for top, bottom in pairwise([0, *data["cuts"], data["bottom"]]):
        on_sheet = {
            name: [item | {"y": item["y"] - top} for item in data[name] if top < item["y"] < bottom]
            for name in ("rows", "rules")
        }
        yield data | on_sheet | {"rules": [{"y": 0}, *on_sheet["rules"]], "bottom": bottom - top}


def _clipped(text: str, width: int) -> Sequence[str]:
    wrapped = lines(text[:1000], width)
    if len(wrapped) <= _MOST_LINES:
        return wrapped
    return [*wrapped[: _MOST_LINES - 1], wrapped[_MOST_LINES - 1][:-1] + "…"]


def _row(entry: Entry, left: float, right: float) -> dict[str, Any]:
    label = _clipped(entry.label, _TEXT_WIDTH if entry.role in _TEXT_ROLES else _LABEL_WIDTH)
    row = {"role": entry.role, "label": label, "cells": entry.cells, "weight": entry.weight}
    if not entry.ratios:
        return {**row, "result": entry.note}
    estimate, low, high = entry.ratios
    shown = "" if math.isnan(estimate) else rounding.ratio(estimate)
    return {
        **row,
        "result": f"{shown} ({rounding.limits(low, high)})".lstrip(),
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
                reach = _STUDY_REACH if position and entry.role != "exact" else _AXIS_REACH
                shown.append(min(max(value, 1 / reach), reach))
    # An interval that runs to 0 or infinity needs room for its arrow.
    for entry in entries:
        if entry.ratios and entry.ratios[1] == 0:
            shown.append(max(min(entry.ratios[2], 1) / 4, min(shown) / 4))
        if entry.ratios and entry.ratios[2] == math.inf:
            shown.append(min(max(entry.ratios[1], 1) * 4, max(shown) * 4))
    return parts.ratio_ticks(min(shown), max(shown))


def definition() -> Spec:
    colour = (
        f"datum.role == 'exact' || datum.role == 'prediction' ? '{parts.BLUE}' : "
        f"datum.role == 'classical' ? '{parts.ORANGE}' : '{parts.INK}'"
    )
    low, high, at = (f"scale('x', datum.{name})" for name in ("span[0]", "span[1]", "at"))
    across = "(datum.role == 'heading' || datum.role == 'remark')"
    emphasis = {
        "fontWeight": "datum.role == 'exact' || datum.role == 'heading' ? 'bold' : 'normal'",
        "fill": f"datum.span || datum.role == 'heading' ? '{parts.INK}' : '{parts.MUTED}'",
    }
    # Where each column's text is anchored. A narrow page keeps only the labels and the plot.
    anchors = [
        ("0", "left"),
        ("narrow ? 0 : labels + figure.widths[1]", "right"),
        (f"narrow ? 0 : start - {_GAP}", "right"),
        ("width - figure.widths[4]", "right"),
        ("width", "right"),
    ]
    contents = [
        "narrow ? join(datum.label, ' ') : datum.label",
        "datum.cells[0]",
        "datum.cells[1]",
        "datum.result",
        "datum.weight",
    ]
    marks = [
        mark("rule", "rules", {"x": 0, "stroke": "#aab2bd"}, x2="width", y="datum.y"),
        mark(
            "rule",
            fixed={"y": 0, "stroke": parts.MUTED, "strokeDash": [3, 3]},
            x="scale('x', 1)",
            y2="height",
        ),
        # Text that runs across the plot is not crossed by the line of no effect.
        mark(
            "rect",
            "texts",
            {"fill": "white", "width": 4},
            x="scale('x', 1) - 2",
            yc="datum.y",
            height=f"length(datum.label) * {LINE_HEIGHT} + {_ROW_PADDING - 2}",
        ),
        mark(
            "rule",
            "bars",
            x=low,
            x2=high,
            y="datum.y",
            stroke=colour,
            strokeWidth="datum.role == 'prediction' ? 3 : 1.2",
        ),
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
                limit=f"narrow ? ({across} ? width : labels) : 0",
                **emphasis,
            ),
        ]

    closed = "datum.role != 'study' && datum.at && !datum.open[0] && !datum.open[1]"
    diamond = f"{closed} && datum.span[0] <= datum.at && datum.at <= datum.span[1]"
    return parts.definition(
        {
            "narrow": "room < 600",
            "labels": "narrow ? min(figure.widths[0], 0.45 * room) : figure.widths[0]",
            "start": f"labels + {_GAP} + (narrow ? 0 : figure.widths[1] + figure.widths[2])",
            "end": "narrow ? room - 28 : start + 290",
            "width": "end + (narrow ? 0 : figure.widths[3] + figure.widths[4])",
            "height": "figure.bottom",
        },
        [
            parts.dataset("rows"),
            parts.dataset("rules"),
            parts.subset("texts", "rows", across),
            parts.subset("notes", "rows", "narrow && !datum.span"),
            parts.subset("intervals", "rows", "datum.span"),
            parts.subset("diamonds", "intervals", diamond),
            parts.subset("bars", "intervals", f"!({diamond})"),
            parts.subset("points", "bars", "datum.at"),
            parts.subset("open_low", "bars", "datum.open[0]"),
            parts.subset("open_high", "bars", "datum.open[1]"),
        ],
        scales=[parts.ratio_scale("x", {"signal": "[start, end]"})],
        axes=[parts.ratio_axis("x", "bottom")],
        marks=marks,
    )
