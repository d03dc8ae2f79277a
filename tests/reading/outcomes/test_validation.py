"""What each kind of trouble gets."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.helpers import BODY, HEADER, TABLE, only, problems, reasons, table
from xrrmeta._errors import InputError
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._settings.reading import ReadSettings


@pytest.mark.parametrize("missing", ["", "NA", "NR", "n/a", "N.R.", "-", "—", ".", "#N/A"])
def test_missing_is_never_zero(read, missing):
    reading = read(f"{HEADER}{BODY}C,{missing},10,1,10")
    assert table(reading) == TABLE
    (problem,) = problems(reading, "left_out")
    assert (problem.row, problem.column, problem.review) == (4, "events_treated", "review")
    assert problem.file.endswith("review.csv")


def test_an_arm_without_patients_is_left_out(read):
    reading = read(f"{HEADER}{BODY}C,2,40,0,0")
    assert table(reading) == TABLE
    assert "control arm has no patients" in reasons(reading, "left_out")


@pytest.mark.parametrize(
    ("value", "why"),
    [
        ("84", "more events than"),
        ("-1", "negative"),
        ("3.5", "`round_counts`"),
        ("<5", "not a number"),
        ("5%", "not a number"),
        ("inf", "not a number"),
        ("1_0", "not a number"),
        ("²", "not a number"),
        ("1e999", "over the limit"),
    ],
)
def test_invalid_names_file_row_column_and_value(read, value, why):
    reason = only(read(f"{HEADER}{BODY}C,1,10,{value},21")).invalid_reason
    assert f"review.csv, row 4, column 'events_control': '{value}'" in reason
    assert why in reason


def test_rounding_is_explicit_and_reported(read):
    reading = read(f"{HEADER}A,2.5,30.2,12,30", round_counts=True)
    assert table(reading) == [(3, 30, 12, 30)]
    assert "'2.5' is rounded to 3" in reasons(reading, "warning")


@pytest.mark.parametrize("counts", [(0, 30, 0, 30), (3, 3, 0, 3), (4, 4, 4, 4), (0, 9, 3, 9)])
def test_extreme_studies_are_kept(read, counts):
    reading = read(f"{HEADER}A,{','.join(map(str, counts))}")
    assert table(reading) == [counts]
    assert not only(reading).problems


def test_repeated_labels_are_used_with_a_warning(read):
    reading = read(HEADER + BODY.replace("B", "A"))
    assert table(reading) == TABLE
    assert "counted twice" in reasons(reading, "warning")


def test_many_faults_give_a_short_message_and_are_all_listed(read):
    analysis = only(read(HEADER + "A,x,1,1,1\n" * 50))
    assert analysis.invalid_reason.endswith("40 more faults follow.")
    assert {problem.row for problem in analysis.problems} >= set(range(2, 52))


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        ("A,1,9,1,9\n" * 2001, "2,000"),
        ("A,1,9,1,9\n" * 20001, "2,000"),
        ("A,600000,9000000,600000,9000000", "1,000,000 events"),
        ("A,450000,9000000,450000,9000000\n" * 6, "5,000,000"),
        ("A,1,2000000000000,1,2000000000000", "1,000,000,000,000"),
        ("A,1,2,1,3000000", "1,000,000 times"),
    ],
    ids=["studies", "rows", "study's events", "analysis's events", "size", "ratio"],
)
def test_limits_are_named(read, rows, limit):
    assert f"over the limit of {limit}" in only(read(HEADER + rows)).invalid_reason


def counts(*columns, **settings):
    return analysis_from_counts(*columns, ReadSettings(**settings))


@pytest.mark.parametrize(
    "kind", [list, iter, np.array, pd.Series, lambda x: np.array(x, "f4"), pd.array]
)
def test_array_likes(kind):
    assert counts(*map(kind, zip(*TABLE, strict=True))).table == TABLE


def test_scalars_times_and_missing_values():
    assert counts(1, np.int64(100), 4.0, np.array(90)).table == TABLE[:1]
    assert counts(5, 1.286, 0, 2, person_time=True).table == [(5, 1.286, 0, 2)]
    for gap in (None, np.nan, pd.NA):
        analysis = counts([1, gap], [100, 5], [4, 1], [90, 5])
        assert analysis.table == TABLE[:1]
        assert analysis.problems[0][::6] == ("left_out", 2)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([1, 2], "differ in length"),
        ([1.286], "not a whole number"),
        ([True], "not a number"),
        ([np.inf], "over the limit"),
        ([10**400], "not a number"),
        ([None], "no study has all four"),
        (np.ones((1, 1)), "one number a study"),
        ({1: 1}, "one number a study"),
        (range(10**12), "over the limit"),
    ],
)
def test_bad_arrays_raise(events, message):
    with pytest.raises(InputError, match=message):
        counts(events, [2000], [1], [2000])
