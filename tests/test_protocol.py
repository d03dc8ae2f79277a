"""The analysis that a review's protocol states: its method, its exclusions and its margin."""

import math
from xml.etree import ElementTree

import pandas as pd
import pytest

import xrrmeta
from tests.support import columns, read_rows, run, shared
from xrrmeta._reading.dispatch import read_files
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.classical.findings import classical_findings, with_subgroup_tests
from xrrmeta._statistics.finding import families

SHEET = """\
study,events_treated,n_treated,events_control,n_control,Risk of bias
Lee 2001,9,300,1,298,High
Kim 2004,12,410,5,405,low
Diaz 2009,3,140,4,142,low
Roy 2012,5,90,1,88,high
"""
TABLE = [tuple(map(int, line.split(",")[1:5])) for line in SHEET.splitlines()[1:]]
QUICK = {"step": 0.01, "replicates": 500}


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "trials.csv").write_text(SHEET)
    return tmp_path / "trials.csv"


def limits(row):
    return row.ratio, row.ratio_low, row.ratio_high, row.pvalue


def flat(result):
    return " ".join(str(result).split())


def test_the_primary_method_leads_the_words_and_not_the_released_columns():
    result = xrrmeta.exact_meta(*columns(TABLE), primary="mh rr", **QUICK)
    assert result == xrrmeta.exact_meta(*columns(TABLE), **QUICK)
    assert (
        "= The risk is higher in the treated arm than in the control arm: risk ratio 2.62"
        in flat(result)
    )
    methods = result._repr_html_().partition("<h3>Methods</h3>")[2]
    assert "We pooled 4 studies, estimating the risk ratio by the Mantel-Haenszel method" in methods
    assert "As a sensitivity analysis, we repeated this by exact random-effects" in methods


@pytest.mark.parametrize(
    ("primary", "table", "reason"),
    [("As published", TABLE, "does not establish"), ("REML-HK", TABLE[:1], "needs two studies")],
)
def test_a_primary_method_without_a_result_gives_way_and_says_so(primary, table, reason):
    text = flat(xrrmeta.exact_meta(*columns(table), primary=primary, **QUICK))
    assert f"({primary}) gives no result here, so the exact one leads" in text
    assert reason in text


@pytest.mark.parametrize("selectors", [["risk of bias=HIGH"], ["lee 2001", "Roy  2012"]])
def test_excluded_studies_are_left_out_of_everything_and_listed(sheet, selectors):
    with pytest.warns(xrrmeta.InputWarning, match="(?s)'Lee 2001' is excluded.*'Roy 2012' is"):
        [result] = xrrmeta.analyze(sheet, exclude=selectors, leave_one_out=True, **QUICK)
    rest = xrrmeta.exact_meta(*columns(TABLE[1:3]), **QUICK)
    assert limits(result) == limits(rest)
    assert result.comparators.estimate.tolist() == rest.comparators.estimate.tolist()
    assert result.sensitivity.label.tolist() == ["Kim 2004", "Diaz 2009"]
    assert "'Lee 2001' is excluded" in flat(result)


def test_each_selector_of_without_gives_a_sensitivity_analysis(sheet, tmp_path):
    flags = "--without", "Risk of bias=high", "--without", "Kim 2004", "--margin", "1.3"
    run("xrrmeta", "analyze", sheet, *flags, "--report", tmp_path / "out")
    rows = pd.read_csv(tmp_path / "out" / "sensitivity.csv")
    assert rows[["kind", "label"]].values.tolist() == [["without", it] for it in flags[1:4:2]]
    expected = limits(xrrmeta.exact_meta(*columns(TABLE[1:3])))
    assert limits(rows.iloc[0]) == pytest.approx(expected)
    [summary] = read_rows(tmp_path / "out" / "summary.csv")
    assert summary["studies"] == "4"
    assert float(summary["margin_pvalue"]) == xrrmeta.pvalue(*columns(TABLE), mu=1.3 / 2.3)


@pytest.mark.parametrize("setting", ["exclude", "without"])
@pytest.mark.parametrize(
    ("selector", "listed"),
    [
        ("Lee", "The studies are 'Lee 2001', 'Kim 2004', 'Diaz 2009', 'Roy 2012'"),
        ("risk of bias=unclear", "Column 'Risk of bias' holds 'High', 'low', 'high'"),
        ("bias=high", "The columns are 'study', 'year', 'Risk of bias'"),
    ],
)
def test_a_selector_that_matches_nothing_lists_what_there_is(sheet, setting, selector, listed):
    with pytest.raises(xrrmeta.InputError, match=f"`{setting}` names '{selector}'.* {listed}"):
        xrrmeta.analyze(sheet, **{setting: selector})


