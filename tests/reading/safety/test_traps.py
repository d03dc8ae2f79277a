"""What real registry records hold, and what each case must give."""

import pytest

from tests.reading.helpers import reasons
from tests.reading.safety.made_up import ANY_SERIOUS, DEATHS, events_module, record, screen, terms

SECOND = "NCT00000002"


def test_a_table_with_a_threshold_is_left_out_and_an_unlisted_serious_term_is_zero(tmp_path):
    whole = record(serious={"Stroke": [2, 1]}, other={"Rash": [5, 3]})
    cut = record(SECOND, other={"Rash": [9, 8], "Cough": [7, 1]}, threshold="5")
    reading = screen(tmp_path, whole, cut, adverse_events="all")
    found = terms(reading)
    assert found["Stroke"] == [(2, 100, 1, 90), (0, 100, 0, 90)]
    assert found["Rash (non-serious)"] == [(5, 100, 3, 90)]
    assert found["Any non-serious adverse event"] == [(5, 100, 3, 90)]
    assert "Cough (non-serious)" not in found
    assert f"{SECOND}: Its non-serious events are left out" in reasons(reading, "warning")
    assert "threshold of 5%" in reasons(reading, "warning")


@pytest.mark.parametrize(
    ("threshold", "used"),
    [("0.0", True), (0, True), ("0%", True), ("0.05", False), (None, False), ("some", False)],
)
def test_only_a_threshold_of_zero_lets_other_events_in(tmp_path, threshold, used):
    content = record(other={"Rash": [5, 3]}, threshold=threshold)
    assert ("Rash" in terms(screen(tmp_path, content, adverse_events="other"))) == used


def test_matching_arms_are_summed_and_the_rest_reported(tmp_path):
    arms = {"Drug 1 mg": 10, "Rival": 20, "Drug 2 mg": 30, "Placebo": 40}
    reading = screen(tmp_path, record(arms=arms, serious={"Sepsis": [1, 2, 3, 4]}))
    assert terms(reading)["Sepsis"] == [(4, 40, 4, 40)]
    assert "Not used: Rival (n = 20)." in reading.notes[0]


@pytest.mark.parametrize(
    ("design", "reason"),
    [
        ({"arms": {"Drug": 10}}, "one group"),
        ({"arms": {}, "serious": {}}, "no adverse-event results"),
        ({"interventionModel": "CROSSOVER"}, "crossover"),
        ({"allocation": "NON_RANDOMIZED"}, "not randomised"),
        ({"allocation": ""}, "does not say that it was randomised"),
        ({"arms": {"Drug": 0, "Placebo": 5}, "serious": {}}, "no patients at risk"),
    ],
)
def test_an_unfit_trial_is_left_out_and_reported(tmp_path, design, reason):
    reading = screen(tmp_path, record(), record(SECOND, **design))
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert reasons(reading, "left_out").startswith(f"{SECOND} is left out: ")
    assert reason in reasons(reading, "left_out")


def test_the_two_tables_are_never_added_nor_terms_into_an_organ_class(tmp_path):
    content = record(serious={"Fall": [2, 1], "Pain": [1, 1]}, other={"Fall": [5, 3]})
    assert terms(screen(tmp_path, content, adverse_events="all")) == {
        ANY_SERIOUS: [(2, 100, 1, 90)],
        "Any non-serious adverse event": [(5, 100, 3, 90)],
        DEATHS: [(0, 100, 1, 90)],
        "Fall": [(2, 100, 1, 90)],
        "Pain": [(1, 100, 1, 90)],
        "Fall (non-serious)": [(5, 100, 3, 90)],
    }


def test_a_term_listed_twice_is_not_added(tmp_path):
    reading = screen(tmp_path, record(serious=[("Fall", [2, 1]), ("FALL", [1, 3])]))
    assert terms(reading)["Fall"] == [(2, 100, 3, 90)]
    assert "lists this term 2 times" in reasons(reading, "warning")


def test_a_terms_own_denominator_is_used(tmp_path):
    found = terms(screen(tmp_path, record(serious={"Prostatitis": [(2, 55), (1, 48)]})))
    assert found["Prostatitis"] == [(2, 55, 1, 48)]
    assert found[ANY_SERIOUS] == [(2, 100, 1, 90)]


