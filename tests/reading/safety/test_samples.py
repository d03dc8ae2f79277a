"""Made-up submissions in the shapes that sponsors use, each with its right counts."""

from pathlib import Path

import pytest

from tests.reading.helpers import read_paths, reasons
from tests.reading.safety.made_up import terms

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("folder", "pneumonia", "told"),
    [
        ("second_period", [(10, 100, 1, 100)], "Only period 1 is used"),
        ("extension", [(10, 100, 1, 100)], "Only period 1 is used"),
        ("rollover", [(8, 100, 1, 100)], "a patient counts only in the first"),
        ("pooled_studies", [(63, 900, 21, 300), (1, 300, 3, 900)], ""),
        ("other_subject_dataset", [(5, 100, 1, 100)], "neither ADSL nor ADAE"),
        ("planned_arm_only", [(3, 100, 1, 100)], "so the planned one is used"),
        ("dataset_json", [(3, 100, 0, 100)], ""),
    ],
)
def test_each_submission_gives_its_right_counts(folder, pneumonia, told):
    (reading,) = read_paths(SAMPLES / folder, treated_arms="Drug", control_arms="Placebo")
    assert terms(reading)["Pneumonia"] == pneumonia
    assert told in " ".join(problem.reason for problem in reading.problems)


def test_a_second_course_is_not_added_to_the_first():
    arms = {"treated_arms": "*zorumab*", "control_arms": "control*"}
    (reading,) = read_paths(SAMPLES / "second_course.json", **arms)
    assert terms(reading)["Colitis"] == [(20, 200, 5, 100)]
    assert "second course" in reasons(reading, "warning").lower()