def test_a_selector_needs_to_match_in_only_one_file_of_a_run(sheet, tmp_path):
    (tmp_path / "other.csv").write_text(SHEET.replace("Lee", "Ito"))
    inputs = sheet, tmp_path / "other.csv"
    run("xrrmeta", "analyze", *inputs, "--exclude", "Ito 2001", "--report", tmp_path / "out")
    rows = read_rows(tmp_path / "out" / "summary.csv")
    assert {row["review"]: row["studies"] for row in rows} == {"trials": "4", "other": "3"}
    words = "analyze", *inputs, "--exclude", "Eto 2001", "--report", tmp_path / "out"
    assert "'Ito 2001'" in run("xrrmeta", *words, status=2).stderr
    assert read_rows(tmp_path / "out" / "summary.csv") == rows


def repeated(path, **settings):
    """Each analysis of a file with the review's own result, and its test of subgroups."""
    chosen = AnalysisSettings(subgroups=True, primary="As published", **settings)
    analyses = [it for reading in read_files(path, chosen) for it in reading.analyses]
    for family in families(analyses):
        first, *rest = classical_findings([family], chosen)
        first = first if family[0].subgroup else with_subgroup_tests(first, rest)
        yield from zip(family, (first, *rest), strict=True)


def test_subtotals_and_subgroup_tests_are_those_that_revman_stored():
    subtotals = tests = 0
    for name in ("antibiotics-for-sore-throat.rm5", "Fleiss1993.rm5"):
        path = shared(f"data/formats/{name}")
        ours = {(it.analysis, it.subgroup): found.published for it, found in repeated([path])}
        for outcome in ElementTree.parse(path).iter("DICH_OUTCOME"):
            number = ".".join(str(int(part)) for part in outcome.get("ID")[4:].split("."))
            groups = [it for it in outcome.iter("DICH_SUBGROUP") if it.get("ESTIMABLE") == "YES"]
            for group in groups:
                stored = [float(group.get(it)) for it in ("EFFECT_SIZE", "CI_START", "CI_END")]
                subtotal = ours[number, " ".join(group.findtext("NAME").split())]
                assert subtotal[2:5] == pytest.approx(stored, rel=1e-6)
                subtotals += 1
            if len(groups) > 1 and (number, "") in ours:
                stored = float(outcome.get("P_Q"))
                assert ours[number, ""].subgroup_pvalue == pytest.approx(stored, rel=1e-4)
                tests += 1
    assert subtotals > tests > 0


def test_a_data_packages_subtotals_are_its_stored_ones():
    files = sorted(shared("data/formats").glob("CD016297-*"))
    parts = [(it, found) for it, found in repeated(files) if it.subgroup and it.published.stored]
    assert parts
    for analysis, found in parts:
        assert found.published[2:5] == pytest.approx(analysis.published.stored, rel=1e-3)


def test_subgroups_take_the_method_of_their_overall_result():
    files = sorted(shared("data/cochrane").glob("CD004925*")) + sorted(
        shared("data/cochrane").glob("CD004736*")
    )
    found = {
        (it.review[:8], it.analysis, it.subgroup): it_found.published
        for it, it_found in repeated(files)
    }
    assert found["CD004925", "1.2", ""].subgroup_pvalue == pytest.approx(0.60, abs=0.005)
    for (review, analysis, _), method in found.items():
        if overall := found.get((review, analysis, "")):
            assert method is None or method.description == overall.description


def test_the_reviews_method_is_still_known_after_an_exclusion():
    files = sorted(shared("data/cochrane").glob("CD004925*"))
    [(whole, before)] = [
        it for it in repeated(files) if (it[0].analysis, it[0].subgroup) == ("1.2", "")
    ]
    reduced = repeated(files, exclude=[whole.studies[0].label])
    [after] = [it for analysis, it in reduced if analysis.id == whole.id]
    assert after.published.description == before.published.description
    assert not math.isclose(after.published.estimate, before.published.estimate)
    assert not after.warnings


def test_a_column_that_a_setting_names_is_not_called_unused(sheet):
    def notes(**settings):
        return next(read_files([sheet], AnalysisSettings(**settings))).notes

    assert "Not used: 'Risk of bias'." in notes()
    for settings in ({"without": "risk of bias=high"}, {"subgroup_by": "Risk of bias"}):
        assert not any("Not used" in note for note in notes(**settings))
