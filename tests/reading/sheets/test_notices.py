"""Counts that are passed over, rows like totals, and rows set aside each get a notice."""

import pytest
from openpyxl.styles import Font

from tests.reading.helpers import (
    BODY,
    HEADER,
    TABLE,
    cells,
    only,
    problems,
    reasons,
    refusal,
    table,
    workbook,
    zipped,
)

THREE = HEADER + BODY + "C,0,70,2,80\n"
BY_ARM = "study,arm,{}\nA,Drug,1,100,{}\nA,Sham,4,90,{}\nB,Drug,2,50,{}\nB,Sham,3,60,{}"


def with_column(name, *values):
    lines = zip((HEADER + BODY).splitlines(), (name, *values), strict=True)
    return "\n".join(map(",".join, lines))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (BY_ARM.format("events,n,itch", 7, 5, 4, 0), "'itch'"),
        (BY_ARM.format("events,n,n_itch", 7, 5, 4, 0), "'n_itch'"),
        (with_column("deaths_treated,deaths_control", "0,2", "1,1"), "'deaths_treated', 'deaths_c"),
        (with_column("itch_treated,itch_control", "7,5", "4,0"), "'itch_treated', 'itch_control'"),
        (with_column("strokes", "6", "2"), "'strokes'"),
    ],
)
def test_counts_that_are_passed_over(read, text, name):
    reading = read(text)
    assert table(reading) == TABLE
    assert f"Assumed: The counts in {name}" in reasons(reading, "warning")


@pytest.mark.parametrize(
    "text",
    [
        BY_ARM.format("events,n,dose", 10, 0, 20, 0),
        BY_ARM.format("events,n,diabetes", 30, 28, 11, 14),
        BY_ARM.format("events,n,quality", 3, 3, 5, 5),
        BY_ARM.format("events,n,finished", 98, 85, 49, 57),
        with_column("all events", "5", "5"),
    ],
)
def test_doses_traits_and_sums_are_no_outcomes(read, text):
    assert (table(read(text)), reasons(read(text), "warning")) == (TABLE, "")


def test_counts_that_the_setting_passes_over_are_named_and_are_no_guess(read):
    text = BY_ARM.format("deaths,n,strokes", 7, 5, 4, 0)
    reading = read(text, columns={"arm": "arm", "events": "deaths", "n": "n"})
    assert reasons(reading, "warning").startswith("The counts in 'strokes' are not read.")


@pytest.mark.parametrize("names", ["x1,n1,t1,x2,n2,t2", "e_trt,n_trt,py_trt,e_ctl,n_ctl,py_ctl"])
def test_times_beside_patients(read, names):
    text = f"study,{names}\nA,1,100,210,4,90,185\nB,2,50,96,3,60,121"
    assert table(read(text)) == TABLE
    assert "With `person_time`" in reasons(read(text), "warning")
    assert table(read(text, person_time=True)) == [(1, 210, 4, 185), (2, 96, 3, 121)]


@pytest.mark.parametrize("names", ["ai,n1i,ci,n2i", "deaths_trt,n_trt,deaths_ctl,n_ctl"])
@pytest.mark.parametrize("round_counts", [False, True])
def test_shares_are_not_rounded_to_patients(read, names, round_counts):
    text = f"study,{names}\nA,0.01,100,0.044,90\nB,0.04,50,0.05,60"
    assert "holds shares from 0 to 1" in refusal(read(text, round_counts=round_counts))


def test_one_share_among_counts_gets_no_advice_to_round(read):
    reason = only(read(HEADER + BODY + "C,0.02,100,3,90")).invalid_reason
    assert reason.endswith("'0.02' is not a whole number: it may be a share of the patients.")


@pytest.mark.parametrize("row", [",5,220,9,230", ",3,205,9,221", ",4,250,11,262"])
def test_an_unlabelled_total_that_an_edit_left_behind_is_no_study(read, row):
    for text in (THREE + row, THREE.replace(HEADER, f"{HEADER}{row}\n")):
        reading = read(text)
        assert len(table(reading)) == 3
        assert "it is a total" in reasons(reading, "left_out")
        assert "not the sums" in reasons(reading, "warning")


@pytest.mark.parametrize("row", ["Together,5,220,9,230", ",9,400,12,400"])
def test_a_row_that_only_looks_like_a_total_stays_with_a_notice(read, row):
    reading = read(THREE + row)
    assert len(table(reading)) == 4
    assert "If it is a total, remove it" in reasons(reading, "warning")


def test_a_large_last_study_is_no_total(read):
    assert not problems(read(THREE + "D 2020,5,225,9,228"), "warning")


@pytest.mark.parametrize(
    ("name", "mark"),
    [
        ("Status", "excluded"),
        ("Notes", "Exclude: duplicate"),
        ("Use", "Not included"),
        ("Exclude", "x"),
    ],
)
def test_a_marked_row_is_named(read, name, mark):
    reading = read(with_column(name, "", mark))
    assert table(reading) == TABLE
    assert "'B' in row 3 is meant to be used" in reasons(reading, "warning")


def test_criteria_that_exclude_patients_mark_no_row(read):
    assert not problems(read(with_column("Notes", "", "Children were excluded")), "warning")
    assert not problems(read(with_column("Excluded", "12", "0")), "warning")


def test_hidden_and_struck_rows_are_named_for_their_sheet(read):
    def set_aside(book):
        book["Rash"].row_dimensions[2].hidden = True
        book["Rash"].row_dimensions[4].hidden = True
        book["Rash"]["A3"].font = Font(strike=True)
        book["Death"]["A3"].font = Font(bold=True)

    reading = read(workbook({"Death": cells(THREE), "Rash": cells(THREE)}, set_aside), "a.xlsx")
    hidden, struck = problems(reading, "warning")
    assert "Though hidden, 'A' in row 2, 'C' in row 4 are meant" in hidden.reason
    assert "Though struck through, 'B' in row 3 is meant" in struck.reason
    assert all(problem.file.endswith("[Rash]") for problem in (hidden, struck))


def test_a_filtered_row_of_an_opendocument_sheet_is_named(read):
    def row(line, attributes=""):
        texts = (f"<text:p>{text}</text:p>" for text in line.split(","))
        cell = '<table:table-cell office:value-type="string">{}</table:table-cell>'
        return f"<table:table-row{attributes}>{''.join(map(cell.format, texts))}</table:table-row>"

    header, first, second = (HEADER + BODY).splitlines()
    rows = row("", ' table:number-rows-repeated="2"') + row(header) + row(first)
    rows += row(second, ' table:visibility="filter"')
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="A">{rows}</table:table>',
    }
    reading = read(zipped(members), "a.ods")
    assert table(reading) == TABLE
    assert "Though hidden, 'B' in row 5 is" in reasons(reading, "warning")


@pytest.mark.parametrize(
    "members",
    [
        {"manifest.json": "{}", "internal.sqlite": "SQLite", "analyses.json": "{}"},
        {"META-INF/MANIFEST.MF": "Created-By: JASP 0.14", "metadata.json": "{}", "data.bin": "0"},
    ],
)
def test_a_jasp_project_gets_one_message(read, members):
    assert refusal(read(zipped(members), "a.jasp")).endswith("Export its data from JASP as CSV.")
