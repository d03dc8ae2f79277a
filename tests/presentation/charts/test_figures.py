import base64
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from tests.presentation.findings import MARKUP, analysis_of, found, full_of_markup, invalid, renamed
from xrrmeta._errors import InputError
from xrrmeta._presentation.charts import files as figures
from xrrmeta._presentation.charts.agreement_chart import agreement_bars
from xrrmeta._presentation.charts.catalogue import figures_of
from xrrmeta._presentation.charts.drawing import draw
from xrrmeta._presentation.charts.forest_axis import ratio_axis
from xrrmeta._presentation.charts.forest_layout import Column, Entry, Surround, layout
from xrrmeta._presentation.charts.sizes import Size
from xrrmeta._presentation.pages.agreement import OUTCOMES
from xrrmeta._presentation.pages.notebook import finding_html
from xrrmeta._statistics.study_intervals import study_ratios


def drawn(finding, kind):
    return ElementTree.fromstring(figures.drawing_of(finding, kind).svg())


def texts(svg):
    return ["".join(text.itertext()) for text in svg.findall(".//{*}text")]


def paths(svg):
    return [path.get("d") for path in svg.findall(".//{*}path")]


def test_study_intervals_are_clopper_pearson_on_the_ratio_scale():
    table = [(5, 100, 2, 300), (0, 50, 3, 40), (4, 10.5, 0, 7), (17317, 46234, 150568, 352706)]
    *ratios, empty = study_ratios(analysis_of([*table, (0, 5, 0, 5)]), "rate_ratio", alpha=0.1)
    assert empty is None
    for (treated, n_treated, control, n_control), ratio in zip(table, ratios, strict=True):
        test = binomtest(treated, treated + control)
        shares = (test.statistic, *test.proportion_ci(0.9))
        expected = [p / (1 - p) * n_control / n_treated if p < 1 else math.inf for p in shares]
        assert ratio == pytest.approx(expected)


def test_the_forest_plot_marks_zeros_and_names_each_measure():
    svg = drawn(found(((0, 100, 3, 100), (0, 80, 2, 82), (0, 20, 0, 20))), "forest")
    for text in ("3/100", "0 (0 to 2.42)", "no events in either arm", "not estimable"):
        assert text in texts(svg)
    assert {"Exact, rate ratio", "Peto-R, odds ratio"} <= set(texts(svg))
    # Two studies and the exact result reach 0, and nothing reaches infinity.
    assert paths(svg).count("M-1,0L7,-4V4Z") == 3
    assert "M1,0L-7,-4V4Z" not in paths(svg)


@pytest.mark.parametrize("most", [1, 2, 3, 4])
def test_an_axis_of_counts_has_each_whole_number_once(most):
    bars = agreement_bars("All", {"MH": [most] + [0] * (len(OUTCOMES) - 1)})
    svg = ElementTree.fromstring(draw(bars, Size()).svg())
    labels = next(g for g in svg.findall(".//{*}g") if "role-axis-label" in g.get("class", ""))
    assert texts(labels) == [str(count) for count in range(most + 1)]


limits = st.sampled_from([0, math.inf]) | st.floats(-700, 700).map(math.exp)


@given(st.lists(st.tuples(st.sampled_from(["study", "exact"]), *[limits] * 3), min_size=1))
def test_the_axis_holds_one_and_an_arrow_marks_every_limit_beyond_it(rows):
    entries = [
        Entry(role, ("a", ""), (sorted(values)[1], min(values), max(values)))
        for role, *values in rows
    ]
    axis = ratio_axis(*([it.numbers for it in entries if it.role == r] for r in ("exact", "study")))
    data = layout([Column("Study", "text"), Column("", "plot")], entries, axis, Surround("Ratio"))
    left, *_, right = axis.ticks
    assert 0 < left < 1 < right
    assert 1 in axis.ticks
    for entry, row in zip(entries, data["rows"], strict=True):
        _, low, high = entry.numbers
        assert row["open"] == [low < left, high > right]
        assert 0 <= row["span"][0] <= row["span"][1] <= 1


