"""The studies against their precision."""

import math

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark

_Z_95 = 1.96


def funnel(finding: Finding, interval: Interval) -> Figure:
    plot = finding.classical.funnel
    assert plot
    widest = 1.05 * max(error for *_, error in plot.points)
    edges = [
        (plot.centre - _Z_95 * widest, widest),
        (plot.centre, 0.0),
        (plot.centre + _Z_95 * widest, widest),
    ]
    points = [(log, error) for _, log, error in plot.points]
    logs = [log for log, _ in edges + points]
    test = (
        "cannot be computed"
        if math.isnan(plot.pvalue)
        else f"gives {rounding.p_statement(plot.pvalue, finding.settings.alpha)}"
    )
    return Figure(
        "funnel",
        "Funnel plot",
        f"Each study's {plot.measure} against its standard error, with 0.5 added for empty "
        "cells. The solid line is their inverse-variance mean, "
        f"{rounding.ratio(math.exp(plot.centre))}, and the dashed line is no effect. "
        "Under one common effect, about 95% of studies lie in the shaded funnel. "
        f"{plot.test}'s test of asymmetry {test}. "
        "Asymmetry has other causes than publication bias.",
        {
            "points": _rounded(points),
            "edges": _rounded(edges),
            "ticks": parts.ratio_ticks(math.exp(min(logs)), math.exp(max(logs))),
            "axis": f"{plot.measure.capitalize()} (log scale)",
        },
    )


def _rounded(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    return [(float(f"{math.exp(log):.3g}"), round(error, 3)) for log, error in points]


def definition() -> Spec:
    x, y = "scale('x', datum[0])", "scale('y', datum[1])"
    return parts.definition(
        {"width": "clamp(room - 90, 180, 440)", "height": "260"},
        [parts.dataset("points"), parts.dataset("edges")],
        scales=[
            parts.ratio_scale("x", "width"),
            {
                "name": "y",
                "domain": {"signal": "[figure.edges[0][1], 0]"},
                "range": "height",
                "zero": False,
            },
        ],
        axes=[
            parts.ratio_axis("x", "bottom"),
            {
                "scale": "y",
                "orient": "left",
                "tickCount": 5,
                "title": "Standard error of the log ratio",
            },
        ],
        marks=[
            mark("area", "edges", {"fill": parts.BLUE, "opacity": 0.1}, x=x, y=y, y2="height"),
            mark(
                "rule",
                fixed={"y": 0, "stroke": parts.BLUE},
                x="scale('x', figure.edges[1][0])",
                y2="height",
            ),
            mark(
                "rule",
                fixed={"y": 0, "stroke": parts.MUTED, "strokeDash": [3, 3]},
                x="scale('x', 1)",
                y2="height",
            ),
            mark("symbol", "points", {"size": 36, "fill": parts.INK, "opacity": 0.65}, x=x, y=y),
        ],
    )
