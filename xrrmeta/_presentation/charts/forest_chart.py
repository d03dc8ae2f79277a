"""The Vega definition that draws a forest plot from the places that its layout gives."""

from typing import Any

from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Spec, mark
from xrrmeta._presentation.charts.typesetting import LINE_HEIGHT

_RULE = "#aab2bd"
# By the sign of a judgement of the risk of bias. Each is light enough for the sign to be read.
_DISCS = {"+": "#8fd19e", "?": "#ffe07a", "−": "#f29b9b"}
_GREY_DISCS = {"+": "#ffffff", "?": "#dddddd", "−": "#999999"}


def _x(fraction: str) -> str:
    return f"(figure.plot[0] + {fraction} * (figure.plot[1] - figure.plot[0]))"


def definition() -> Spec:
    closed = "datum.role != 'study' && isValid(datum.at) && !datum.open[0] && !datum.open[1]"
    diamond = f"{closed} && datum.span[0] <= datum.at && datum.at <= datum.span[1]"
    in_cells = {"type": "flatten", "fields": ["cells"], "as": ["cell"], "index": "column"}
    spec = parts.definition(
        {
            "width": "figure.width",
            "height": "figure.bottom",
            "ink": f"figure.grey ? '#000000' : '{parts.INK}'",
            "muted": f"figure.grey ? '#555555' : '{parts.MUTED}'",
            "blue": f"figure.grey ? ink : '{parts.BLUE}'",
            "orange": f"figure.grey ? ink : '{parts.ORANGE}'",
            "rule": f"figure.grey ? '#b0b0b0' : '{_RULE}'",
        },
        [
            *map(parts.dataset, ("rows", "rules", "guides", "ticks", "head", "foot")),
            {"name": "every_cell", "source": "rows", "transform": [in_cells]},
            parts.subset("cells", "every_cell", "length(datum.cell)"),
            parts.subset("judgements", "cells", "figure.columns[datum.column].kind == 'judgement'"),
            parts.subset("covers", "rows", "datum.covers"),
            parts.subset("intervals", "rows", "datum.span"),
            parts.subset("diamonds", "intervals", diamond),
            parts.subset("bars", "intervals", f"!({diamond})"),
            parts.subset("points", "bars", "isValid(datum.at)"),
            parts.subset("open_low", "bars", "datum.open[0]"),
            parts.subset("open_high", "bars", "datum.open[1]"),
        ],
        marks=[*_lines(), *_intervals(), *_texts()],
    )
    # Its size is the layout's, whatever Vega makes of the widths of the text.
    padding = parts.PADDING
    sides = f"left: {padding}, right: {padding}"
    ends = f"top: figure.top + {padding}, bottom: figure.footHeight + {padding}"
    return spec | {"autosize": "none", "padding": {"signal": f"{{{sides}, {ends}}}"}}


def _lines() -> list[Spec]:
    is_margin = "datum.is == 'margin'"
    return [
        mark(
            "rule",
            "guides",
            {"y": 0},
            x=_x("datum.at"),
            y2="height",
            stroke=f"{is_margin} ? orange : muted",
            strokeDash=f"{is_margin} ? [4, 3] : [1, 0]",
        ),
        # Text that runs across the plot is not crossed by its lines.
        mark(
            "rect",
            "covers",
            {"x": 0, "fill": "white"},
            width="datum.covers + 3",
            yc="datum.y",
            height="datum.height",
        ),
        mark("rule", fixed={"x": 0, "y": 0}, x2="width", stroke="ink"),
        mark("rule", "rules", {"x": 0, "strokeWidth": 0.6}, x2="width", y="datum.y", stroke="rule"),
        mark("rule", x=_x("0"), x2=_x("1"), y="height", stroke="ink"),
        mark("rule", "ticks", x=_x("datum.at"), y="height", y2="height + 5", stroke="ink"),
    ]


def _intervals() -> list[Spec]:
    is_pooled = "datum.role == 'exact' || datum.role == 'classical'"
    colour = f"datum.role == figure.leader ? blue : {is_pooled} ? orange : ink"
    low, high, at = (_x(f"datum.{name}") for name in ("span[0]", "span[1]", "at"))
    # Only the result that leads is solid, which tells it from the others in grey too.
    fill = f"datum.bold || datum.role == 'study' ? ({colour}) : 'white'"
    drawn: dict[str, Any] = {"y": "datum.y + (datum.drop || 0)", "stroke": colour}
    return [
        mark(
            "rule",
            "bars",
            x=f"{low} + 2 * datum.open[0]",
            x2=f"{high} - 2 * datum.open[1]",
            strokeWidth="datum.role == 'prediction' ? 3 : datum.bold ? 2 : 1.1",
            **drawn,
        ),
        mark(
            "symbol",
            "points",
            x=at,
            size="datum.area",
            fill=fill,
            shape="datum.role == 'study' ? 'square' : 'diamond'",
            strokeWidth="datum.role == 'study' ? 0 : 1",
            **drawn,
        ),
        mark(
            "path",
            "diamonds",
            {"strokeWidth": 1, "strokeJoin": "bevel"},
            fill=fill,
            path=f"'M' + {low} + ',0L' + {at} + ',-6L' + {high} + ',0L' + {at} + ',6Z'",
            **drawn,
        ),
        mark("path", "open_low", {"path": "M-1,0L7,-4V4Z"}, x=low, y=drawn["y"], fill=colour),
        mark("path", "open_high", {"path": "M1,0L-7,-4V4Z"}, x=high, y=drawn["y"], fill=colour),
    ]


def _texts() -> list[Spec]:
    column = "figure.columns[datum.column]"
    # A result that is not drawn is a remark, such as "no events in either arm".
    is_quiet = f"datum.role == 'study' && !datum.span && {column}.kind == 'result'"
    depth = "(isArray(datum.cell) ? length(datum.cell) - 1 : 0)"
    placed: dict[str, Any] = {"x": "datum.x", "align": "datum.align", "text": "datum.text"}
    return [
        mark(
            "symbol",
            "judgements",
            {"size": 170, "strokeWidth": 0.5},
            x=f"{column}.x",
            y="datum.y",
            stroke="muted",
            fill=f"(figure.grey ? {_GREY_DISCS} : {_DISCS})[datum.cell]",
        ),
        mark(
            "text",
            "cells",
            x=f"{column}.x",
            y=f"datum.y - {depth} * {LINE_HEIGHT / 2}",
            align=f"{column}.align",
            text="datum.cell",
            fontWeight="datum.bold ? 'bold' : 'normal'",
            fill=f"{is_quiet} || datum.role == 'remark' ? muted : ink",
        ),
        mark(
            "text",
            "head",
            y=f"datum.y + {LINE_HEIGHT / 2}",
            fontWeight="datum.is == 'heading' ? 'bold' : 'normal'",
            fill="datum.is == 'margin' ? orange : ink",
            **placed,
        ),
        mark("text", "foot", y=f"height + datum.y + {LINE_HEIGHT / 2}", fill="ink", **placed),
    ]
