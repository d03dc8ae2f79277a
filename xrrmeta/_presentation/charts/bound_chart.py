"""The interval against the bound on τ."""

import math

from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark
from xrrmeta._presentation.words import heterogeneity, measures

# A limit further from the estimate and from 1 than this leaves the plot.
_REACH = 100
_USUAL = [
    {"tau": round(heterogeneity.tau_exceeded_by(share), 2), "text": text}
    for share, text in ((0.5, "50%"), (0.25, "25%"), (0.05, "5%"))
]


def against_bound(finding: Finding, interval: Interval) -> Figure:
    found, estimate = finding.heterogeneity, (finding.at_any_tau or interval).ratios[0]
    centre = min(max(estimate, 1 / _REACH), _REACH)
    _, low, high = found.by_bound[-1]
    ticks = parts.ratio_ticks(max(low, min(centre, 1) / _REACH), min(high, max(centre, 1) * _REACH))
    band = [
        [tau, *(float(f"{min(max(limit, ticks[0]), ticks[-1]):.3g}") for limit in limits)]
        for tau, *limits in found.by_bound
    ]
    widest = band[-1][0]
    tipping = [found.tipping_tau] if 0 < found.tipping_tau <= widest else []
    measure = measures.measure_name(finding)
    no_prior = (
        " No prior is used here: the right edge is the interval for any heterogeneity."
        if finding.settings.prior
        else ""
    )
    return Figure(
        "bound",
        "Interval against the bound on heterogeneity",
        f"The exact interval (shaded) if the standard deviation τ of the studies' log {measure}s "
        f"is at most this much, interpolated.{no_prior} The solid line is the estimate, and the "
        "dashed line is no effect. Along the top is the share of Cochrane's meta-analyses that "
        "vary more (Turner 2015).",
        {
            "band": band,
            "ticks": ticks,
            "axis": f"{measure.capitalize()} (log scale)",
            "widest": widest,
            "estimates": [{"at": float(f"{estimate:.4g}")}]
            if ticks[0] <= estimate <= ticks[-1]
            else [],
            "tipping": [
                {"tau": tau, "text": f"tipping point {measures.tau(tau)}"}
                for tau in tipping
                if tau < math.inf
            ],
        },
    )


def definition() -> Spec:
    at, across = "scale('x', datum.tau)", {"x": 0}
    usual = {
        "name": "usual",
        "values": _USUAL,
        "transform": [{"type": "filter", "expr": "datum.tau <= figure.widest"}],
    }
    return parts.definition(
        {"width": "clamp(room - 90, 180, 520)", "height": "220"},
        [*map(parts.dataset, ("band", "estimates", "tipping")), usual],
        scales=[
            {"name": "x", "domain": {"signal": "[0, figure.widest]"}, "range": "width"},
            parts.ratio_scale("y", "height"),
        ],
        axes=[
            {
                "scale": "x",
                "orient": "bottom",
                "tickCount": {"signal": "width / 60"},
                "title": "Bound on τ",
            },
            parts.ratio_axis("y", "left"),
        ],
        marks=[
            mark(
                "area",
                "band",
                {"fill": parts.BLUE, "opacity": 0.25},
                x="scale('x', datum[0])",
                y="scale('y', datum[1])",
                y2="scale('y', datum[2])",
            ),
            mark(
                "rule",
                "estimates",
                across | {"stroke": parts.BLUE, "strokeWidth": 2},
                x2="width",
                y="scale('y', datum.at)",
            ),
            mark(
                "rule",
                fixed=across | {"stroke": parts.MUTED, "strokeDash": [3, 3]},
                x2="width",
                y="scale('y', 1)",
            ),
            mark("rule", "usual", {"y": -5, "y2": 0, "stroke": parts.MUTED}, x=at),
            mark(
                "text",
                "usual",
                {"y": -13, "align": "center", "fill": parts.MUTED},
                x=at,
                text="datum.text",
            ),
            mark("rule", "tipping", {"y": 0, "stroke": parts.ORANGE}, x=at, y2="height"),
            mark(
                "text",
                "tipping",
                {"y": 9, "fill": parts.ORANGE},
                x=at,
                text="datum.text",
                align=f"{at} > width / 2 ? 'right' : 'left'",
                dx=f"{at} > width / 2 ? -4 : 4",
            ),
        ],
    )
