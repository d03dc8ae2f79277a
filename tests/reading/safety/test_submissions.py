"""Pooled datasets, trials that are given twice, and files too large to hold."""

import json

import pandas as pd
import pytest

from tests.reading.helpers import read_paths, reasons
from tests.reading.safety.made_up import ARMS, adae, adsl, record, save, screen, terms
from xrrmeta._reading.safety.adam import large_files, patient_table


def pooled(column, name="XYZ"):
    """Two studies under one STUDYID. Only ADSL says which each patient is from."""
    frames = {}
    for dataset in (adsl, adae):
        parts = [dataset(name).assign(source=study) for study in "AB"]
        frames[dataset.__name__] = pd.concat(parts).eval("USUBJID = source + USUBJID")
    patients, events = frames.values()
    return {
        "adsl": patients.rename(columns={"source": column}),
        "adae": events.drop(columns="source"),
    }


def test_a_column_that_might_name_the_source_study_is_a_question(tmp_path):
    save(tmp_path, **pooled("TRIALGRP"))
    asked = reasons(screen(tmp_path), "left_out")
    assert "TRIALGRP holds 'A', 'B'. If so, give --columns study=TRIALGRP." in asked
    assert terms(screen(tmp_path, columns={"study": "TRIALGRP"}))["Sepsis"] == [(1, 3, 1, 2)] * 2
    assert terms(screen(tmp_path, columns={"study": "STUDYID"}))["Sepsis"] == [(2, 6, 2, 4)]
    assert "no ADSL has that column" in reasons(
        screen(tmp_path, columns={"study": "X"}), "unreadable"
    )


def test_a_pooled_name_with_no_known_column_is_a_question(tmp_path):
    reading = screen(save(tmp_path, **pooled("COHORT", "ISS")))
    assert "its name suggests that it pools several studies" in reasons(reading, "left_out")


@pytest.mark.parametrize(
    ("names", "patients"),
    [
        ({"secondaryIdInfos": [{"id": "EU-1"}, {"id": "1245.121"}]}, adsl("1245-0121")),
        ({}, adsl().assign(NCTID="NCT00000001")),
        ({"nctIdAliases": ["NCT00000009"]}, adsl("NCT00000009")),
    ],
)
def test_a_trial_counts_once_under_any_of_its_ids(tmp_path, names, patients):
    same = record()
    same["protocolSection"]["identificationModule"] |= names
    reading = screen(save(tmp_path, adsl=patients, adae=adae(patients.STUDYID[0])), same)
    assert terms(reading)["Sepsis"] == [(1, 3, 1, 2)]
    assert "whose patient-level data are used" in reasons(reading, "left_out")


def test_define_xml_is_passed_over_by_name(tmp_path):
    (tmp_path / "define.xml").write_text('<?xml version="1.0"?>\n<!-- A note -->\n<ODM></ODM>')
    reading = screen(save(tmp_path))
    assert reading.analyses
    assert reasons(reading, "skipped").startswith("define.xml is skipped")


@pytest.mark.parametrize(
    ("first_page", "warning"),
    [
        ({"totalCount": 3}, "found 3 studies (`totalCount`), and its pages hold 2"),
        ({}, "page 2 of"),
    ],
)
def test_a_missing_middle_page_is_told(tmp_path, first_page, warning):
    pages = {1: first_page | {"nextPageToken": "x"}, 3: {}}
    for number, about in pages.items():
        content = about | {"studies": [record(f"NCT{number}")]}
        (tmp_path / f"page{number}.json").write_text(json.dumps(content))
    assert warning in reasons(screen(tmp_path), "warning")


@pytest.mark.parametrize("form", ["csv", "parquet", pytest.param("xpt", marks=pytest.mark.slow)])
def test_a_large_file_gives_what_a_small_one_does_up_to_the_limit(tmp_path, monkeypatch, form):
    held = terms(screen(save(tmp_path, form), adverse_events="all"))
    monkeypatch.setattr(large_files, "LARGE_BYTES", 0)
    monkeypatch.setattr(large_files, "_PARQUET_ROWS_AT_ONCE", 3)
    assert terms(screen(tmp_path, adverse_events="all")) == held
    if form != "xpt":  # Each reading of it starts a process.
        monkeypatch.setattr(patient_table, "MAX_ADAM_ROWS", 7)
        assert "limit of 7" in reasons(read_paths(tmp_path, **ARMS)[0], "unreadable")


def test_dataset_json_that_is_cut_short_is_refused(tmp_path):
    frame = adae()
    content = {"datasetJSONVersion": "1.1.0", "records": len(frame) + 1}
    content |= {"columns": [{"name": name} for name in frame], "rows": frame.values.tolist()}
    (save(tmp_path, adae=None) / "adae.json").write_text(json.dumps(content))
    assert "it states 9 rows, and has 8" in reasons(read_paths(tmp_path, **ARMS)[0], "unreadable")
