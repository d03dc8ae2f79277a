"""Several outcomes in one sheet are never pooled."""

import pytest

from tests.reading.helpers import TABLE, only, reasons, table, tables

OTHER = [(7, 100, 5, 90), (4, 50, 0, 60)]
COUNTS = "ai,n1i,ci,n2i"
STACKED = {
    "under any name": "study,foo,{}\nA,x,1,100,4,90\nA,y,7,100,5,90\nB,x,2,50,3,60\nB,y,4,50,0,60",
    "before the study": "foo,ref,{}\nx,A,1,100,4,90\ny,A,7,100,5,90\nx,B,2,50,3,60\ny,B,4,50,0,60",
    "with no study": "foo,{}\nx,1,100,4,90\ny,7,100,5,90\nx,2,50,3,60\ny,4,50,0,60",
    "in numbered rows": "id,foo,{}\n1,x,1,100,4,90\n2,y,7,100,5,90\n3,x,2,50,3,60\n4,y,4,50,0,60",
    "written once": "foo,study,{}\nx,A,1,100,4,90\n,B,2,50,3,60\ny,A,7,100,5,90\n,B,4,50,0,60",
    "label once": "study,foo,{}\nA,x,1,100,4,90\n,y,7,100,5,90\nB,x,2,50,3,60\n,y,4,50,0,60",
    "subgroups": "study,subgroup,{}\nA,x,1,100,4,90\nA,y,7,100,5,90\nB,x,2,50,3,60\nB,y,4,50,0,60",
    "in other studies": "study,ae_term,{}\nA,x,1,100,4,90\nC,y,7,100,5,90\nB,x,2,50,3,60\n"
    "D,y,4,50,0,60",
    "one row an arm": "study,foo,arm,r,n\nA,x,Drug,1,100\nA,x,Sham,4,90\nA,y,Drug,7,100\n"
    "A,y,Sham,5,90\nB,x,Drug,2,50\nB,x,Sham,3,60\nB,y,Drug,4,50\nB,y,Sham,0,60",
}
SIDE_BY_SIDE = [
    "study,Drug N,Placebo N,Drug deaths,Placebo deaths,Drug itch,Placebo itch\n"
    "A,100,90,1,4,7,5\nB,50,60,2,3,4,0",
    "study,deaths_e_t,deaths_n_t,deaths_e_c,deaths_n_c,itch_e_t,itch_n_t,itch_e_c,itch_n_c\n"
    "A,1,100,4,90,7,100,5,90\nB,2,50,3,60,4,50,0,60",
    ",deaths,,,,itch,,,\n,Drug,,Placebo,,Drug,,Placebo,\nStudy,n,N,n,N,n,N,n,N\n"
    "A,1,100,4,90,7,100,5,90\nB,2,50,3,60,4,50,0,60",
    "Study,Drug deaths,Placebo deaths,Drug itch,Placebo itch\n"
    "A,1/100,4/90,7/100,5/90\nB,2/50,3/60,4/50,0/60",
]


@pytest.mark.parametrize("shape", STACKED)
def test_stacked(read, shape):
    reading = read(STACKED[shape].format(COUNTS))
    assert tables(reading) == {("x", ""): TABLE, ("y", ""): OTHER}
    assert "Assumed: " in reasons(reading, "warning")


@pytest.mark.parametrize("text", SIDE_BY_SIDE)
def test_side_by_side(read, text):
    assert tables(read(text)) == {("deaths", ""): TABLE, ("itch", ""): OTHER}


def test_side_by_side_with_one_row_an_arm(read):
    text = "study,arm,n,deaths,strokes\nA,Drug,100,1,7\nA,Sham,90,4,5\nB,Drug,50,2,4\nB,Sham,60,3,0"
    assert tables(read(text)) == {("deaths", ""): TABLE, ("strokes", ""): OTHER}


def test_times_within_outcomes(read):
    rows = "A,Death,1,1,100,4,90\nA,Death,6,7,98,5,88\nB,Death,1,2,50,3,60\nB,Death,6,4,45,3,58"
    found = tables(read(f"study,outcome,month,{COUNTS}\n{rows}"))
    assert list(found) == [("Death, month 1", ""), ("Death, month 6", "")]
    assert found["Death, month 1", ""] == TABLE


def test_one_study_with_a_second_outcome_is_enough(read):
    rows = "A,x,1,100,4,90\nB,x,2,50,3,60\nC,x,0,9,0,8\nD,x,0,7,0,6\nA,y,7,100,5,90"
    assert tables(read(f"study,foo,{COUNTS}\n{rows}"))["y", ""] == OTHER[:1]


def test_strata_stay_pooled_and_the_user_is_told(read):
    rows = "A,m,1,100,4,90\nA,f,7,98,5,88\nB,m,2,50,3,60\nB,f,4,45,3,58"
    reading = read(f"study,sex,{COUNTS}\n{rows}")
    assert len(only(reading).studies) == 4
    assert "outcome=sex" in reasons(reading, "warning")


def test_a_description_of_each_study_divides_nothing(read):
    rows = "A,UK,stroke,1,100,4,90\nB,US,MI,2,50,3,60"
    assert tables(read(f"study,country,population,{COUNTS}\n{rows}")) == {("1", ""): TABLE}


def test_the_setting_pools_what_would_be_divided(read):
    text = STACKED["under any name"].format(COUNTS)
    assert len(only(read(text, columns={"outcome": "", "subgroup": "foo"})).studies) == 4


@pytest.mark.parametrize(
    ("name", "marks", "kept"),
    [
        ("Included?", "yes no", 1),
        ("include", "1 0", 1),
        ("Excluded", "N Y", 1),
        ("excluded", "0 1", 2),
    ],
)
def test_rows_marked_as_excluded_are_left_out_and_reported(read, name, marks, kept):
    reading = read("{},ai,n1i,ci,n2i\n{},1,100,4,90\n{},2,50,3,60".format(name, *marks.split()))
    assert table(reading) == TABLE[:kept]
    assert ("left out: 1, from row 3" in reasons(reading, "warning")) == (kept == 1)
    assert any("Not used" in note for note in reading.notes) == (kept == 2)


def test_a_column_that_describes_each_arm_is_no_outcome(read):
    rows = ["A,control,w,4,90", "A,active,x,1,60", "A,active,y,0,40", "A,control,z,0,10"]
    rows += ["B,control,w,3,35", "B,active,x,1,20", "B,active,y,1,30", "B,control,z,0,25"]
    reading = read("\n".join(["study,arm,parts,r,n", *rows]))
    assert "'A' has each of its arms several times" in only(reading).invalid_reason


def test_a_head_to_head_trial_among_placebo_trials_is_reported(read):
    text = "study,intervention,comparator,Ee,Ne,Ec,Nc\nA,Aspirin 75 mg,Placebo,1,100,4,90\n"
    text += "B,Heparin,Aspirin,2,50,3,60"
    assert "The control is 'Aspirin' in some rows" in reasons(read(text), "warning")
    assert table(read(text, control_arms="placebo")) == [(1, 100, 4, 90)]
