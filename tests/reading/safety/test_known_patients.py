"""Programmes of trials built from known patients, and recorded in each way that sponsors do."""

import json
import random
from datetime import date, timedelta
from typing import NamedTuple

import pandas as pd
import pytest

from tests.reading.helpers import read_paths
from tests.reading.safety.made_up import ANY_SERIOUS, ARMS, DEATHS
from xrrmeta._reading.safety.adam import large_files

TERMS = ["Pneumonia", "Sepsis", "Rash", "Fall"]
GROUPS = {"Infections": ["Pneumonia", "Sepsis"]}
PERIOD_DAYS = 100
# What ADSL and what ADAE say of the periods, in each way of recording a switch.
RECORDINGS = {
    "numbered": (["TRT02A"], ["APERIOD"]),
    "flagged": (["TRT02A"], ["TREM01FL", "TREM02FL"]),
    "planned": (["TRT02P", "TR02SDT"], ["APERIOD", "TRTA"]),
    "dated": (["TRT02A", "TR02SDT"], ["ASTDT"]),
    "dated by period": (["AP02SDT"], ["ASTDT", "TRTA"]),
    "by phase": (["OLESDT"], ["APHASE"]),
    "in full": (["TRT02P", "TRT02A", "TR02SDT"], ["APERIOD", "ASTDT", "TRTA", "TREM01FL"]),
}


class Patient(NamedTuple):
    name: str
    study: str
    arm: str
    sex: str
    start: date
    # The treatment after the randomised period, for those who went on.
    later_arm: str
    # Each event's term and period, and the period of death, or 0.
    events: list
    died_in: int

    def day(self, period, offset=0):
        return self.start + timedelta((period - 1) * PERIOD_DAYS + offset)


def enrol(study, design, chance):
    for number in range(chance.randint(16, 30)):
        arm = ["Drug", "Placebo"][number % 2]
        later = {"parallel": "", "crossover": ["Placebo", "Drug"][number % 2]}.get(design, "Drug")
        # The first four go on, so that a study with a later period always shows it.
        later = later if number < 4 or chance.random() < 0.8 else ""
        periods = [1, 2] if later else [1]
        events = [(chance.choice(TERMS), p) for p in periods for _ in range(chance.randint(0, 3))]
        events += [("Fall", period) for period in periods if number < 4]
        start = date(2020, 1, 1) + timedelta(chance.randrange(400))
        died_in = periods[-1] * (chance.random() < 0.2)
        sex = "FM"[number // 2 % 2]
        yield Patient(f"{study}-{number}", study, arm, sex, start, later, events, died_in)


def rows_of(patient, study, periods):
    """Give the patient's ADSL row and ADAE rows in a study that covers these of their periods."""
    arms = dict(zip(periods, [patient.arm, patient.later_arm][periods[0] - 1 :], strict=False))
    later = arms.get(2, "") if len(periods) > 1 else ""
    switch = patient.day(2) if later else None
    key = {"STUDYID": study, "USUBJID": patient.name}
    subject = key | {"SAFFL": "Y", "TRT01A": arms[periods[0]], "SEX": patient.sex}
    subject |= {"TRTSDT": patient.day(periods[0]), "DTHFL": "Y" * (patient.died_in in periods)}
    subject |= dict.fromkeys(["TRT02A", "TRT02P"], later)
    subject |= dict.fromkeys(["TR02SDT", "AP02SDT", "OLESDT"], switch)
    subject["DTHDT"] = patient.day(patient.died_in, 99) if patient.died_in in periods else None
    events = [
        key
        | {"AEDECOD": term, "AESER": "Y", "TRTEMFL": "Y", "APERIOD": period, "TRTA": arms[period]}
        | {"TREM01FL": "Y" * (period == 1), "TREM02FL": "Y" * (period == 2)}
        | {"APHASE": ["Double-blind", "Open-label"][period - 1], "ASTDT": patient.day(period, at)}
        for at, (term, period) in enumerate(patient.events)
        if period in periods
    ]
    return subject, events


def datasets(patients, design, recording):
    """Yield the ADSL and ADAE of a trial, and of its extension if that is a study by itself."""
    study = patients[0].study
    is_apart = design == "rollover"
    parts = [[rows_of(it, study, [1] if is_apart else [1, 2]) for it in patients]]
    if is_apart:
        parts.append([rows_of(it, f"9{study}", [2]) for it in patients if it.later_arm])
    of_periods = RECORDINGS[recording] if design in ("extension", "crossover") else ([], [])
    for part in parts:
        adsl = pd.DataFrame([subject for subject, _ in part])
        adae = pd.DataFrame([event for _, events in part for event in events])
        yield (
            adsl[[*adsl.columns[:7], "DTHDT", *of_periods[0]]],
            adae[[*adae.columns[:5], *of_periods[1]]],
        )


def save(frame, path, chance):
    frame = frame.sample(frac=1, random_state=chance.randrange(99))
    form = chance.choice(["csv", "json", "parquet"])
    if form == "json":
        text = frame.astype(object).where(frame.notna(), None)
        content = {"datasetJSONVersion": "1.1.0", "records": len(frame)}
        content |= {"columns": [{"name": name} for name in frame], "rows": text.values.tolist()}
        path.with_suffix(".json").write_text(json.dumps(content, default=str))
    else:
        getattr(frame, f"to_{form}")(path.with_suffix(f".{form}"), index=False)


def randomised_counts(patients, had):
    return tuple(
        count
        for arm in ("Drug", "Placebo")
        for members in [[it for it in patients if it.arm == arm]]
        for count in (sum(map(had, members)), len(members))
    )


def with_any_of(terms):
    return lambda patient: any((term, 1) in patient.events for term in terms)


@pytest.mark.parametrize("seed", range(30))
def test_the_randomised_periods_counts_are_recovered(tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    if seed % 3 == 0:  # As if the files were large, and so were read a little at a time.
        monkeypatch.setattr(large_files, "LARGE_BYTES", 0)
    trials, frames = [], []
    for study in "ABC"[: chance.randint(1, 3)]:
        design = chance.choice(["parallel", "extension", "crossover", "rollover"])
        trials.append(list(enrol(study, design, chance)))
        frames += datasets(trials[-1], design, chance.choice(list(RECORDINGS)))
    if pooling := chance.choice(["", "STUDYID", "ASTUDYID"]):
        frames = [[pd.concat(alike) for alike in zip(*frames, strict=True)]]
        if pooling == "ASTUDYID":
            frames = [[it.assign(ASTUDYID=it.STUDYID, STUDYID="ISS") for it in frames[0]]]
    for number, (adsl, adae) in enumerate(frames):
        save(adsl, tmp_path / f"adsl_{number}", chance)
        save(adae, tmp_path / f"adae_{number}", chance)

    (reading,) = read_paths(tmp_path, **ARMS, term_groups=GROUPS, subgroup_by="sex")
    outcomes = {term: with_any_of([term]) for term in TERMS}
    outcomes |= {ANY_SERIOUS: with_any_of(TERMS), "Infections": with_any_of(GROUPS["Infections"])}
    outcomes[DEATHS] = lambda patient: patient.died_in == 1
    assert {(it.analysis, it.subgroup): it.table for it in reading.analyses} == {
        (name, sex): [
            randomised_counts([p for p in trial if sex in p.sex], had) for trial in trials
        ]
        for name, had in outcomes.items()
        for sex in ("", "F", "M")
    }
