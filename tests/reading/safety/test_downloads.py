"""Each form in which records download, copies among them, and JSON that is no record."""

import cProfile
import json
import pstats

import pytest

from tests.reading.helpers import read_paths, reasons, refusal, zipped
from tests.reading.safety.made_up import ARMS, events_module, record, screen, terms

FIRST, SECOND = record(), record("NCT00000002", serious={"Sepsis": [3, 2]})
BOTH = [(1, 100, 1, 90), (3, 100, 2, 90)]
FILES = {"b.json": json.dumps(FIRST), "a.json": json.dumps(SECOND)}
FORMS = {
    "a record a file": FILES,
    "a list": {"ctg-studies.json": json.dumps([SECOND, FIRST], indent=2)},
    "a page": {"download": json.dumps({"totalCount": 2, "studies": [FIRST, SECOND]})},
    "pages, the last one empty": {
        "1.json": json.dumps({"studies": [FIRST], "nextPageToken": "a"}),
        "2.json": json.dumps({"studies": [SECOND], "nextPageToken": "b"}),
        "3.json": json.dumps({"studies": []}),
    },
    "a zip": {"ctg-studies.zip": zipped(FILES)},
    "a zip and a file": {"a.zip": zipped({"x/a.json": FILES["a.json"]}), "b.txt": FILES["b.json"]},
    "by PowerShell": {"all.json": json.dumps([FIRST, SECOND]).encode("utf-16")},
}


def saved(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_paths(folder, **ARMS)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_one_review(tmp_path, form):
    (reading,) = saved(tmp_path, FORMS[form])
    assert terms(reading)["Sepsis"] == BOTH
    assert {(a.review, a.screened) for a in reading.analyses} == {("safety", True)}
    assert {problem.kind for problem in reading.problems} <= {"skipped"}


def test_a_search_without_its_last_page_is_told(tmp_path):
    reading = screen(tmp_path, {"studies": [FIRST], "nextPageToken": "a"})
    assert "more pages" in reasons(reading, "warning")


def test_a_search_that_found_nothing_says_so(read):
    assert "no studies" in reasons(read('{"studies": []}', "page.json"), "skipped")


def test_a_trial_given_twice_counts_once(tmp_path):
    reading = screen(tmp_path, FIRST, [SECOND, FIRST], record("nct00000001"))
    assert terms(reading)["Sepsis"] == BOTH
    assert reasons(reading, "warning") == "NCT00000001: It is given 3 times, and counts once."


@pytest.mark.parametrize("order", [1, -1])
def test_of_copies_that_differ_the_latest_is_used(tmp_path, order):
    copies = [record(serious={"Sepsis": [count, 0]}) for count in (9, 5)]
    for copy, date in zip(copies, ("2019-05-01", "2023-01-02"), strict=True):
        copy["protocolSection"]["statusModule"] = {"lastUpdatePostDateStruct": {"date": date}}
    reading = screen(tmp_path, *copies[::order])
    assert terms(reading)["Sepsis"] == [(5, 100, 0, 90)]
    assert "last updated 2023-01-02, is used" in reasons(reading, "warning")


def test_null_is_as_if_absent(tmp_path):
    content = record()
    content["protocolSection"]["statusModule"] = None
    events_module(content).update(otherEvents=None)
    events_module(content)["seriousEvents"][0]["organSystem"] = None
    assert terms(screen(tmp_path, content))["Sepsis"] == BOTH[:1]


def altered(arms=2, **fields):
    content = record("NCT00000009", {f"Drug {number}": 1000 for number in range(arms)})
    events_module(content).update(fields)
    return json.dumps(content)


REFUSED = {
    "not valid JSON: EOF": lambda: FILES["a.json"][:200],
    "not valid JSON: trailing characters": lambda: "\n".join(FILES.values()),
    "not valid JSON": lambda: "",
    "not valid JSON: expected value": lambda: "<html>429 Too Many Requests</html>",
    "200 levels of nesting": lambda: "[" * 100_000 + "]" * 100_000,
    "5,000,000 JSON values": lambda: "[[" + "0," * 5_000_000 + "0]]",
    "10,000 records": lambda: json.dumps([{"protocolSection": 0}] * 10_001),
    "500 groups": lambda: altered(501),
    "lack 400,000": lambda: altered(400, seriousEvents=[{}] * 1000),
    "holds no ClinicalTrials.gov record": lambda: '{"name": "settings"}',
    "retired version 1": lambda: '{"FullStudiesResponse": {}}',
    "identificationModule is missing": lambda: '{"protocolSection": {}}',
    "eventGroups should be a valid list": lambda: altered(eventGroups="none"),
    "same `id`": lambda: altered(eventGroups=[{"id": "A"}] * 2),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_json_is_refused_and_the_other_records_go_on(tmp_path, cause):
    refused, reading = saved(tmp_path, FILES | {"bad.json": REFUSED[cause]()})
    assert "bad.json" in refusal(refused)
    assert cause in refusal(refused)
    assert terms(reading)["Sepsis"] == BOTH


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "NCT00000009.json").open("wb") as file:
        file.truncate(100_000_001)
    refused, reading = saved(tmp_path, FILES)
    assert "limit of 100,000,000 bytes" in refusal(refused)
    assert terms(reading)["Sepsis"] == BOTH


def test_a_bad_record_in_a_list_costs_no_other(tmp_path):
    reading = screen(tmp_path, [FIRST, 7, SECOND])
    assert terms(reading)["Sepsis"] == BOTH
    assert "record 2 of" in reasons(reading, "unreadable")


def test_ten_times_the_records_take_ten_times_the_calls(tmp_path):
    def calls(count):
        table = {f"Term {number}": [1, 2] for number in range(20)}
        records = [record(f"NCT{number:08}", serious=table) for number in range(count)]
        with cProfile.Profile() as profile:
            reading = screen(tmp_path, *records)
        assert len(terms(reading)["Term 0"]) == count
        return pstats.Stats(profile).total_calls

    calls(1)  # The imports.
    few = calls(10)
    assert calls(100) <= 10.5 * few
