"""Stacked bars of the exact against the classical conclusions."""

from collections.abc import Mapping, Sequence

from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.parts import Figure, Spec, mark
from xrrmeta._presentation.pages import agreement

_COLOURS = {
    agreement.BOTH: "#c9ced6",
    agreement.CLASSICAL_ONLY: parts.ORANGE,
    agreement.EXACT_ONLY: parts.BLUE,
    agreement.OPPOSITE: parts.INK,
}


def agreement_bars(scope: str, counts: Mapping[str, Sequence[int]]) -> Figure:
    bars = [
        {"method": method, "outcome": outcome, "count": count, "order": order}
        for method, row in counts.items()
        for order, (outcome, count) in enumerate(zip(agreement.OUTCOMES, row, strict=True))
        if outcome in _COLOURS
    ]
    return Figure("agreement", scope, "", {"bars": bars, "methods": len(counts)})


def definition() -> Spec:
    start, end = "scale('x', datum.y0)", "scale('x', datum.y1)"
    stack = {"type": "stack", "groupby": ["method"], "field": "count", "sort": {"field": "order"}}
    return parts.definition(
        {"width": "clamp(room - 90, 200, 400)", "height": "max(24 * figure.methods, 48)"},
        [parts.dataset("bars", stack)],
        scales=[
            {
                "name": "x",
                "domain": {"fields": [{"data": "bars", "field": "y1"}, [0, 1]]},
                "range": "width",
                "nice": True,
            },
            {
                "name": "y",
                "type": "band",
                "domain": {"data": "bars", "field": "method"},
                "range": "height",
                "padding": 0.2,
            },
            {
                "name": "colour",
                "type": "ordinal",
                "domain": list(_COLOURS),
                "range": list(_COLOURS.values()),
            },
        ],
        axes=[
            {
                "scale": "x",
                "orient": "bottom",
                "tickCount": parts.whole_ticks("x", 5),
                "format": ",d",
                "title": "Analyses in which either shows a difference",
            },
            {"scale": "y", "orient": "left", "ticks": False, "labelPadding": 6},
        ],
        legends=[{"fill": "colour", "orient": "bottom", "columns": 2, "symbolType": "square"}],
        marks=[
            mark(
                "rect",
                "bars",
                x=start,
                x2=end,
                y="scale('y', datum.method)",
                height="bandwidth('y')",
                fill="scale('colour', datum.outcome)",
            ),
            mark(
                "text",
                "bars",
                {"align": "center"},
                x=f"({start} + {end}) / 2",
                y="scale('y', datum.method) + bandwidth('y') / 2",
                text=f"{end} - {start} > 8 * length(format(datum.count, ',')) + 2"
                " ? format(datum.count, ',') : ''",
                fill=f"datum.order ? 'white' : '{parts.INK}'",
            ),
        ],
    )
