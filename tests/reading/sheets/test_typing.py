"""Slips of typing neither divide an analysis nor hide an arm."""

import pytest

from tests.reading.helpers import TABLE, only, table

HEADER = "study,outcome,arm,events,n\n"
ROWS = "Abe,Death,Drug,1,100\nAbe,Death,Sham,4,90\nB,Death,Drug,2,50\nB,Death,Sham,3,60"


def full_width(word):
    return "".join(chr(ord(letter) + 0xFEE0) for letter in word)


@pytest.mark.parametrize("word", ["Abe", "Death", "Drug", "Sham"])
@pytest.mark.parametrize("retype", [str.upper, "{}.".format, full_width])
def test_a_label_typed_in_two_ways_is_one(read, word, retype):
    assert table(read(HEADER + ROWS.replace(word, retype(word), 1))) == TABLE


def test_a_row_of_dashes_is_no_outcome(read):
    assert table(read(f"{HEADER},,,-,-\n{ROWS}")) == TABLE


def test_text_among_few_counts_is_named(read):
    text = "study,t1,t2,r1,r2,n1,n2\nA,Sham,Drug,about 4,1,90,100\nB,Sham,Drug,3,2,60,50"
    assert "column 'r1': 'about 4' is not a number" in only(read(text)).invalid_reason


def test_a_point_and_a_stroke_of_full_width(read):
    point, stroke = "\uff11\uff10\uff0e\uff15", "\uff11\uff0f\uff19"
    assert table(read(f"x1i,t1i,x2i,t2i\n1,{point},4,9")) == [(1, 10.5, 4, 9)]
    assert table(read(f"study,Drug,Placebo\nA,{stroke},4/8")) == [(1, 9, 4, 8)]
