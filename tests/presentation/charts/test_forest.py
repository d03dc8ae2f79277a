"""What a forest plot says, and what the setting `forest` changes in it."""

import json
import re
from dataclasses import replace
from functools import cache

import pytest

import xrrmeta
from tests.presentation.findings import found, with_subgroups
from xrrmeta._cli.main import main
from xrrmeta._errors import InputError
from xrrmeta._presentation.charts.catalogue import figures_of
from xrrmeta._presentation.charts.files import figure_of
from xrrmeta._presentation.charts.typesetting import lines
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.forest import ForestSettings

SHEET = """study,year,events_treated,n_treated,events_control,n_control,Dose,Weight,Blinded
Trial 10,2001,3,100,1,100,20,heavy,Yes
Trial 9,1999,1,120,4,118,100,light,No
Trial 2,,2,50,2,50,,light,Yes
Trial 1,2005,0,50,1,50,5,heavy,No
"""
DOMINATED = ((400, 3000, 404, 3000), (3, 100, 0, 100), (2, 100, 1, 100))


@cache
def from_sheet(folder, **settings):
    (path := folder / "trials.csv").write_text(SHEET)
    return xrrmeta.analyze(path, step=0.02, replicates=400, **settings)[0]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sheet")


class Plot:
    def __init__(self, finding, **style):
        self.figure = figure_of(replace(finding, forest=ForestSettings.parse(style)), "forest")
        self.data = self.figure.data
        self.rows = [[*map(joined, row["cells"])] for row in self.data["rows"]]
        self.labels = [row[0] for row in self.rows]
        self.headings, self.notes = self.texts("heading"), " ".join(self.texts("note"))

    def texts(self, kind):
        return [
            joined(it["text"]) for it in self.data["head"] + self.data["foot"] if it["is"] == kind
        ]

    def row(self, label):
        return self.data["rows"][self.labels.index(label)]


def joined(text):
    return text if isinstance(text, str) else " ".join(text)


@pytest.mark.parametrize(
    ("sort", "order"),
    [("study", "1 2 9 10"), ("-year", "1 10 9 2"), ("dose", "1 10 9 2"), ("estimate", "1 9 2 10")],
)
def test_sorting(folder, sort, order):
    labels = Plot(from_sheet(folder)._finding, sort=sort).labels
    assert labels[:4] == [f"Trial {number}" for number in order.split()]


def test_columns_come_in_the_order_given_and_the_sheets_weight_is_not_ours(folder):
    plot = Plot(from_sheet(folder)._finding, columns="Weight,plot,dose,weight", rows="studies")
    assert plot.headings == ["Study", "Weight", "Dose", "Weight (MH)"]
    assert plot.rows[1][:4] == ["Trial 9", "light", "", "100"]
    assert plot.rows[4:] == [["Exact, rate ratio", "", "", "", ""]]
    assert "weights are those of another method (MH)" in plot.figure.caption
    assert "n/N" not in plot.figure.caption


def test_a_column_takes_the_heading_that_it_is_given(folder):
    columns = "dose as Dose in mg,counts as Aspirin vs Placebo"
    plot = Plot(from_sheet(folder)._finding, columns=columns)
    assert plot.headings == ["Study", "Dose in mg", "Aspirin", "Placebo"]
    assert (plot.rows[0][:4], plot.figure.notices) == (["Trial 10", "20", "3/100", "1/100"], ())


def test_the_flag_reaches_the_report_and_the_files_and_nothing_is_computed_again(tmp_path, capsys):
    (tmp_path / "trials.csv").write_text(SHEET)
    command = [
        "analyze",
        str(tmp_path / "trials.csv"),
        "--step",
        "0.02",
        "--report",
        str(tmp_path / "out"),
    ]
    assert main(command) == 0
    stored = {path: path.read_bytes() for path in (tmp_path / "out/store").iterdir()}
    summary = (tmp_path / "out/summary.csv").read_bytes()
    forest = "title=Deaths, all causes,columns=Dose,estimate,limits=0.2,5,caption=false"
    assert main([*command, "--forest", forest, "--figures", str(tmp_path / "figures")]) == 0
    assert {path: path.read_bytes() for path in (tmp_path / "out/store").iterdir()} == stored
    assert (tmp_path / "out/summary.csv").read_bytes() == summary
    assert "<h3>Deaths, all causes</h3>" in (tmp_path / "out/report.html").read_text("utf-8")
    forest, curve = (
        next(tmp_path.glob(f"figures/*-{kind}.svg")).read_text("utf-8")
        for kind in ("forest", "pvalue")
    )
    assert {"Deaths, all causes", "Dose", "0.2", "5"} <= set(re.findall(">([^<]+)<", forest))
    assert "Squares" not in forest
    assert "Deaths" not in curve

    assert main([*command, "--forest", "columns=Doze"]) == 2
    assert "other columns are 'Dose', 'Weight', 'Blinded'" in capsys.readouterr().err


def test_keywords_outrank_the_setting(folder, tmp_path):
    (path := tmp_path / "trials.csv").write_text(SHEET)
    [result] = xrrmeta.analyze(
        path, step=0.02, forest={"title": "One", "favours": {"left": "Less"}}
    )
    result.save_figure(tmp_path / "a.svg", title="Two")
    texts = set(re.findall(">([^<]+)<", (tmp_path / "a.svg").read_text("utf-8")))
    assert texts & {"One", "Two", "Less"} == {"Two", "Less"}
    with pytest.raises(InputError, match="'Age', which is no column"):
        result.save_figure(tmp_path / "b.svg", sort="-Age")
    with pytest.raises(InputError, match="Did you mean 'greyscale'"):
        result.save_figure(tmp_path / "b.svg", grayscale=True)


