"""The "Favours" labels and the judgements of the risk of bias in RevMan's files."""

from collections import Counter

import pytest

from tests.reading.helpers import DATA_ROWS, PACKAGE_SETTINGS, read_paths, zipped
from tests.support import shared

JUDGED = """Study,Domain (judgement): Blinding,Domain (support): Blinding,Domain (judgement): Other
A 2001,High risk,Open label,Not applicable
B 2002,Unclear risk,,Not applicable
"""


def first_analysis(path, **settings):
    return read_paths(path, **settings)[0].analyses[0]


@pytest.mark.parametrize("swap_arms", [False, True])
@pytest.mark.parametrize(
    ("file", "labels"),
    [
        ("antibiotics-for-sore-throat.rm5", ("Favours antibiotics", "Favours placebo")),
        ("CD016297-data-rows.csv", ("Favours Aβ-mAbs", "Favours placebo")),
    ],
)
def test_the_labels_follow_the_arms(file, labels, swap_arms):
    analysis = first_analysis(shared(f"data/formats/{file}"), swap_arms=swap_arms)
    assert analysis.favours == (labels[::-1] if swap_arms else labels)


def test_revman_5s_yes_and_no_are_low_and_high_risk():
    analysis = first_analysis(shared("data/formats/antibiotics-for-sore-throat.rm5"))
    judged = {study.label: dict(study.other_columns) for study in analysis.studies}
    first = analysis.bias_domains[0]
    assert (first, len(analysis.bias_domains)) == ("Random sequence generation (selection bias)", 6)
    assert (judged["Brink 1951"][first], judged["Chapple 1956"][first]) == (
        "Unclear risk",
        "Low risk",
    )
    assert judged["Brink 1951"]["Blinding (performance bias and detection bias)"] == "High risk"


def test_a_package_judges_each_result():
    [reading] = read_paths(shared("data/formats/CD016297-data-rows.csv"))
    studies = [study for analysis in reading.analyses for study in analysis.studies]
    overall = Counter(dict(study.other_columns).get("Overall bias") for study in studies)
    assert overall.keys() >= {"Low risk", "Some concerns"}
    assert not any("support" in heading for study in studies for heading, _ in study.other_columns)


@pytest.mark.parametrize("given", ["CD1.zip", "CD1-analysis-data/CD1-data-rows.csv"])
@pytest.mark.parametrize("judged", [JUDGED, "\0\1\2"])
def test_a_package_may_judge_each_study_in_a_file_that_it_can_do_without(tmp_path, given, judged):
    files = {
        "CD1-analysis-data/CD1-data-rows.csv": DATA_ROWS,
        "CD1-analysis-data/CD1-overall-estimates-and-settings.csv": PACKAGE_SETTINGS,
        "CD1-study-data/CD1-risk-of-bias.csv": judged,
    }
    (tmp_path / "CD1.zip").write_bytes(zipped(files))
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    analysis = first_analysis(tmp_path / given)
    cells = [cell for study in analysis.studies for cell in study.other_columns]
    expected = [("Blinding", "High risk"), ("Blinding", "Unclear risk")]
    assert (analysis.bias_domains, cells) == (
        (("Blinding",), expected) if judged == JUDGED else ((), [])
    )
