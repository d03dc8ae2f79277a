"""A screen's terms: each one's ratio against its p-value."""

import math
from collections.abc import Sequence
from typing import Any

from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark
from xrrmeta._presentation.words.screen_table import HIGHER, LOWER, NO_SIGNAL, TOO_FEW, Screened

# Ratios beyond this, 0 and infinity among them, are drawn at the edge.
_REACH = 20
_TICKS = [1 / _REACH, 0.1, 0.2, 0.5, 1, 2, 5, 10, _REACH]
_NAMED = 8
_COLOURS = {HIGHER: parts.ORANGE, LOWER: parts.BLUE, NO_SIGNAL: parts.MUTED, TOO_FEW: "#c3c9d1"}
_HEIGHT = 320


def volcano(terms: Sequence[Screened]) -> Figure:
    tested = sorted((it for it in terms if it.term.pvalue), key=lambda it: it.term.pvalue or 1)
    heights = [-math.log10(it.term.pvalue or 1) for it in tested]
    top = max(math.ceil(max(heights, default=0) + 0.2), 2)
    points: dict[tuple[Any, ...], dict[str, Any]] = {}
    taken: list[tuple[bool, float]] = []
    for screened, height in zip(tested, heights, strict=True):
        ratio, label = screened.term.ratio, ""
        # A name is left out where it would lie on another.
        free = all(
            side != (ratio > 1) or abs(height - other) * _HEIGHT / top > parts.LINE_HEIGHT
            for side, other in taken
        )
        if len(taken) < _NAMED and free and height > 2:
            label = parts.lines(screened.term.name, 170)[0]
            label += "…" * (label != screened.term.name)
            taken.append((ratio > 1, height))
        point = {
            "ratio": float(f"{min(max(ratio, 1 / _REACH), _REACH):.3g}"),
            "height": round(height, 2),
            "verdict": screened.verdict,
            "beyond": int(ratio > _REACH) - int(ratio < 1 / _REACH),
            "label": label,
        }
        points.setdefault(tuple(point.values()), point)
    measure = terms[0].term.measure
    return Figure(
        "volcano",
        "Volcano plot",
        f"Each term's exact {measure} and p-value. A triangle is a ratio beyond the axis, as when "
        "one arm has no events. Terms with the same result lie on one another.",
        {
            "points": list(points.values())[::-1],
            "top": top,
            "ticks": _TICKS,
            "axis": f"{measure.capitalize()}, treated against control (log scale)",
        },
    )


def definition() -> Spec:
    x, y = "scale('x', datum.ratio)", "scale('y', datum.height)"
    leftward = f"datum.ratio < 1 ? {x} > 175 : {x} > width - 175"
    return parts.definition(
        {"width": "clamp(room - 100, 200, 720)", "height": str(_HEIGHT)},
        [parts.dataset("points"), parts.subset("named", "points", "datum.label")],
        scales=[
            parts.ratio_scale("x", {"signal": "[10, width - 10]"}),
            {
                "name": "y",
                "domain": {"signal": "[0, figure.top]"},
                "range": {"signal": "[height - 6, 0]"},
            },
            {
                "name": "colour",
                "type": "ordinal",
                "domain": list(_COLOURS),
                "range": list(_COLOURS.values()),
            },
        ],
        axes=[
            parts.ratio_axis("x", "bottom"),
            {
                "scale": "y",
                "orient": "left",
                "tickCount": parts.whole_ticks("y", 6),
                "title": "p-value",
                "encode": {
                    "labels": {
                        "update": {"text": {"signal": "format(pow(10, -datum.value), '.1~g')"}}
                    }
                },
            },
        ],
        legends=[
            {
                "fill": "colour",
                "orient": "bottom",
                "columns": {"signal": "width > 560 ? 4 : 1"},
                "labelLimit": 0,
            }
        ],
        marks=[
            mark(
                "rule",
                fixed={"y": 0, "stroke": parts.MUTED, "strokeDash": [3, 3]},
                x="scale('x', 1)",
                y2="height",
            ),
            mark(
                "symbol",
                "points",
                {"size": 46, "opacity": 0.8},
                x=x,
                y=y,
                fill="scale('colour', datum.verdict)",
                shape="['triangle-left', 'circle', 'triangle-right'][datum.beyond + 1]",
            ),
            mark(
                "text",
                "named",
                x=x,
                y=y,
                text="datum.label",
                align=f"({leftward}) ? 'right' : 'left'",
                dx=f"({leftward}) ? -7 : 7",
            ),
        ],
    )
