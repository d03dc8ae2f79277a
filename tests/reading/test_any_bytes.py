"""Any bytes give studies or one of our own messages; what is over a limit is refused cheaply."""

import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.reading.helpers import (
    BODY,
    DATA_ROWS,
    HEADER,
    REVMAN_CSV,
    RM5,
    TABLE,
    cells,
    reasons,
    refusal,
    table,
    workbook,
    zipped,
)
from tests.reading.sheets.test_plain import SHAPES
from xrrmeta._reading.files import limits

TEXTS = [text.encode() for text in (HEADER + BODY, DATA_ROWS, RM5, REVMAN_CSV, *SHAPES.values())]
PIECES = [
    b",",
    b";",
    b'"',
    b"\n",
    b"\t",
    b" ",
    b"/",
    b"-",
    b"0",
    b".",
    b"\xff",
    b"<",
    b"Total",
    b"",
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9999), st.integers(0, 6), st.sampled_from(PIECES) | st.binary(max_size=4)
    ),
    max_size=5,
)


def examples(number):
    return settings(
        max_examples=number, suppress_health_check=[HealthCheck.function_scoped_fixture]
    )


def edited(data, edits, keep_length=False):
    for place, length, piece in edits:
        start = place % (len(data) + 1)
        data = data[:start] + piece + data[start + (len(piece) if keep_length else length) :]
    return data


def assert_sound(reading):
    assert reading.analyses or reading.problems
    assert "gave an unexpected" not in reasons(reading, "unreadable")
    for analysis in reading.analyses:
        assert analysis.studies or analysis.invalid_reason
        for events_treated, n_treated, events_control, n_control in analysis.table:
            assert min(events_treated, events_control) >= 0 < min(n_treated, n_control)
            assert analysis.person_time or (
                events_treated <= n_treated and events_control <= n_control
            )


@examples(150)
@given(
    st.sampled_from([b"", b"PK\3\4", b"\xff\xfe", b"<?xml", b"PAR1", HEADER.encode()]), st.binary()
)
def test_random_bytes(read, start, rest):
    assert_sound(read(start + rest))


@examples(350)
@given(st.sampled_from(TEXTS), EDITS, st.booleans())
def test_damaged_text(read, data, edits, subgroups):
    assert_sound(read(edited(data, edits), subgroups=subgroups))


BINARY = [
    zipped({"a.zip": zipped({"a-data-rows.csv": DATA_ROWS})}),
    pd.DataFrame(TABLE, columns=list("abcd")).assign(study="A").to_parquet(),
]


@examples(150)
@given(st.sampled_from(BINARY), EDITS)
def test_damaged_zip_and_parquet(read, data, edits):
    assert_sound(read(edited(data, edits, keep_length=True)))


BOOK = workbook({"Sheet1": cells(HEADER + BODY)})


@examples(12)
@given(EDITS)
def test_damaged_workbook(read, edits):
    assert_sound(read(edited(BOOK, edits, keep_length=True)))


ARM = st.integers(1, 5_000_000).flatmap(
    lambda n: st.tuples(st.integers(0, min(n, 9999)), st.just(n + 5))
)


@examples(100)
@given(
    st.lists(st.tuples(ARM, ARM), min_size=1, max_size=6),
    st.permutations(range(5)),
    st.sampled_from(",;\t|"),
    st.sampled_from(["", ",", ".", " "]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_is_written_is_read(read, arms, order, separator, mark, encoding):
    studies = [treated + control for treated, control in arms]
    rows = [HEADER.strip().split(",")] + [
        [f'"Ré, {i}"', *(f'"{n:,}"'.replace(",", mark) for n in study)]
        for i, study in enumerate(studies)
    ]
    text = "\n".join(separator.join(row[i] for i in order) for row in rows)
    assert table(read(text.encode(encoding))) == studies


def test_entities_are_not_expanded(read):
    text = RM5.replace("<COCHRANE", '<!DOCTYPE r [<!ENTITY a "Death">]><COCHRANE', 1)
    assert "never expanded" in refusal(read(text.replace(">Death<", ">&a;<")))


def test_a_zip_writes_nothing(read, tmp_path):
    (tmp_path / "in").mkdir()
    assert table(read(zipped({"../out.csv": HEADER + BODY}), "in/a.zip")) == TABLE
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in"]


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.dispatch import read_files
from xrrmeta._settings.reading import ReadSettings
for reading in read_files(find_files(sys.argv[1:]), ReadSettings()):
    print(reading.problems[0].reason)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory")
def test_over_limit_files_are_refused_under_a_cap(tmp_path):
    nested = HEADER + BODY
    for _ in range(limits.MAX_ZIP_DEPTH + 1):
        nested = zipped({"inner.zip": nested})
    bomb = bytearray(zipped({"a.csv": "0" * 1000}))
    size_field = bomb.rindex(b"PK\1\2") + 24
    bomb[size_field : size_field + 4] = (4 * 10**9).to_bytes(4, "little")
    files = {
        "100,000,000 bytes": b"",
        "200,000,000 bytes when unpacked": bomb,
        "3 levels of zip": nested,
        "10,000 files in a zip": zipped({f"{i}.csv": "" for i in range(10_001)}),
        "1,000 columns": b"1," * 2000,
        "500,000 rows": pd.DataFrame({"ai": [0] * 500_001}).to_parquet(),
        "20,000,000 cells": b"," * 21_000_000,
        "20,000,000 cells. Look": workbook(
            {"Sheet1": cells(HEADER + BODY)}, lambda book: book["Sheet1"].cell(1_000_000, 16_000, 1)
        ),
        "2,000,000 XML tags": b"<COCHRANE_REVIEW>" + b"<a>" * 2_000_001,
    }
    for number, content in enumerate(files.values()):
        (tmp_path / str(number)).write_bytes(content)
    with (tmp_path / "0").open("wb") as file:
        file.truncate(5 * 10**9)
    output = subprocess.check_output([sys.executable, "-c", CAPPED, tmp_path], text=True)
    for limit, line in zip(files, output.splitlines(), strict=True):
        assert f"over the limit of {limit}" in line
