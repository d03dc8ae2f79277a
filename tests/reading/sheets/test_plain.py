"""The shapes of real extraction sheets."""

import pytest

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
    tables,
    workbook,
)

SHAPES = {
    "fractions": "Study,Placebo,Aspirin\nA,4/90,1/100\nB,3 / 60,2/50",
    "fractions with percentages": "Study,Drug n/N (%),Control n/N (%)\n"
    "A,1/100 (1.0),4/90 (4.4%)\nB,2/50 (4.0),3/60 (5.0)",
    "fractions under units": "Study,Drug,Control\n,n/N,n/N\nA,1/100,4/90\nB,2/50,3/60",
    "counts with percentages": "Study,Drug n (%),Drug N,Control n (%),Control N\n"
    "A,1 (1.0),100,4 (4.4),90\nB,2 (4.0),50,3 (5.0),60",
    "arms over measures": ",Aspirin,,Control,,\nStudy,Events,Total,Events,Total,Weight\n" + BODY,
    "control first": "Study,Placebo,,Aspirin,\n,N,n,N,n\nA,90,4,100,1\nB,60,3,50,2",
    "measures over arms": "Study,Events,,Total,\n,Drug,Control,Drug,Control\n"
    "A,1,4,100,90\nB,2,3,50,60",
    "arms over numbered names": "Study,Placebo,,Aspirin,\n,e1,n1,e2,n2\nA,4,90,1,100\nB,3,60,2,50",
    "results below": HEADER + BODY + "\nPooled RR,0.45,0.2,0.9,\nModel,FE\nNote: a, b, c, d, e, f",
    "title": "Treatment versus control events\nExtracted, 2020\n\n" + HEADER + BODY,
    "offset": ",,,,,\n" + "".join(f",{line}\n" for line in (HEADER + BODY).splitlines()),
    "markdown": "| study | ai | n1i | ci | n2i |\n|---|---|---|---|---|\n"
    "| A | 1 | 100 | 4 | 90 |\n| B | 2 | 50 | 3 | 60 |",
    "aligned": "study        ai  n1i  ci  n2i\nAmes 2001     1  100   4   90\n"
    "Bell, 2002    2   50   3   60",
    "single spaces": 'study ai n1i ci n2i\n"A 1" 1 100 4 90\nB 2 50 3 60',
    "R's row names": '"ai" "n1i" "ci" "n2i"\n"1" 1 100 4 90\n"2" 2 50 3 60',
    "aligned with tabs": "study\t\tai\tn1i\tci\tn2i\nAmes et al\t1\t100\t4\t90\nB\t\t2\t50\t3\t60",
    "declared separator": "sep=;\n" + (HEADER + BODY).replace(",", ";"),
    "trailing separators": HEADER + BODY.replace("\n", ",\n"),
    "footnote": HEADER + BODY + "\n* From the registry\n",
    "page break": HEADER + BODY.replace("\nB", f"\n{HEADER}B"),
    "one row an arm": "study,arm,events,n\nA,Placebo,4,90\nB,Drug,2,50\nA,Drug,1,100\n"
    "B,placebo,3,60",
    "arms under one label": "study,group,deaths,total\nA,Drug,1,100\n,Control,4,90\n"
    "B,Drug,2,50\n,Control,3,60\nTotal,Drug,3,150\n,Control,7,150",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shape(read, shape):
    assert table(read(SHAPES[shape])) == TABLE


@pytest.mark.parametrize(
    "label",
    [
        "Total",
        "TOTAL",
        "Total (95% CI)",
        "All studies",
        "Summe",
        "",
        "Total of 2 RCTs",
        "Fixed effect model",
    ],
)
def test_a_total_is_not_a_study(read, label):
    reading = read(f"{HEADER}{BODY}{label},3,150,7,150")
    assert table(reading) == TABLE
    assert [problem.row for problem in problems(reading, "left_out")] == [4]
    assert not problems(reading, "warning")


def test_totals_in_other_places(read):
    assert table(read(f"{HEADER}Overall,3,150,7,150\n{BODY}")) == TABLE
    subtotals = "A,1,100,4,90\nSubtotal,1,100,4,90\nB,2,50,3,60\nAdults total,2,50,3,60\n"
    assert table(read(HEADER + subtotals + "Total,3,150,7,150")) == TABLE
    assert len(table(read(f"{HEADER}{BODY}C,1,7,0,9\nYhteensä,4,157,7,159"))) == 3
    assert (
        table(read("id," + HEADER + "1,A,1,100,4,90\n2,B,2,50,3,60\nTotal,,3,151,7,150")) == TABLE
    )


def test_a_total_that_disagrees_is_warned_about(read):
    reading = read(f"{HEADER}{BODY}Total,4,150,7,150")
    assert table(reading) == TABLE
    assert "not the sums" in reasons(reading, "warning")


@pytest.mark.parametrize("row", ["TOTAL 2015,9,900,9,900", "TOTAL,1,20,0,20", "C,3,150,7,150"])
def test_a_study_that_resembles_a_total_stays(read, row):
    assert len(table(read(HEADER + BODY + row))) == 3


def test_many_reviews_outcomes_and_subgroups(read):
    text = (
        f"review,outcome,subgroup,{HEADER}R1,Death,Old,A,1,100,4,90\nR1,Rash,,A,5,100,6,90\n"
        "R1,death,Young,B,2,50,3,60\nR2,Death,,C,0,10,x,10\n"
    )
    found = {(a.review, a.analysis, a.subgroup): a for a in read(text, subgroups=True).analyses}
    assert {key: a.table for key, a in found.items() if not a.invalid_reason} == {
        ("R1", "Death", ""): TABLE,
        ("R1", "Death", "Old"): TABLE[:1],
        ("R1", "Death", "Young"): TABLE[1:],
        ("R1", "Rash", ""): [(5, 100, 6, 90)],
    }
    assert "row 5, column 'events_control': 'x'" in found["R2", "Death", ""].invalid_reason
    assert len(only(read(text, columns={"review": "", "outcome": ""})).studies) == 3


def test_an_outcome_written_once_stands_for_the_rows_below(read):
    reading = read(f"Outcome,{HEADER}Death,A,1,100,4,90\n,B,2,50,3,60\nRash,A,5,100,6,90\n")
    assert tables(reading) == {("Death", ""): TABLE, ("Rash", ""): [(5, 100, 6, 90)]}
    assert "repeating the cell above" in reasons(reading, "warning")


def test_a_study_is_not_pooled_with_its_own_subgroups(read):
    text = f"subgroup,{HEADER}Overall,A,1,100,4,90\nMen,A,1,60,1,50\nMen,B,2,50,3,60"
    assert tables(read(text, subgroups=True)) == {
        ("1", ""): TABLE,
        ("1", "Men"): [(1, 60, 1, 50), TABLE[1]],
    }


@pytest.mark.parametrize("between", ["Stroke\n", HEADER, f"\nStroke\n{HEADER}"])
def test_stacked_outcomes_are_not_pooled(read, between):
    assert "second table" in only(read(HEADER + BODY + between + BODY)).invalid_reason


def test_a_continuous_outcome_is_not_zero_events(read):
    reading = read("outcome,ai,n1i,ci,n2i,sd1i\nDeath,1,100,4,90,0\nPain,0,100,0,90,2.5")
    assert tables(reading) == {("Death", ""): TABLE[:1]}
    assert "'Pain' is skipped" in reasons(reading, "skipped")


@pytest.mark.parametrize(
    "text",
    [
        HEADER + BODY + "C,1,1,286,3,900",
        HEADER + BODY + "Cole, 2001,1,100,3,90",
        HEADER.replace("\n", ",notes\n") + BODY.replace("\n", ",\n") + "C,1,1,0,3,900,",
        "study ai n1i ci n2i year\nA 1 100 4 90 2001\nB 2 50 3 60 2002\nC 1 50 60 2003",
    ],
)
def test_shifted_cells_are_refused(read, text):
    assert "row 4: it has" in only(read(text)).invalid_reason


@pytest.mark.parametrize("body", ['"A,1,100,4,90\nB,2,50,3,60\n', '"A,1,100,4,90\nB",2,50,3,60\n'])
def test_a_stray_quote_does_not_swallow_rows(read, body):
    assert "Row 2 opens a quotation mark" in refusal(read(HEADER + body))


def test_a_lone_number_among_fractions_is_invalid(read):
    assert "row 4" in only(read(SHAPES["fractions"] + "\nC,5,1/20")).invalid_reason


def test_workbook_with_a_merged_header_on_a_later_sheet(read):
    rows = [[], [None, "Table 1"], *([None, *row] for row in cells(SHAPES["control first"]))]

    def merge(book):
        for area in ("B3:B4", "C3:D3", "E3:F3"):
            book["Data"].merge_cells(area)

    reading = read(workbook({"Notes": [["Read me"]], "Data": rows}, merge), "book.csv")
    assert table(reading) == TABLE
    assert [study.row for study in only(reading).studies] == [5, 6]
    assert only(reading).analysis == "1"
    assert "Sheet 'Notes' is not read" in reasons(reading, "skipped")


def test_each_sheet_is_an_analysis(read):
    sheets = {name: cells(HEADER + BODY) for name in ("Death", "Rash", "Old")}
    sheets["Rash"].pop()
    book = workbook(sheets, lambda book: setattr(book["Old"], "sheet_state", "hidden"))
    assert tables(read(book)) == {("Death", ""): TABLE, ("Rash", ""): TABLE[:1]}
    assert table(read(book, sheet="rash")) == table(read(book, sheet=2)) == TABLE[:1]
    assert "Its sheets are 'Death', 'Rash', 'Old'" in refusal(read(book, sheet="Pain"))


def test_an_outcome_or_subgroup_may_sound_like_a_total(read):
    text = "outcome,subgroup,ai,n1i,ci,n2i\n"
    text += "All events,Combined,1,100,4,90\nAll events,Average,2,50,3,60"
    assert tables(read(text, subgroups=True)) == {
        ("All events", ""): TABLE,
        ("All events", "Combined"): TABLE[:1],
        ("All events", "Average"): TABLE[1:],
    }


@pytest.mark.parametrize("start", ["Total,", ",Total"])
def test_a_total_of_all_outcomes(read, start):
    text = f"outcome,{HEADER}Death,A,1,100,4,90\nDeath,B,2,50,3,60\n{start},3,150,7,150"
    assert tables(read(text)) == {("Death", ""): TABLE}
