"""ADSL with ADAE."""

from datetime import date

import pandas as pd
import pytest

from tests.reading.helpers import cells, read_paths, reasons, workbook
from tests.reading.safety.made_up import (
    ANY_SERIOUS,
    ARMS,
    DEATHS,
    WRITERS,
    adae,
    adsl,
    record,
    save,
    screen,
    terms,
)

SERIOUS = {ANY_SERIOUS: [(1, 3, 1, 2)], DEATHS: [(1, 3, 0, 2)], "Sepsis": [(1, 3, 1, 2)]}
FRACTIONS = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]


def with_dates(convert):
    frame = adsl()
    for name in ("TRTSDT", "TRTEDT"):
        frame[name] = [convert(date.fromisoformat(day)) if day else None for day in frame[name]]
    return frame


@pytest.mark.parametrize("form", WRITERS)
def test_a_safety_patient_counts_once_for_an_emergent_term(tmp_path, form):
    reading = screen(save(tmp_path, form))
    assert terms(reading) == SERIOUS
    assert reading.analyses[-1].organ_class == "General"
    assert not reading.problems


def test_patient_level_data_give_other_events_and_all_together(tmp_path):
    other, both = (terms(screen(save(tmp_path), adverse_events=kind)) for kind in ("other", "all"))
    assert (other["Sepsis"], other["Rash"]) == ([(2, 3, 0, 2)], [(0, 3, 1, 2)])
    assert (both["Sepsis"], both["Any adverse event"]) == ([(2, 3, 1, 2)], [(2, 3, 2, 2)])


@pytest.mark.parametrize(
    ("form", "patients"),
    [
        ("csv", adsl()),
        ("csv", with_dates(lambda day: day.strftime("%d%b%Y"))),
        ("csv", adsl().assign(TRTDURD=[365, 10, 1, 100, 50, None], TRTEDT="")),
        ("csv", with_dates(lambda day: day.strftime("%Y/%m/%d")).assign(USUBJID=FRACTIONS)),
        ("parquet", with_dates(lambda day: day)),
        ("xpt", with_dates(lambda day: day)),
        ("xpt", with_dates(lambda day: (day - date(1960, 1, 1)).days)),
    ],
)
def test_person_time_is_years_of_exposure(tmp_path, form, patients):
    reading = screen(save(tmp_path, form, adsl=patients), person_time=True)
    assert terms(reading)["Sepsis"] == [pytest.approx((1, 376 / 365.25, 1, 150 / 365.25))]
    assert all(analysis.person_time for analysis in reading.analyses)


def test_many_studies_come_in_their_own_files_or_pooled(tmp_path):
    pooled = {"patients": pd.concat([adsl("S2"), adsl("S3")[1:]])}
    pooled["events"] = pd.concat([adae("S2")[5:6], adae("S3")[3:]])
    found = terms(screen(save(tmp_path, **pooled)))
    assert found["Sepsis"] == [(1, 3, 1, 2), (0, 3, 0, 2), (0, 2, 1, 2)]


def test_a_study_given_in_two_formats_counts_once(tmp_path):
    assert terms(screen(save(save(tmp_path), "xpt"))) == SERIOUS


def test_both_datasets_may_be_sheets_below_a_title(tmp_path):
    sheets = {
        name: [["Study S1"], *cells(frame.to_csv(index=False))]
        for name, frame in (("ADSL", adsl()), ("ADAE", adae()))
    }
    (tmp_path / "adsl_adae.xlsx").write_bytes(workbook(sheets))
    assert terms(screen(tmp_path)) == SERIOUS


def test_the_studys_other_datasets_are_skipped(tmp_path):
    others = {"adaette": adae().assign(PARAMCD="TTAE", AEDECOD="Other")}
    others |= {"ae": adae().drop(columns="TRTEMFL"), "adlb": adsl().assign(LBSEQ=1, TRT01A="?")}
    reading = screen(save(tmp_path, **others))
    assert terms(reading) == SERIOUS
    assert [problem.kind for problem in reading.problems] == ["skipped"] * 3


def test_patient_data_outrank_the_same_trials_record_and_join_the_others(tmp_path):
    same = record("NCT2")
    same["protocolSection"]["identificationModule"]["orgStudyIdInfo"] = {"id": "s1"}
    reading = screen(save(tmp_path), record(), same)
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90), (1, 3, 1, 2)]
    assert "NCT2 is left out: it is the study S1" in reasons(reading, "left_out")
    assert "no exposure time" in reasons(screen(tmp_path, person_time=True), "left_out")


@pytest.mark.parametrize(
    ("frames", "reason"),
    [
        ({"adsl": None}, "no ADSL"),
        ({"adae": None}, "no ADAE"),
        ({"adsl": adsl()[1:]}, "lacks 1 of the patients"),
        ({"adsl": adsl().assign(SAFFL="N")}, "safety population"),
        ({"adsl": adsl().assign(TRT02A="Drug")}, "crossover"),
        ({"adsl": adsl().assign(TRT01A="Drug")}, "one arm"),
        ({"adsl_old": adsl().assign(SAFFL="Y")}, "disagree"),
    ],
)
def test_a_study_that_cannot_be_counted_is_left_out(tmp_path, frames, reason):
    reading = screen(save(tmp_path, **frames))
    assert not reading.analyses
    assert reason in reasons(reading, "left_out")


def test_what_a_dataset_does_not_say_is_missing_and_not_zero(tmp_path):
    save(tmp_path, adsl=adsl().drop(columns="DTHFL"), adae=adae().drop(columns="AESER"))
    assert "AESER" in reasons(screen(tmp_path), "left_out")
    found = terms(screen(tmp_path, adverse_events="all"))
    assert found.keys() == {"Any adverse event", "Rash", "Sepsis"}


@pytest.mark.parametrize(
    ("frames", "cause"),
    [
        ({"adae": adae().drop(columns="TRTEMFL")}, "lacks the columns 'TRTEMFL'"),
        ({"adae": adae().assign(AESER="?")}, "In row 2, AESER is '?'"),
        ({"adsl": adsl().assign(USUBJID="1")}, "Row 3 repeats a patient"),
        ({"adsl": adsl().assign(TRTSDT="01/02/2020")}, "In row 2, TRTSDT is '01/02/2020'"),
        ({"adsl": adsl().assign(TRTSDT="2030-01-01")}, "ends before it starts"),
        ({"adsl": adsl().drop(columns="TRTEDT")}, "needs TRTDURD"),
    ],
)
def test_a_faulty_dataset_is_refused_with_its_cause(tmp_path, frames, cause):
    refused, reading = read_paths(save(tmp_path, **frames), person_time=True, **ARMS)
    assert cause in reasons(refused, "unreadable")
    assert not reading.analyses
