"""Where a forest plot's columns, rows, labels and notes go. Lengths are in the chart's pixels."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any, Literal, NamedTuple

from xrrmeta._common.text import inert
from xrrmeta._findings import Ratios
from xrrmeta._presentation.charts.forest_axis import Axis, label_of, labels_of
from xrrmeta._presentation.charts.parts import PADDING
from xrrmeta._presentation.charts.typesetting import (
    LINE_HEIGHT,
    balanced_lines,
    lines,
    narrowest,
    pixels,
    widest,
)

# A heading names the rows that follow, and a remark is a line of text across the plot.
Role = Literal["study", "exact", "classical", "prediction", "heading", "remark"]
# Only "text" is ever broken into lines. A "judgement" is a sign on a disc.
Kind = Literal["text", "number", "result", "plot", "judgement"]

_ACROSS = ("heading", "remark")
_GAP, _DISC = 14, 16
_PLOT_WIDTH, _SNUG_PLOT, _LEAST_PLOT = 280, 160, 110
_LABEL_WIDTH, _CELL_WIDTH, _HEADING_WIDTH, _FAVOURS_WIDTH = 230, 150, 130, 220
# No word of any language is wider than this. What is, such as an address, may break anywhere.
_LONGEST_WORD = 260
# A wider plot would print in text of under 7 points.
_USUAL_ROOM = 840
_MOST_CHARACTERS = 400
_ROW_PADDING = 4
_TICK = 5
# A printed page's height over its width, less room for a caption, and the least width of one.
_PAGE_SHAPE, _PAGE_WIDTH = 1.22, 740
_ALIGNMENTS = {"text": "left", "judgement": "center"}


class Column(NamedTuple):
    heading: str
    kind: Kind
    # A heading above this column and the judgements that follow it.
    over: str = ""
    # A line beneath the heading, such as "n/N".
    unit: str = ""


class Entry(NamedTuple):
    """A row, with a cell for each column. A heading or a remark needs only the first."""

    role: Role
    cells: Sequence[str]
    # The estimate and limits to draw. The estimate may be NaN.
    numbers: Ratios | None = None
    area: int = 60
    # It is the result that leads, overall or in a subgroup.
    leads: bool = False
    # A line is drawn above it.
    ruled: bool = False

    @property
    def is_bold(self) -> bool:
        return self.leads or self.role == "heading"


class Surround(NamedTuple):
    """The words above and beneath the plot."""

    axis_title: str
    favours: Sequence[str] = ()
    # A value to draw a line at, and its label.
    margin: tuple[float, str] | None = None
    notes: Sequence[str] = ()
    # A last note, which explains some columns.
    key: str = ""


def layout(
    columns: Sequence[Column],
    entries: Sequence[Entry],
    axis: Axis,
    surround: Surround,
    room: float | None = None,
) -> dict[str, Any]:
    """Give the figure's data. It is as wide as `room`, unless its columns cannot be that narrow."""
    everything = [*chain(*(entry.cells for entry in entries)), *(it.heading for it in columns)]
    if not "".join(everything).isprintable() or max(map(len, everything)) > _MOST_CHARACTERS:
        entries = [entry._replace(cells=list(map(_showable, entry.cells))) for entry in entries]
        columns = [column._replace(heading=_showable(column.heading)) for column in columns]
    kinds = [column.kind for column in columns]
    gaps = [0, *(0 if a == b == "judgement" else _GAP for a, b in pairwise(kinds))]
    # The label of the axis's end needs room where no column follows.
    overhang = pixels(label_of(axis.ticks[-1])) / 2 if kinds[-1] == "plot" else 0
    taken = sum(gaps) + overhang
    widths = _widths(columns, entries, (room or _USUAL_ROOM) - 2 * PADDING - taken, bool(room))
    ends = list(accumulate(gap + width for gap, width in zip(gaps, widths, strict=True)))
    spans = [(end - width, end) for end, width in zip(ends, widths, strict=True)]
    plot, width = spans[kinds.index("plot")], math.ceil(ends[-1] + overhang - 1e-6)
    places = [_place(kind, *span) for kind, span in zip(kinds, spans, strict=True)]

    wrapped = [
        at
        for at, kind in enumerate(kinds)
        if kind == "text"
        and _widest_cell(at, [it for it in entries if it.role not in _ACROSS]) > widths[at]
    ]
    rows, rules, y = [], [], 4
    for entry in entries:
        if entry.ruled and y > 4:
            rules.append({"y": y + 4})
            y += 8
        row, height = _row(entry, wrapped, widths, width, axis)
        row["y"], row["height"] = y + height // 2, height
        rows.append(row)
        y += height
    head = [*_headings(columns, places, spans)]
    guides = [{"at": axis.fraction(axis.no_effect), "is": "no effect"}]
    if surround.margin and axis.ticks[0] <= surround.margin[0] <= axis.ticks[-1]:
        guides.append({"at": axis.fraction(surround.margin[0]), "is": "margin"})
        head.append(_centred("margin", surround.margin[1], _along(plot, guides[-1]["at"]), plot))
    for text in head:
        text["y"] -= LINE_HEIGHT * len(text["text"]) + 2
    foot = _foot(axis, surround, plot, width)
    data = {
        "width": width,
        "top": -min(text["y"] for text in head),
        "bottom": y + 4,
        "axisHeight": _depth(foot),
        "plot": [round(x, 1) for x in plot],
        "columns": places,
        "rows": rows,
        "rules": rules,
        "guides": guides,
        "ticks": [{"at": at} for at in axis.fractions(axis.ticks)],
        "head": head,
    }
    y = _depth(foot) + 6
    for note in filter(None, [*surround.notes, surround.key]):
        foot.append(_text("note", lines(note, width), 0, y))
        y = _depth(foot) + 2
    if surround.key:
        foot[-1]["isKey"] = 1
    data |= {"foot": foot, "footHeight": _depth(foot)}
    return data | {"cuts": _cuts(data)}


