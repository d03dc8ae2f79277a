"""The charts over μ: the p-value curve, and the joint confidence region with ν."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark
from xrrmeta._presentation.words import lead
from xrrmeta._presentation.words.measures import measure_name

# More points than these would not show, and would swell a report of many analyses.
_CURVE_POINTS = 200
_OUTLINE_POINTS = 30


def pvalue_curve(finding: Finding, interval: Interval) -> Figure:
    alpha = finding.settings.alpha
    curve = interval.curve
    # Where only some ν were needed, p is a lower bound, and shows no more than that μ is accepted.
    whole = np.asarray(~np.isnan(curve.pvalue).any(axis=1))
    inside = np.flatnonzero(curve.profile >= alpha)
    whole[inside[:1]] = whole[inside[-1:]] = True
    mu, profile = curve.mu[whole], curve.profile[whole]
    if 0 < interval.estimate < 1 and interval.estimate not in mu:
        at = mu.searchsorted(interval.estimate)
        mu, profile = np.insert(mu, at, interval.estimate), np.insert(profile, at, 1)
    frame, visible = _frame(finding, interval, mu)
    crossings = np.flatnonzero(np.diff(profile >= alpha))
    kept = np.unique([*_spread(visible, _CURVE_POINTS), *crossings, *(crossings + 1)])
    if finding.settings.prior:
        how = f"averaged over {lead.assumed(finding)}"
    else:
        how = f"the largest over the heterogeneity{' that is allowed for' * finding.is_bounded}"
    return Figure(
        "pvalue",
        "P-value curve",
        f"The exact p-value of each μ = ratio/(1 + ratio), {how}. The "
        f"interval (shaded) spans every μ with p of at least {alpha:g}. No effect is μ = 0.5.",
        {**frame, "alpha": alpha, "curve": _line(mu, profile.round(4), kept, frame["domain"])},
    )


def region(finding: Finding, interval: Interval) -> Figure:
    """Each evaluated ν stands for the band up to halfway to its neighbours."""
    settings, interval = finding.settings, finding.at_any_tau or interval
    mu, nu, pvalue, _ = interval.curve
    frame, visible = _frame(finding, interval, mu)
    edges = np.column_stack([nu[:, 0], (nu[:, 1:] + nu[:, :-1]) / 2, nu[:, -1]])
    # The largest variance has a corner at 0.5, which thinning must not cut.
    corner = np.abs(mu - 0.5).argmin()
    bands = []
    for column, accepted in enumerate((pvalue >= settings.alpha).T):
        changes = np.flatnonzero(np.diff(accepted, prepend=False, append=False))
        for start, stop in changes.reshape(-1, 2):
            run = np.arange(start, stop)
            kept = np.union1d(_spread(run, _OUTLINE_POINTS), run[run == corner])
            points = np.column_stack([mu[kept], edges[kept, column], edges[kept, column + 1]])
            bands.append({"points": points.round(6).tolist()})
    outline = np.union1d(_spread(visible, 2 * _OUTLINE_POINTS), [corner])
    allowing = "max_tau" if finding.is_bounded else "the model"
    which = "for any heterogeneity, which uses no prior, " if settings.prior else ""
    return Figure(
        "region",
        "Joint confidence region",
        f"The pairs of μ and variance ν in the "
        f"{rounding.level(settings.confidence_level)} confidence region (shaded), under the "
        f"largest variance that {allowing} allows (line). The interval {which}is its extent "
        "along μ.",
        {
            **frame,
            "bands": bands,
            "boundary": _line(mu, nu[:, -1], outline, frame["domain"]),
            "top": float(nu[visible, -1].max()) * 1.05,
        },
    )


def _frame(
    finding: Finding, interval: Interval, mu: NDArray[np.float64]
) -> tuple[dict[str, Any], NDArray[np.intp]]:
    """A range of μ with the interval, 0.5 and a margin, and the rows of the curve that cover it."""
    low, high = min(interval.ci_low, 0.5), max(interval.ci_high, 0.5)
    margin = (high - low) / 3
    domain = [round(max(low - margin, 0), 6), round(min(high + margin, 1), 6)]
    first, last = np.searchsorted(mu, domain)
    limits = [
        {"mu": limit, "text": rounding.contrast(limit), "align": align}
        for limit, align in ((interval.ci_low, "right"), (interval.ci_high, "left"))
    ]
    visible = np.arange(max(first - 1, 0), min(last + 1, len(mu)))
    axis = f"μ, {finding.settings.declared_model.mu_name} ({measure_name(finding)})"
    return {"domain": domain, "limits": limits, "axis": axis}, visible


def _line(
    mu: NDArray[np.float64],
    height: NDArray[np.float64],
    rows: NDArray[np.intp],
    domain: list[float],
) -> Any:
    """The points of these rows, with those outside the domain moved along the line to its edge."""
    inside = np.clip(mu[rows], domain[0], domain[1])
    return np.column_stack([inside, np.interp(inside, mu, height)]).round(6).tolist()


def _spread(rows: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    if len(rows) <= most:
        return rows
    return np.take(rows, np.linspace(0, len(rows) - 1, most).round().astype(np.intp))


def pvalue_definition() -> Spec:
    level = "scale('y', figure.alpha)"
    return _over_contrast(
        {"domain": [0, 1], "title": "p-value"},
        [parts.dataset("curve")],
        [
            mark(
                "rect",
                fixed={"y": 0, "fill": parts.BLUE, "opacity": 0.08},
                x="scale('x', figure.limits[0].mu)",
                x2="scale('x', figure.limits[1].mu)",
                y2="height",
            ),
            mark("rule", fixed={"x": 0, "stroke": parts.ORANGE}, x2="width", y=level),
            mark(
                "text",
                fixed={"fill": parts.ORANGE, "dx": 4},
                x="width",
                y=level,
                text="'α = ' + figure.alpha",
            ),
            mark(
                "line",
                "curve",
                {"stroke": parts.BLUE, "strokeWidth": 2, "strokeJoin": "round"},
                x="scale('x', datum[0])",
                y="scale('y', datum[1])",
            ),
        ],
    )


def region_definition() -> Spec:
    shade = "#9dbfe0"
    band = mark(
        "area",
        "band",
        {"fill": shade, "stroke": shade, "strokeWidth": 1},
        x="scale('x', datum.point[0])",
        y="scale('y', datum.point[1])",
        y2="scale('y', datum.point[2])",
    )
    return _over_contrast(
        {"domain": {"signal": "[0, figure.top]"}, "title": "Variance ν"},
        [
            parts.dataset(
                "bands",
                {"type": "identifier", "as": "number"},
                {"type": "flatten", "fields": ["points"], "as": ["point"]},
            ),
            parts.dataset("boundary"),
        ],
        [
            {
                "type": "group",
                "from": {"facet": {"name": "band", "data": "bands", "groupby": "number"}},
                "marks": [band],
            },
            mark(
                "line",
                "boundary",
                {"stroke": parts.INK, "strokeWidth": 1.5},
                x="scale('x', datum[0])",
                y="scale('y', datum[1])",
            ),
        ],
    )


def _over_contrast(y: Spec, data: list[Spec], marks: list[Spec]) -> Spec:
    ratio = "datum.value == 1 ? '∞' : format(datum.value / (1 - datum.value), '.3~r')"
    labels = f"[format(datum.value, '~f'), '(' + ({ratio}) + ')']"
    limit = "scale('x', datum.mu)"
    return parts.definition(
        {"width": "clamp(room - 120, 180, 520)", "height": "240"},
        [parts.dataset("limits"), *data],
        scales=[
            {"name": "x", "domain": {"signal": "figure.domain"}, "range": "width", "zero": False},
            {"name": "y", "domain": y["domain"], "range": "height"},
        ],
        axes=[
            {
                "scale": "x",
                "orient": "bottom",
                "tickCount": {"signal": "width / 70"},
                "title": {"signal": "figure.axis"},
                "encode": {"labels": {"update": {"text": {"signal": labels}}}},
            },
            {"scale": "y", "orient": "left", "tickCount": 5, "title": y["title"]},
        ],
        marks=[
            *marks,
            mark(
                "rule",
                fixed={"y": 0, "stroke": parts.MUTED, "strokeDash": [3, 3]},
                x="scale('x', 0.5)",
                y2="height",
            ),
            mark("rule", "limits", {"y": -16, "stroke": parts.BLUE}, x=limit, y2="height"),
            mark(
                "text",
                "limits",
                {"y": -12, "fill": parts.BLUE},
                x=limit,
                text="datum.text",
                align="datum.align",
                dx="datum.align == 'left' ? 4 : -4",
            ),
        ],
    )