def test_the_curve_is_drawn_and_keeps_its_crossings_when_thinned():
    finding = found(search="grid", step=0.001)
    interval = finding.interval
    points = np.array(figures_of(finding)["pvalue"].data["curve"])
    assert len(points) < len(interval.curve.mu) / 4
    first = np.argmax(points[:, 1] >= 0.05)
    assert points[first - 1 : first + 1, 0] == pytest.approx(interval.ci_low + np.array([0, 0.001]))
    svg = drawn(finding, "pvalue")
    line = max(paths(svg), key=len)
    assert len(set(re.findall(r"[ML][\d.]+,[\d.]+", line))) > 0.9 * len(points)
    assert {"α = 0.05", f"{interval.ci_low:.3f}"} <= set(texts(svg))


def test_the_region_covers_the_accepted_points_and_no_others():
    finding = found(search="grid")
    mu, nu, pvalue, _ = finding.interval.curve
    covered = np.zeros(nu.shape, dtype=bool)
    for band in figures_of(finding)["region"].data["bands"]:
        x, lower, upper = np.array(band["points"]).T
        rows = (x[0] - 1e-9 <= mu) & (mu <= x[-1] + 1e-9)
        at_points = nu[np.searchsorted(mu, x - 1e-9)].T
        inside = (lower - 1e-6 <= at_points) & (at_points <= upper + 1e-6)
        covered[rows] |= inside.all(axis=1)
    assert (covered == (pvalue >= 0.05)).all()


@pytest.mark.parametrize("kind", figures.FIGURE_KINDS)
def test_every_kind_draws_with_markup_as_text(kind):
    svg = drawn(full_of_markup(), kind)
    assert any(MARKUP.split()[0] in text for text in texts(svg))
    assert {node.tag.split("}")[1] for node in svg.iter()} <= {
        *("svg", "g", "rect", "path", "line", "text", "tspan")
    }
    assert not any("NaN" in path or "undefined" in path for path in filter(None, paths(svg)))


def test_lines_of_a_label_have_their_own_place():
    svg = drawn(found(labels=("word " * 20 + "\x00دواء", "b", "c")), "forest")
    label = next(text for text in svg.findall(".//{*}text") if "word" in "".join(text.itertext()))
    assert [line.get("y") for line in label][:3] == [None, "14", "28"]


@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_formats(tmp_path, suffix, start):
    figures.save_figure(found(), "forest", path := tmp_path / "new" / f"a.{suffix}")
    assert path.read_bytes().startswith(start)


def test_a_vega_lite_chart(tmp_path):
    encoding = {"x": {"field": "name", "type": "nominal"}}
    spec = {"data": {"values": [{"name": "Peto"}]}, "mark": "point", "encoding": encoding}
    figures.save_chart(spec, tmp_path / "a.svg")
    assert "Peto" in texts(ElementTree.parse(tmp_path / "a.svg"))


@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [
        ("region", "a.svg", "search=grid"),
        ("cumulative", "a.svg", "setting cumulative"),
        ("pie", "a.svg", "Unknown figure 'pie'"),
        ("forest", "a.jpg", r"\.svg, \.png, \.pdf, \.tiff or \.eps"),
        ("forest", "taken/a.svg", "Cannot write"),
    ],
)
def test_refusals(tmp_path, kind, name, message):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match=message):
        figures.save_figure(found(), kind, tmp_path / name)


def test_available_kinds():
    assert figures.available_kinds(found()) == ["forest", "bound", "pvalue"]
    assert figures.available_kinds(full_of_markup()) == list(figures.FIGURE_KINDS)
    assert figures.available_kinds(invalid()) == []


@given(
    st.sets(
        st.sampled_from(["../..", "a", "A", "a/", "CON", "", "-f", "研究", "x" * 999]) | st.text()
    )
)
def test_file_stems_are_safe_and_distinct(names):
    stems = {figures.file_stem(renamed(found(), review=name)).lower() for name in names}
    assert len(stems) == len(names)
    assert all(re.fullmatch(r"[a-z0-9_][a-z0-9_-]{11,80}", stem) for stem in stems)


def test_a_notebook_gets_text_and_an_image_but_no_script():
    html = finding_html(full_of_markup())
    assert "script>" not in html
    assert html.count("<img") == 1
    assert "&lt;/script&gt;" in html
    assert b"Exact, rate ratio" in base64.b64decode(re.search('base64,([^"]+)', html)[1])
    assert "more events than patients" in finding_html(invalid())
