"""Which side each arm goes to."""

import pytest

from tests.reading.helpers import read_paths, reasons, refusal
from tests.reading.safety.made_up import record, screen, sides, terms
from xrrmeta._cli.main import main
from xrrmeta._errors import InputError
from xrrmeta._reading.sheets.offers import as_flags

DUMMY = {"Drug": 10, "Placebo to match drug": 20}
NO_PATTERNS = {"treated_arms": None, "control_arms": None}


def test_an_arm_that_matches_both_sides_is_never_guessed(tmp_path):
    reading = screen(tmp_path, record(arms=DUMMY), record("NCT2"), treated_arms="*drug*")
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert sides(reading)["Placebo to match drug"] == "both"
    assert "'Placebo to match drug' matches both sides" in reasons(reading, "left_out")


@pytest.mark.parametrize(
    "settled",
    [
        {"trial_arms": "nct00000001:control=placebo to match drug"},
        {"trial_arms": {"NCT00000001": {"treated": "Drug"}}},
        {"trial_arms": '{"NCT00000001": {"treated": ["Drug"], "control": ["*match*"]}}'},
        {"control_arms": ["placebo*", "Placebo to match drug"]},
    ],
)
def test_the_user_settles_it(tmp_path, settled):
    reading = screen(tmp_path, record(arms=DUMMY), treated_arms="*drug*", **settled)
    assert terms(reading)["Sepsis"] == [(1, 10, 1, 20)]


def test_a_placebo_on_the_treated_side_is_questioned(tmp_path):
    reading = screen(tmp_path, record(arms={"Drug": 10, "Drug placebo": 20, "Placebo": 30}))
    assert "'Drug placebo' counts as treated" in reasons(reading, "warning")


def test_a_group_that_sums_the_others_is_not_counted_again(tmp_path):
    arms = {"Drug 1": 10, "Drug 2": 20, "Drug total": 30, "Placebo": 40}
    reading = screen(tmp_path, record(arms=arms, serious={"Sepsis": [1, 2, 3, 4]}))
    assert terms(reading)["Sepsis"] == [(3, 30, 4, 40)]
    assert "sums the other arms" in reasons(reading, "warning")


@pytest.mark.parametrize(
    ("clause", "reason"),
    [
        ("NCT2:exclude", "`trial_arms` excludes it"),
        ("NCT2:treated=Drgu", "'Drgu', which is none of its arms"),
    ],
)
def test_one_trials_setting_leaves_the_others_alone(tmp_path, clause, reason):
    reading = screen(tmp_path, record(), record("NCT2", DUMMY), trial_arms=clause)
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert reason in reasons(reading, "left_out")


def test_a_mistyped_trial_or_clause_is_named(tmp_path):
    assert "'NCT7'" in reasons(screen(tmp_path, record(), trial_arms="NCT7:exclude"), "warning")
    with pytest.raises(InputError, match="TRIAL:treated=ARM"):
        read_paths(tmp_path, trial_arms="NCT7=Drug")


def test_trials_set_one_by_one_need_no_patterns(tmp_path):
    clauses = ["NCT00000001:treated=Placebo", "NCT00000001:control=Drug"]
    reading = screen(tmp_path, record(), trial_arms=clauses, **NO_PATTERNS)
    assert terms(reading)["Sepsis"] == [(1, 90, 1, 100)]


@pytest.mark.parametrize(
    ("trials", "treated", "control"),
    [
        ([["Zorbatinib", "Placebo"], ["5 mg ZORB", "Placebos", "Other"]], '"*zorb*"', '"placebo*"'),
        ([["Zorb high dose", "Matching placebo"]], '"*zorb*"', '"*placebo*"'),
        ([["A", "B"]], "TITLE", "TITLE"),
    ],
)
def test_with_no_patterns_it_refuses_and_suggests_them(tmp_path, trials, treated, control):
    records = [record(f"NCT{i}", dict.fromkeys(titles, 9)) for i, titles in enumerate(trials)]
    reason = refusal(screen(tmp_path, *records, **NO_PATTERNS))
    assert reason.endswith(f"Try: --treated-arms {treated} --control-arms {control}")
    assert all(repr(title) in reason for titles in trials for title in titles)


def test_check_shows_each_trials_arms_before_any_term(tmp_path, capsys):
    screen(tmp_path, record(), record("NCT2", DUMMY), record("NCT3"))
    flags = ["--treated-arms", "*drug*", "--control-arms", "placebo*"]
    flags += ["--trial-arms", "NCT2:control=Placebo to match drug", "--trial-arms", "NCT3:exclude"]
    assert main(["check", str(tmp_path), *flags]) == 0
    assert [line.strip() for line in capsys.readouterr().out.splitlines()[1:5]] == [
        "NCT00000001. Treated: Drug (n = 100). Control: Placebo (n = 90).",
        "NCT2. Treated: Drug (n = 10). Control: Placebo to match drug (n = 20).",
        "NCT3 is left out: `trial_arms` excludes it. Arms: Drug (n = 100); Placebo (n = 90).",
        "Trials: 2 used, 1 left out.",
    ]
    assert main(["check", str(tmp_path)]) == 2


def test_a_sheets_offer_has_double_quotes_on_windows(monkeypatch):
    monkeypatch.setattr("platform.system", lambda: "Windows")
    option = {"treated_arms": ["Mother's milk"], "columns": {"arm": 'The "arm"', "n": "N"}}
    assert as_flags(option) == """--treated-arms "Mother's milk" --columns "arm=The ""arm"",n=N\""""