def test_absent_deaths_are_missing_and_not_zero(tmp_path):
    silent = record(SECOND)
    for group in events_module(silent)["eventGroups"]:
        del group["deathsNumAffected"], group["deathsNumAtRisk"]
    reading = screen(tmp_path, record(), silent)
    assert terms(reading)[DEATHS] == [(0, 100, 1, 90)]
    assert len(terms(reading)["Sepsis"]) == 2
    assert SECOND in reasons(reading, "left_out")


def test_more_at_risk_than_enrolled_is_used_with_a_warning(tmp_path):
    reading = screen(tmp_path, record(arms={"Drug": 100, "Placebo": 90, "Rival": 9}, enrolled=190))
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert "at risk (199) than enrolled (190)" in reasons(reading, "warning")


def test_a_trial_whose_chosen_arms_exceed_its_enrolment_is_left_out(tmp_path):
    reading = screen(tmp_path, record(enrolled=189))
    assert not reading.analyses
    assert "more patients (190) than it enrolled (189)" in reasons(reading, "left_out")


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Renal failure", " RENAL  Failure", True),
        ("Diarrhoea", "Diarrhea", True),
        ("Gastro-oesophageal reflux", "Gastroesophageal reflux", True),
        ("Tumour haemorrhage", "Tumor hemorrhage", True),
        ("Localised oedema", "Localized edema", True),
        ("Hypokalaemia", "Hyperkalaemia", False),
        ("Cancer HER2-", "Cancer HER2", False),
        ("Type 1 diabetes", "Type 2 diabetes", False),
    ],
)
def test_spellings_of_one_term_are_one_analysis(tmp_path, first, second, same):
    records = record(serious={first: [1, 0]}), record(SECOND, serious={second: [2, 0]})
    listed = screen(tmp_path, *records).analyses[2:]
    events = sorted([row[0] for row in analysis.table] for analysis in listed)
    assert events == ([[1, 2]] if same else [[0, 2], [1, 0]])


def test_a_term_with_the_name_of_a_total_stays_apart(tmp_path):
    found = terms(screen(tmp_path, record(serious={DEATHS: [7, 7]})))
    assert (found[DEATHS], found[f"{DEATHS} (as listed)"]) == ([(0, 100, 1, 90)], [(7, 100, 7, 90)])


def test_events_are_never_taken_for_patients(tmp_path):
    content = record(serious={"Fall": [2, 1], "Pain": [3, 3]})
    fall, pain = (event["stats"][0] for event in events_module(content)["seriousEvents"])
    fall["numEvents"] = pain["numEvents"] = 9
    del pain["numAffected"]
    found = terms(screen(tmp_path, content))
    assert found["Fall"] == [(2, 100, 1, 90)]
    assert "Pain" not in found


@pytest.mark.parametrize("affected", [4, None])
def test_a_record_without_its_terms_gives_no_zeros(tmp_path, affected):
    bare = record(SECOND, serious={})
    events_module(bare)["eventGroups"][0]["seriousNumAffected"] = affected
    reading = screen(tmp_path, record(), bare)
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert f"{SECOND}: Its serious events are left out" in reasons(reading, "warning")


def test_a_trial_that_gives_no_row_is_not_counted_as_used(tmp_path):
    unassessed = record(SECOND, serious={})
    for group in events_module(unassessed)["eventGroups"]:
        group.update(seriousNumAtRisk=0, deathsNumAffected=None)
    reading = screen(tmp_path, record(), unassessed)
    assert reading.notes[-1] == "Trials: 1 used, 1 left out."
    assert "serious events, nobody on the treated side was at risk" in reasons(reading, "left_out")


@pytest.mark.parametrize("count", [-1, 1.5, "many", True, [1], 101])
def test_a_bad_count_spoils_its_own_term_alone(tmp_path, count):
    content = record(serious={"Fall": [1, 1], "Pain": [3, 2]})
    events_module(content)["seriousEvents"][0]["stats"][0]["numAffected"] = count
    reading = screen(tmp_path, content)
    (invalid,) = (analysis for analysis in reading.analyses if analysis.invalid_reason)
    assert invalid.analysis == "Fall"
    for part in ("NCT00000001", "0.json", "'Drug'", "numAffected", str(count)):
        assert part in invalid.invalid_reason
    assert terms(reading)["Pain"] == [(3, 100, 2, 90)]
