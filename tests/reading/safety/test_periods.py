"""Only the randomised period counts, in ADaM and in the registry."""

import pandas as pd
import pytest

from tests.reading.helpers import read_paths, reasons
from tests.reading.safety.made_up import ANY_SERIOUS, DEATHS, record, save, screen, sides, terms
from tests.support import shared


def extended(patient_columns, event_columns):
    """Two patients an arm. The first of each goes on to the drug, and then has sepsis and dies."""
    patients = pd.DataFrame(
        {
            "USUBJID": ["D1", "D2", "P1", "P2"],
            "TRT01A": ["Drug", "Drug", "Placebo", "Placebo"],
            "DTHFL": ["Y", "Y", "Y", ""],
            "TRTSDT": "2020-01-01",
            "TRTEDT": ["2020-12-31", "2020-01-10"] * 2,
            "TRT02A": ["Drug", ""] * 2,
            "TRT02P": "Drug",
            "TR02SDT": ["2020-02-01", ""] * 2,
        }
    )
    events = pd.DataFrame(
        {
            "USUBJID": ["D2", "D1", "P1"],
            "APERIOD": [1, 2, 2],
            "TRTA": "Drug",
            "ASTDT": ["2020-01-05", "2020-02-01", "2020-06-01"],
        }
    )
    return {
        "adsl": patients[[*patients.columns[:5], *patient_columns]].assign(STUDYID="S", SAFFL="Y"),
        "adae": events[["USUBJID", *event_columns]].assign(
            STUDYID="S", AEDECOD="Sepsis", AESER="Y", TRTEMFL="Y"
        ),
    }


def test_events_deaths_and_exposure_end_with_the_first_period(tmp_path):
    reading = screen(save(tmp_path, **extended(["TR02SDT"], ["ASTDT"])), person_time=True)
    years = (31 + 10) / 365.25
    assert terms(reading)["Sepsis"] == [pytest.approx((1, years, 0, years))]
    assert terms(reading)[DEATHS] == terms(reading)["Sepsis"]
    assert "Other periods' events, not counted: 2." in reasons(reading, "warning")


def test_deaths_of_an_unknown_period_are_left_out_and_the_events_stay(tmp_path):
    reading = screen(save(tmp_path, **extended(["TRT02P"], ["APERIOD"])))
    assert terms(reading) == {ANY_SERIOUS: [(1, 2, 0, 2)], "Sepsis": [(1, 2, 0, 2)]}
    assert "Its deaths are left out: DTHFL covers the whole study" in reasons(reading, "warning")


@pytest.mark.parametrize(
    ("columns", "settings", "why"),
    [
        ((["TRT02A"], []), {}, "the period of 2 of its 3 events cannot be told"),
        ((["TRT02A"], ["APERIOD"]), {"person_time": True}, "its exposure in period 1 cannot be"),
    ],
)
def test_a_trial_whose_periods_cannot_be_told_apart_is_left_out(tmp_path, columns, settings, why):
    reading = screen(save(tmp_path, **extended(*columns)), **settings)
    assert not reading.analyses
    assert why in reasons(reading, "left_out")


def test_events_under_another_treatment_than_adsls_are_never_counted(tmp_path):
    frames = extended([], ["TRTA"])
    reading = screen(save(tmp_path, **frames))
    assert terms(reading)["Sepsis"] == [(2, 2, 0, 2)]
    assert "'P1' is in the arm 'Placebo', and has an event under 'Drug'" in reasons(
        reading, "warning"
    )
    frames["adae"]["USUBJID"] = ["D2", "P2", "P1"]
    reading = screen(save(tmp_path, **frames))
    assert "(TRTA) is not ADSL's for 2 patients" in reasons(reading, "left_out")


@pytest.mark.parametrize(
    "later",
    ["Drug (Second Course)", "Drug Open-label Extension", "Drug (Weeks 25 to 52)", "Placebo/Drug"],
)
def test_a_registrys_later_groups_are_not_added(tmp_path, later):
    first = " (Weeks 0 to 24)" * ("Weeks" in later)
    arms = {f"Drug{first}": 100, f"Placebo{first}": 90, later: 60}
    reading = screen(tmp_path, record(arms=arms), treated_arms="*drug*")
    assert terms(reading)["Sepsis"] == [(1, 100, 1, 90)]
    assert sides(reading)[later] == ""
    assert later in reasons(reading, "warning")


def test_the_suggested_patterns_take_one_period_of_a_real_record():
    path = shared("data/registry/mixed/NCT01064687.json")
    (reading,) = read_paths(path, treated_arms="*ly2189265*", control_arms="placebo*")
    assert terms(reading)[ANY_SERIOUS] == [(27, 559, 12, 141)]
