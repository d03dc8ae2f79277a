"""A screen's terms: each one's ratio against its p-value."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark
from xrrmeta._presentation.charts.typesetting import LINE_HEIGHT, lines, pixels
from xrrmeta._presentation.words.screen_terms import (
    HIGHER,
    LOWER,
    NO_SIGNAL,
    TOO_FEW,
    Screened,
    by_pvalue,
)

# Ratios beyond this, 0 and infinity among them, are drawn at the edge.
_REACH = 20
_TICKS = [1 / _REACH, 0.1, 0.2, 0.5, 1, 2, 5, 10, _REACH]
# The signals are named, up to the most. Other terms with a small p make up the fewest.
_FEWEST_NAMED, _MOST_NAMED = 5, 10
_COLOURS = {HIGHER: parts.ORANGE, LOWER: parts.BLUE, NO_SIGNAL: parts.MUTED, TOO_FEW: "#c3c9d1"}
_HEIGHT, _FOOT, _LABEL_WIDTH = 360, 6, 230
# Smaller p-values are drawn at this many powers of ten, so that the rest stay apart.
_HIGHEST = 20


def volcano(terms: Sequence[Screened]) -> Figure:
    tested = [it for it in by_pvalue(terms) if it.term.pvalue]
    points: dict[tuple[Any, ...], dict[str, Any]] = {}
    for screened in tested:
        term, ratio = screened.term, screened.term.common_ratio
        point = {
            "ratio": float(f"{min(max(ratio, 1 / _REACH), _REACH):.2g}"),
            "height": round(min(-math.log10(term.pvalue or 1), _HIGHEST), 2),
            "verdict": screened.kind,
            "beyond": int(ratio > _REACH) - int(ratio < 1 / _REACH),
        }
        points.setdefault(tuple(point.values()), point | {"terms": []})["terms"].append(term.id)
    highest = max((point["height"] for point in points.values()), default=0)
    top = max(math.ceil(highest + 0.2), 2)
    basis = terms[0].term.basis
    notable = {it.term.id: it.term.name for it in tested if (it.term.pvalue or 1) < basis.alpha}
    wanted = min(max(sum(it.is_signal for it in terms), _FEWEST_NAMED), _MOST_NAMED)
    named = [point for point in points.values() if point["terms"][0] in notable][:wanted]
    measure = f"common {'rate' if basis.person_time else 'odds'} ratio"
    capped = f" A p-value under 1e-{_HIGHEST} is drawn at that." * (highest == _HIGHEST)
    return Figure(
        "volcano",
        "Volcano plot",
        f"Each term's p-value for no effect in any trial, against the {measure} that this test "
        "estimates, which is not the random-effects one. A triangle is a ratio beyond the axis, as "
        f"when one arm has no events. Terms with the same result lie on one point.{capped}",
        {
            "points": list(points.values())[::-1],
            "labels": _labels(named, notable, top),
            "top": top,
            "ticks": _TICKS,
            "axis": f"{measure.capitalize()}, treated against control (log scale)",
        },
    )


def _labels(
    points: Sequence[dict[str, Any]], names: Mapping[str, str], top: int
) -> list[dict[str, Any]]:
    """Name these points, the highest first. Each name has a line to itself, at any plot's width."""
    line = top * LINE_HEIGHT / (_HEIGHT - _FOOT)
    levels: list[float] = []
    for point in reversed(points):
        levels.append(max(point["height"], levels[-1] + line) if levels else point["height"])
    labels = []
    for rank, (point, level) in enumerate(zip(points, reversed(levels), strict=True)):
        first, *others = point["terms"]
        text = lines(names[first], _LABEL_WIDTH)[0]
        text += "…" * (text != names[first]) + f" and {len(others):,} more" * bool(others)
        place = {"ratio": point["ratio"], "height": point["height"]}
        level = round(min(level, top - rank * line), 3)
        labels.append(place | {"level": level, "text": text, "width": round(pixels(text))})
    return labels


def definition() -> Spec:
    x, y = "scale('x', datum.ratio)", "scale('y', datum.height)"
    level, needed = "scale('y', datum.level)", "datum.width + 20"
    # A name points away from the middle if there is room, and else to the side with more room.
    outward = f"(datum.ratio < 1 ? {x} : width - {x}) > {needed}"
    leftward = f"(({outward}) ? datum.ratio < 1 : {x} > width / 2)"
    start = f"{x} + ({leftward} ? -16 : 16)"
    pvalue = "format(pow(10, -datum.value), datum.value > 3 ? '.0e' : '.1~g')"
    return parts.definition(
        {"width": "clamp(room - 100, 200, 860)", "height": str(_HEIGHT)},
        [parts.dataset("points"), parts.dataset("labels")],
        scales=[
            parts.ratio_scale("x", {"signal": "[10, width - 10]"}),
            {
                "name": "y",
                "domain": {"signal": "[0, figure.top]"},
                "range": {"signal": f"[height - {_FOOT}, 0]"},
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
                "title": "p for no effect in any trial",
                "encode": {"labels": {"update": {"text": {"signal": pvalue}}}},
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
            mark("rule", "labels", {"stroke": "#aab2bd"}, x=x, y=y, x2=start, y2=level),
            mark(
                "text",
                "labels",
                x=start,
                y=level,
                text="datum.text",
                align=f"{leftward} ? 'right' : 'left'",
                dx=f"{leftward} ? -2 : 2",
                limit=f"({leftward} ? {x} : width - {x}) - 16",
            ),
        ],
    )
