"""The paper's figure for one event rate: type I error and power, a row for each heterogeneity."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from xrrmeta._presentation.tables.rows import Row

# Okabe and Ito's colours and some of Tol's, which stay apart for colour-blind readers.
_LOOKS = {
    "wald": ("Exact, Wald", "#000000"),
    "likelihood_ratio": ("Exact, likelihood ratio", "#0072b2"),
    "normal": ("Exact, normal model", "#5d3a9b"),
    "typical": ("Exact, typical heterogeneity", "#b66dff"),
    "REML-HK": ("REML-HK", "#999933"),
    "REML-mHK": ("REML-mHK", "#117733"),
    "GLMM": ("GLMM", "#882255"),
    "MH": ("MH", "#d55e00"),
    "MH-CC": ("MH-CC", "#e69f00"),
    "Peto-F": ("Peto-F", "#009e73"),
    "Peto-R": ("Peto-R", "#56b4e9"),
    "DL": ("DL", "#cc79a7"),
}
_LIGHTER = 0.3
_PIXELS_A_BAR = 12
_OTHER_COLOURS = ("#777777", "#44aa99", "#ddcc77", "#332288", "#aa4499")


def looks(methods: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each method's label and colour."""
    others = cycle(_OTHER_COLOURS)
    return {method: _LOOKS.get(method) or (method, next(others)) for method in methods}


def chart(rows: Sequence[Row], alpha: float) -> dict[str, Any]:
    """A Vega-Lite specification."""
    first = rows[0]
    levels = dict.fromkeys(row["heterogeneity"] for row in rows)
    return {
        "title": {
            "text": f"Type I error and power at a treated event rate of {first['event_rate']:g}",
            "subtitle": [
                "A lighter bar is a method whose type I error is more than three standard errors",
                f"above {alpha:g} (dashed). {first['datasets']:,} data sets a cell; "
                "whiskers are two standard errors.",
            ],
            "anchor": "start",
            "offset": 14,
        },
        "vconcat": [
            {
                "hconcat": [
                    _panel([row for row in rows if row["heterogeneity"] == level], measure, alpha)
                    for measure in ("type_i_error", "power")
                ]
            }
            for level in levels
        ],
        "config": {
            # The padding leaves room for a browser font wider than the one laid out for.
            "legend": {"orient": "bottom", "title": None, "columnPadding": 24},
            "view": {"stroke": None},
        },
    }


def _panel(rows: Sequence[Row], measure: str, alpha: float) -> dict[str, Any]:
    methods = list(dict.fromkeys(row["method"] for row in rows))
    look = looks(methods)
    labels, colours = zip(*look.values(), strict=True)
    bars = [
        {
            "studies": row["studies"],
            "method": look[row["method"]][0],
            "rate": row[measure],
            "low": max(row[measure] - 2 * (row[f"{measure}_se"] or 0), 0),
            "high": min(row[measure] + 2 * (row[f"{measure}_se"] or 0), 1),
            "opacity": 1 if row["keeps_level"] else _LIGHTER,
        }
        for row in rows
    ]
    power = measure == "power"
    title = f"Power at a ratio of {rows[0]['rate_ratio']:.3g}" if power else "Type I error"
    place = {
        "x": {"field": "studies", "type": "ordinal", "title": "Studies", "axis": {"labelAngle": 0}},
        "xOffset": {"field": "method", "sort": labels},
    }
    height = {"type": "quantitative", "title": title, "scale": {"domain": [0, 1]} if power else {}}
    layers: list[dict[str, Any]] = [
        {
            "mark": "bar",
            "encoding": {
                **place,
                "y": {"field": "rate", **height},
                "color": {"field": "method", "scale": {"domain": labels, "range": colours}},
                "opacity": {"field": "opacity", "type": "quantitative", "scale": None},
            },
        },
        {
            "mark": {"type": "rule", "color": "#777777"},
            "encoding": {**place, "y": {"field": "low", **height}, "y2": {"field": "high"}},
        },
    ]
    if not power:
        line = {"type": "rule", "strokeDash": [4, 3]}
        layers.append({"data": {"values": [{}]}, "mark": line, "encoding": {"y": {"datum": alpha}}})
    return {
        "title": {"text": f"Heterogeneity: {rows[0]['heterogeneity']}", "fontWeight": "normal"},
        "data": {"values": bars},
        "width": max(200, _PIXELS_A_BAR * len(methods) * len({row["studies"] for row in rows})),
        "height": 150,
        "layer": layers,
    }