def sheets(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Give the figure's data for each printed page. Each has the headings and the axis."""
    for top, bottom in pairwise([0, *data["cuts"], data["bottom"]]):
        sheet = data | {
            name: [
                item | {"y": item["y"] - top} for item in data[name] if top + 4 < item["y"] < bottom
            ]
            for name in ("rows", "rules")
        }
        if bottom < data["bottom"]:
            sheet["foot"] = [text for text in data["foot"] if text["is"] != "note"]
            sheet["footHeight"] = data["axisHeight"]
        yield sheet | {"bottom": bottom - top}


def _showable(text: str) -> str:
    return inert(text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…")


def _widths(
    columns: Sequence[Column], entries: Sequence[Entry], room: float, fills: bool
) -> list[float]:
    """Short of room, the plot yields a little, then the text wraps, and then the plot yields."""
    rows = [entry for entry in entries if entry.role not in _ACROSS]
    wanted = [_wanted(column, at, rows) for at, column in enumerate(columns)]
    if not fills and sum(wanted) <= room:
        return wanted
    plot = [column.kind for column in columns].index("plot")
    least = [_least(column, at, rows) for at, column in enumerate(columns)]
    wanted[plot] = least[plot] = _SNUG_PLOT
    slack = sum(wanted) - sum(least)
    kept = min(max((room - sum(least)) / slack, 0), 1) if slack else 1.0
    widths = [low + kept * (high - low) for low, high in zip(least, wanted, strict=True)]
    widths[plot] = max(room - sum(widths) + _SNUG_PLOT, _LEAST_PLOT)
    return widths


def _wanted(column: Column, at: int, rows: Sequence[Entry]) -> float:
    if column.kind == "plot":
        return _PLOT_WIDTH
    if column.kind == "judgement":
        return _least(column, at, rows)
    cells = _widest_cell(at, rows)
    most: float = _CELL_WIDTH if at else _LABEL_WIDTH
    if column.kind == "text" and cells > most:
        most = max(most, _least(column, at, rows))
        cells = max(widest(lines(row.cells[at], most, row.leads), row.leads) for row in rows)
    word = min(narrowest(column.heading, True), _LONGEST_WORD)
    # A heading takes two lines to spare the width, unless its column is nearly as wide anyway.
    heading = balanced_lines(column.heading, max(1.2 * cells, word), True)
    if len(heading) > 2:
        heading = balanced_lines(column.heading, max(cells, _HEADING_WIDTH, word), True)
    return max(cells, widest(heading, True), pixels(column.unit))


def _least(column: Column, at: int, rows: Sequence[Entry]) -> float:
    if column.kind == "judgement":
        return max(_DISC, pixels(column.heading, True) + 4)
    if column.kind == "text":
        words = (narrowest(row.cells[at], row.leads) for row in rows)
        cells = min(max(words, default=0), _LONGEST_WORD)
    else:
        cells = _widest_cell(at, rows)
    return max(cells, min(narrowest(column.heading, True), _LONGEST_WORD), pixels(column.unit))


def _widest_cell(at: int, rows: Sequence[Entry]) -> float:
    return max([pixels(row.cells[at], row.leads) for row in rows], default=0)


def _place(kind: Kind, left: float, right: float) -> dict[str, Any]:
    align = _ALIGNMENTS.get(kind, "right")
    x = {"left": left, "center": (left + right) / 2, "right": right}[align]
    return {"x": round(x, 1), "align": align, "kind": kind}


def _row(
    entry: Entry, wrapped: Sequence[int], widths: Sequence[float], width: float, axis: Axis
) -> tuple[dict[str, Any], int]:
    """Give a row's data and its height. A cell of the `wrapped` columns may be a list of lines."""
    bold = entry.is_bold
    cells: list[Any] = list(entry.cells)
    row: dict[str, Any] = {"role": entry.role, "cells": cells}
    depth = 1
    if entry.role in _ACROSS:
        # A remark may have a cell of its own far to the right, such as a subgroup's weight.
        filled = next((at for at, cell in enumerate(cells) if at and cell), None)
        cells[0] = lines(cells[0], sum(widths[:filled]) if filled else width, bold)
        row["covers"], depth = round(widest(cells[0], bold)), len(cells[0])
    else:
        for at in wrapped:
            if len(broken := lines(cells[at], widths[at], bold)) > 1:
                cells[at], depth = broken, max(depth, len(broken))
    if bold:
        row["bold"] = 1
    if entry.numbers:
        estimate, low, high = entry.numbers
        left, right = axis.ticks[0], axis.ticks[-1]
        at_estimate, *row["span"] = axis.fractions(entry.numbers)
        row["at"] = at_estimate if left <= estimate <= right else None
        row["open"] = [int(low < left), int(high > right)]
        row["area"] = entry.area
    return row, depth * LINE_HEIGHT + _ROW_PADDING


def _text(
    what: str, broken: Sequence[str], x: float, y: float, align: str = "left"
) -> dict[str, Any]:
    """Place lines of text, with the top of the first at y."""
    return {"is": what, "text": broken, "x": round(x, 1), "y": y, "align": align}


def _headings(
    columns: Sequence[Column], places: Sequence[Any], spans: Sequence[tuple[float, float]]
) -> Iterator[dict[str, Any]]:
    for at, (column, place, (left, right)) in enumerate(zip(columns, places, spans, strict=True)):
        if column.heading:
            broken = balanced_lines(column.heading, right - left, True)
            y = -LINE_HEIGHT * bool(column.unit)
            yield _text("heading", broken, place["x"], y, place["align"]) | {"column": at}
        if column.unit:
            yield _text("unit", [column.unit], place["x"], 0, place["align"])
        if column.over:
            end = max(
                span[1] for it, span in zip(columns, spans, strict=True) if it.kind == column.kind
            )
            if narrowest(column.over, True) <= end - left:
                broken = lines(column.over, end - left, True)
                yield _text("heading", broken, (left + end) / 2, -LINE_HEIGHT, "center")


def _along(plot: tuple[float, float], fraction: Any) -> float:
    return float(plot[0] + fraction * (plot[1] - plot[0]))


def _centred(
    what: str, text: str, x: float, bounds: tuple[float, float], y: float = 0
) -> dict[str, Any]:
    """Centre text on x, or as near to it as keeps the text within the bounds."""
    left, right = bounds
    broken = balanced_lines(text, right - left)
    half = widest(broken) / 2
    return _text(what, broken, min(max(x, left + half), right - half), y, "center")


def _foot(
    axis: Axis, surround: Surround, plot: tuple[float, float], width: float
) -> list[dict[str, Any]]:
    foot = [
        _text("tick", [label], _along(plot, at), _TICK + 2, "center") | {"at": at}
        for at, label in labels_of(axis, int(plot[1] - plot[0]))
    ]
    if any(labels := [_showable(label) for label in surround.favours]):
        # Each label starts at no effect, unless its words would then leave the page.
        left, right = (min(narrowest(label), _FAVOURS_WIDTH, width / 3) + 7 for label in labels)
        x = min(max(_along(plot, axis.fraction(axis.no_effect)), left), width - right)
        y = _depth(foot) + 3
        sides = (x - 7, x - 7, "right"), (x + 7, width - x - 7, "left")
        foot += [
            _text("favours", balanced_lines(label, min(most, _FAVOURS_WIDTH)), at, y, align)
            for label, (at, most, align) in zip(labels, sides, strict=True)
        ]
    middle, reach = sum(plot) / 2, max(plot[1] - plot[0], 420) / 2
    bounds = max(middle - reach, 0), min(middle + reach, width)
    return [*foot, _centred("title", surround.axis_title, middle, bounds, _depth(foot) + 3)]


def _depth(texts: Sequence[dict[str, Any]]) -> int:
    return int(max(text["y"] + LINE_HEIGHT * len(text["text"]) for text in texts))


def _cuts(data: dict[str, Any]) -> list[int]:
    """Say where pages end: between rows, never after a heading, and with the totals kept whole."""
    room = _PAGE_SHAPE * max(data["width"], _PAGE_WIDTH) - data["top"]
    if data["bottom"] + data["footHeight"] <= room:
        return []
    rows, cuts = data["rows"], [0]
    edges = [
        before["y"] + before["height"] // 2
        for before, after in pairwise(rows)
        if before["role"] != "heading" and after["role"] in ("study", "heading")
    ]
    while data["bottom"] + data["footHeight"] - cuts[-1] > room and edges:
        fitting = [edge for edge in edges if edge + data["axisHeight"] - cuts[-1] <= room]
        cuts.append(fitting[-1] if fitting else edges[0])
        edges = [edge for edge in edges if edge > cuts[-1]]
    return cuts[1:]
