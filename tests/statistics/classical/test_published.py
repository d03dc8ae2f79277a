"""A review's own analysis: RevMan's stored results, and each of its rules by itself."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.support import read_rows, shared
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._records import Analysis, Published, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.classical.findings import classical_findings
from xrrmeta._statistics.finding import families

SETTINGS = AnalysisSettings(subgroups=True)
TABLE = [(3, 40, 9, 42), (12, 90, 5, 88), (1, 25, 6, 30)]
Z = 1.959963984540054


def found(table, measure, method="MH", estimator="", **more):
    studies = tuple(Study(str(at), *row) for at, row in enumerate(table))
    stated = Published(measure, method, estimator, **more)
    analysis = Analysis(review="r", analysis="1", studies=studies, published=stated)
    return classical_findings([[analysis]], SETTINGS)[0]


def numbers(*arguments, **more):
    own = found(*arguments, **more).published
    return pytest.approx((own.estimate, own.ci_low, own.ci_high), rel=1e-9)


def in_file(path):
    analyses = [
        analysis
        for reading in read_files(find_files([path]), SETTINGS)
        for analysis in reading.analyses
    ]
    return list(zip(analyses, classical_findings(list(families(analyses)), SETTINGS), strict=True))


def stored_in_rm5(path):
    for outcome in ElementTree.parse(path).iter("DICH_OUTCOME"):
        parts = list(outcome.iter("DICH_SUBGROUP")) if outcome.get("TOTALS") != "NO" else []
        for part in [outcome] * (outcome.get("TOTALS") == "YES") + parts:
            if part.get("ESTIMABLE") == "YES":
                yield [float(part.get(name)) for name in ("EFFECT_SIZE", "CI_START", "CI_END")]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("CD016297-data-rows.csv", 171),
        ("antibiotics-for-sore-throat.rm5", 41),
        ("Fleiss1993.rm5", 1),
        ("Fleiss1993.zip", 1),
        ("Fleiss1993_CR.csv", 1),
    ],
)
def test_every_stored_result_follows_from_the_counts(name, count):
    pairs = in_file(shared(f"data/formats/{name}"))
    stored = [(a.published.stored, own) for a, own in pairs if a.published and a.published.stored]
    assert len(stored) == count
    for numbers, own in stored:
        assert own.published[2:5] == pytest.approx(numbers, abs=1e-4)
        assert not own.warnings


def test_the_reader_passes_over_no_stored_result():
    path = shared("data/formats/antibiotics-for-sore-throat.rm5")
    ours = np.array([own.published[2:5] for _, own in in_file(path) if own.published])
    stored = list(stored_in_rm5(path))
    assert len(stored) > 30
    assert all(np.abs(ours - numbers).max(1).min() < 1e-4 for numbers in stored)
    ours = np.array(
        [
            own.published[2:5]
            for _, own in in_file(path.with_name("CD016297-data-rows.csv"))
            if own.published
        ]
    )
    rows = read_rows(path.with_name("CD016297-overall-estimates-and-settings.csv"))
    binary = [
        row
        for row in rows
        if row["Data type"] == "Dichotomous" and row["CI start"] and float(row["Mean"])
    ]
    assert len(binary) > 30
    for row in binary:
        assert (
            np.abs(ours - [float(row[name]) for name in ("Mean", "CI start", "CI end")])
            .max(1)
            .min()
            < 1e-4
        )


@pytest.mark.parametrize("method", ["MH", "IV"])
@pytest.mark.parametrize("estimator", ["", "DL"])
def test_which_studies_are_left_out(method, estimator):
    def moves(measure, extra):
        return found([*TABLE, extra], measure, method, estimator).published[2:5] != numbers(
            TABLE, measure, method, estimator
        )

    none, everyone = (0, 50, 0, 60), (20, 20, 25, 25)
    measures = ("odds ratio", "risk ratio", "risk difference")
    assert [moves(measure, none) for measure in measures] == [False, False, True]
    assert [moves(measure, everyone) for measure in measures] == [False, True, True]


@pytest.mark.parametrize("method", ["MH", "IV"])
@pytest.mark.parametrize("measure", ["odds ratio", "risk ratio"])
@pytest.mark.parametrize(
    ("sparse", "corrected"),
    [((0, 30, 4, 31), (0.5, 31, 4.5, 32)), ((30, 30, 4, 31), (30.5, 31, 4.5, 32))],
)
def test_a_study_with_any_empty_cell_gets_a_half_in_each(method, measure, sparse, corrected):
    assert found([*TABLE, sparse], measure, method).published[2:5] == numbers(
        [*TABLE, corrected], measure, method
    )


@pytest.mark.parametrize("method", ["MH", "IV"])
def test_q_is_taken_around_the_methods_own_estimate(method):
    a, n1, c, n2 = np.array(TABLE, float).T
    y, w = np.log(a * n2 / (c * n1)), 1 / (1 / a - 1 / n1 + 1 / c - 1 / n2)
    centres = {
        "MH": math.log((a * n2 / (n1 + n2)).sum() / (c * n1 / (n1 + n2)).sum()),
        "IV": np.average(y, weights=w),
    }
    tau2 = ((w * (y - centres[method]) ** 2).sum() - 2) / (w.sum() - (w**2).sum() / w.sum())
    wide = 1 / (1 / w + tau2)
    expected = np.exp(np.average(y, weights=wide) + np.array([0, -Z, Z]) / math.sqrt(wide.sum()))
    assert tuple(expected) == numbers(TABLE, "risk ratio", method, "DL")


def test_a_risk_difference_corrects_its_variance_alone():
    a, n1, c, n2 = np.array(table := [*TABLE, (0, 50, 0, 60), (0, 20, 3, 22)], float).T
    weights, half = n1 * n2 / (n1 + n2), 0.5 * (a * c == 0)
    estimate = np.average(a / n1 - c / n2, weights=weights)
    a, c, n1, n2 = a + half, c + half, n1 + 2 * half, n2 + 2 * half
    terms = (a * (n1 - a) * n2**3 + c * (n2 - c) * n1**3) / (n1 * n2 * (n1 + n2) ** 2)
    margin = Z * math.sqrt(terms.sum()) / weights.sum()
    assert (estimate, estimate - margin, estimate + margin) == numbers(table, "risk difference")
    margin = Z * math.sqrt(0.5 * 20.5 / 21**3 + 3.5 * 19.5 / 23**3)
    assert (-3 / 22, -3 / 22 - margin, -3 / 22 + margin) == numbers(table[-1:], "risk difference")


def test_the_reviews_own_level_is_used():
    usual, wide = (
        found(TABLE, "risk ratio", confidence_level=level).published for level in (0.95, 0.99)
    )
    assert math.log(wide.ci_high / wide.estimate) / math.log(
        usual.ci_high / usual.estimate
    ) == pytest.approx(2.5758293 / Z)


def test_a_stored_result_that_does_not_follow_is_said():
    ours = found(TABLE, "risk ratio").published[2:5]
    assert not found(TABLE, "risk ratio", stored=tuple(round(value, 2) for value in ours)).warnings
    [warning] = found(TABLE, "risk ratio", stored=(2.0, 1.0, 4.0)).warnings
    assert "stores a risk ratio of 2 (1 to 4)" in warning


@pytest.mark.parametrize("way", [("MH", ""), ("IV", ""), ("MH", "DL")])
def test_the_studies_weights_tell_the_method(way):
    stated = found(TABLE, "odds ratio", *way).published
    assert (
        found(TABLE, "odds ratio", "", weights=stated.weights).published.description
        == stated.description
    )
    assert found(TABLE, "odds ratio", "", weights=(1, 1, 98)).published is None