@pytest.mark.parametrize(
    ("forest", "message"),
    [
        ({"widht": 100}, "did you mean 'width'"),
        ({"width": 7}, "'forest.width' is 7"),
        ({"limits": "2,10"}, "no effect between them"),
        ({"limits": [0, 5]}, "ratios above 0"),
        ({"limits": "0.1"}, "two numbers"),
        ({"favours": "a,b,c"}, "two labels"),
        ({"rows": "study"}, "should be 'studies'"),
        ({"columns": "[1,"}, "forest.columns"),
    ],
)
def test_a_bad_key_is_named(forest, message):
    with pytest.raises(InputError, match=message):
        AnalysisSettings.parse({"forest": forest})


def test_the_setting_survives_the_workflows_json():
    settings = AnalysisSettings.parse(
        {"forest": {"favours": "a, b; c", "rows": "", "title": "false"}}
    )
    again = AnalysisSettings.parse(json.loads(settings.model_dump_json(exclude_defaults=True)))
    assert (again.forest.favours, again.forest.rows, again.forest.title) == (
        ["a, b", "c"],
        [],
        False,
    )


def test_what_cannot_be_followed_is_told():
    notices = " ".join(
        Plot(found(), width=60, limits="-0.1,0.1", columns="counts,risk_of_bias").figure.notices
    )
    assert all(words in notices for words in ("fit only with", "do not suit", "risk_of_bias"))
    assert Plot(found(), width=180).figure.notices == ()


def test_a_long_compound_breaks_at_its_hyphen():
    assert lines("Low-molecular-weight heparin", 100) == ("Low-molecular-", "weight heparin")


def test_a_primary_method_gives_the_studies_the_weights_and_the_subtotals():
    overall, *parts = with_subgroups(primary="As published")
    plot = Plot(overall)
    assert plot.headings[-2:] == ["Risk ratio (95% CI)", "Weight"]
    # 3/100 against 9/100, whose weight is 9·100/200 of the sum of such terms, 15.52.
    assert plot.rows[1][-2:] == ["0.33 (0.093 to 1.20)", "29.0%"]
    subtotals = [row for row in plot.rows if row[0] == "Subtotal"]
    for row, part in zip(subtotals, parts, strict=True):
        assert row[-2].startswith(f"{part.primary.comparator.estimate:.2f} (")
    assert [row[-1] for row in subtotals] == ["70.7%", "29.3%"]
    assert f"Exact, any heterogeneity: odds ratio {overall.interval.ratios[0]:.2f}" in plot.notes
    assert not any(row["role"] == "exact" for row in plot.data["rows"])


def test_the_review_preset_has_three_lines_on_one_measure_and_the_margin():
    finding = found(preset="review", margin=2, replicates=400)
    plot = Plot(finding)
    three = ["One common effect", "Typical heterogeneity", "Any heterogeneity"]
    assert ["bold" in plot.row(label) for label in three] == [False, True, False]
    assert plot.texts("title")[0].startswith("Odds ratio (log scale)")
    assert "MH-RR: risk ratio" in plot.notes
    assert "MH-RR: the Mantel-Haenszel method" in plot.figure.caption
    assert not any("MH-RR" in label for label in plot.labels)
    assert not any(row[-1] for row in plot.rows if row[0] in three)
    assert re.search(r"τ = \S+ \(95% CI \S+ or more\)", plot.notes)
    limited = Plot(finding, limits="0.25,4")
    assert [it["at"] for it in limited.data["guides"]] == [0.5, 0.75]
    assert limited.texts("margin") == ["Margin 2"]
    captions = {kind: figure.caption for kind, figure in figures_of(finding).items()}
    assert "averaged over typical heterogeneity" in captions["pvalue"]
    assert "No prior is used" in captions["bound"]


def test_equal_weights_get_a_weighted_row_a_caution_and_no_column_of_weights():
    plot = Plot(found(DOMINATED, replicates=400), rows="studies")
    weighted = plot.rows[plot.labels.index("Weighted (Mantel-Haenszel), rate ratio")]
    assert weighted[-1].startswith("1.00 (")
    assert "Studies weighed alike (weighted: 1.00)" in plot.notes
    assert not any(
        "Weight" in heading for heading in Plot(found(DOMINATED, replicates=400)).headings
    )


def test_a_risk_difference_has_a_linear_axis():
    plot = Plot(found(primary="MH-RD"), limits="-0.1,0.1")
    assert plot.row("Trial 1")["at"] == pytest.approx((0.03 + 0.1) / 0.2)
    assert {"−0.1", "0", "0.1"} <= set(plot.texts("tick"))
    assert plot.texts("title") == ["Risk difference, treated less control"]


def test_each_column_of_subgroups_has_its_block_and_its_test(folder):
    result = from_sheet(folder, subgroup_by=("Blinded", "Weight"), primary="MH-RR")
    plot = Plot(result._finding)
    outline = [it.partition(": p")[0] for it in plot.labels if re.match("Blinded|Weight:|Test", it)]
    assert outline == [
        *("Blinded: Yes", "Blinded: No", "Test of subgroup differences by Blinded"),
        *("Weight: heavy", "Weight: light", "Test of subgroup differences by Weight"),
    ]
    assert plot.labels.count("Trial 9") == 2
    assert "In no subgroup" not in plot.labels
