"""No patient counts twice unseen, and no two studies or outcomes are taken for one."""

import pytest

from tests.reading.helpers import BODY, HEADER, TABLE, reasons, refusal, table, tables


def test_a_control_that_two_rows_repeat_is_read_as_written_and_reported(read):
    reading = read(HEADER + BODY + "A,2,95,4,90")
    assert table(reading) == [*TABLE, (2, 95, 4, 90)]
    assert "The 2 rows of 'A' have the same control counts" in reasons(reading, "warning")


def test_a_control_that_was_split_among_the_rows_is_not_reported(read):
    assert "same control" not in reasons(read(HEADER + "A,1,100,2,48\nA,2,95,2,48"), "warning")


def test_equal_controls_under_like_labels_are_only_reported(read):
    reading = read(HEADER + "Ames 2001a,1,100,4,90\nAmes 2001b,2,95,4,90")
    assert len(table(reading)) == 2
    assert "the same control counts" in reasons(reading, "warning")


def test_an_arm_with_other_events_among_the_same_patients_is_not_added_to_itself(read):
    text = "study,t1,r1,n1,t2,r2,n2\nA,X,1,100,Placebo,4,90\nA,X,6,100,Placebo,4,90"
    assert table(read(text)) == [(1, 100, 4, 90), (6, 100, 4, 90)]


def test_an_identifier_tells_apart_two_studies_of_one_author(read):
    rows = ["1,Lee,X,1,100", "1,Lee,Placebo,4,90", "2,Lee,X,2,50", "2,Lee,Placebo,3,60"]
    text = "\n".join(["id,study,arm,r,n", *rows, "3,Kim,X,0,20", "3,Kim,Placebo,1,21"])
    assert table(read(text)) == [*TABLE, (0, 20, 1, 21)]


def test_headings_are_outcomes_where_the_same_patients_come_again(read):
    reading = read(f"{HEADER}Death\n{BODY}Rash\nA,7,100,8,90\nC,1,20,1,21")
    assert tables(reading) == {
        ("Death", ""): TABLE,
        ("Rash", ""): [(7, 100, 8, 90), (1, 20, 1, 21)],
    }
    assert len(table(read(f"{HEADER}Adults\n{BODY}Children\nA,1,30,2,31\nC,1,20,1,21"))) == 4


def described(*outcomes):
    rows = (f"{outcome},S{i},{i},{50 + i},2,{60 + i}" for i, outcome in enumerate(outcomes))
    return f"outcome,{HEADER}" + "\n".join(rows)


def test_an_outcome_column_can_describe_one_outcome(read):
    text = described("Death in ICU", "28-day mortality", "Death", "Death", "Deaths by day 90")
    assert len(table(read(text))) == 5
    assert len(tables(read(text, columns={"outcome": "outcome"}))) == 4


@pytest.mark.parametrize("offer", ["outcome=", "outcome=outcome"])
def test_outcomes_of_one_study_each_are_refused_both_ways(read, offer):
    assert f"--columns '{offer}'" in refusal(read(described("Death", "MI", "Itch", "MI", "Falls")))


def test_a_study_without_counts_is_no_heading(read):
    reading = read(f"{HEADER}Death\nAmes 2001\n{BODY}Rash\nB\nA,7,100,8,90")
    assert tables(reading) == {("Death", ""): TABLE, ("Rash", ""): [(7, 100, 8, 90)]}
