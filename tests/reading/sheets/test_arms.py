"""Arms that the rows name: the names decide, and no patient counts twice."""

import pytest

from tests.reading.helpers import TABLE, only, problems, reasons, refusal, table, tables

DOSES = (
    "study,arm,events,n\nA,Drug 10 mg,1,40\nA,Drug 20 mg,0,60\nA,Placebo,4,90\n"
    "B,Placebo,3,60\nB,Drug 20 mg,2,50"
)
MIXED_ORDER = "\nA,X,1,100,Placebo,4,90\nB,Placebo,3,60,X,2,50"


@pytest.mark.parametrize(
    "header",
    [
        "t1,r1,n1,t2,r2,n2",
        "T.1,R.1,N.1,T.2,R.2,N.2",
        "t[1],r[1],n[1],t[2],r[2],n[2]",
        "treat1,event1,n1,treat2,event2,n2",
        "treat1,ai,n1i,treat2,ci,n2i",
        "arm1,events_1,size_1,arm2,events_2,size_2",
        "treat1,event.e,n.e,treat2,event.c,n.c",
        "trt1,n1,t1,trt2,n2,t2",
        "Arm 1,Arm 1 events,Arm 1 total,Arm 2,Arm 2 events,Arm 2 total",
        "drug_a,events_a,n_a,drug_b,events_b,n_b",
        "Intervention,e1,n1,Comparator,e2,n2",
        "Treatment,Treatment events,Treatment N,Control,Control events,Control N",
        "treatment,events,n,treatment,events,n",
        "treatment,events,n,treatment.1,events.1,n.1",
    ],
)
def test_names_decide_row_by_row(read, header):
    reading = read(f"study,{header}{MIXED_ORDER}")
    assert table(reading) == TABLE
    assert (only(reading).treated_label, only(reading).control_label) == ("X", "Placebo")


def test_names_in_columns_that_we_do_not_know_are_not_ignored(read):
    text = f"study,base,r1,n1,other,r2,n2{MIXED_ORDER}"
    assert "arm_1=base,events_1=r1,n_1=n1,arm_2=other" in refusal(read(text))
    columns = {"arm_1": "base", "events_1": "r1", "n_1": "n1"}
    assert "need arm_1" in refusal(read(text, columns=columns))
    columns |= {"arm_2": "other", "events_2": "r2", "n_2": "n2"}
    assert table(read(text, columns=columns)) == TABLE


def test_a_class_of_drugs_under_a_treated_header_stays_one_analysis(read):
    text = "study,Intervention,Comparator,ai,n1i,ci,n2i\nA,X,Placebo,1,100,4,90\nB,Y,Sham,2,50,3,60"
    assert table(read(text)) == TABLE
    assert table(read(text, treated_arms="y")) == TABLE[1:]


@pytest.mark.parametrize(
    ("column", "treated", "control"),
    [
        ("trtc", "Vaccinated", "Unvaccinated"),
        ("t", "Aspirin + usual care", "Usual care"),
        ("group", "T", "C"),
        ("group", "Masks", "No masks"),
        ("treatment", "ARB with herbs", "ARB"),
        ("anything", "Aspirin", "Placebo"),
        ("role", "Intervention Arm", "Control Arm"),
        ("treat", "1", "0"),
        ("is_control", "0", "1"),
        ("组别", "试验组", "对照组"),
    ],
)
def test_one_row_an_arm(read, column, treated, control):
    rows = f"1,{control},4,90\n1,{treated},1,100\n2,{treated},2,50\n2,{control},3,60"
    assert table(read(f"studyn,{column},r,n\n{rows}")) == TABLE


@pytest.mark.parametrize("arms", [("X", "Y"), ("1", "2"), ("Rate control", "Rhythm control")])
def test_two_arms_of_which_neither_is_a_control_need_a_choice(read, arms):
    text = "study,group,r,n\nA,{0},1,100\nA,{1},4,90\nB,{1},3,60\nB,{0},2,50".format(*arms)
    assert f"--treated-arms '{arms[0]}' --control-arms '{arms[1]}'" in refusal(read(text))
    assert table(read(text, treated_arms=arms[0])) == TABLE
    assert table(read(text, control_arms=arms[1])) == TABLE


def test_a_role_column_outranks_the_titles(read):
    text = (
        "id,arm,role,events,n\nA,Drug 10 mg,Intervention,1,40\nA,Drug 20 mg,Intervention,0,60\n"
        "A,Dummy,Control,4,90\nB,Heparin,Control,3,60\nB,Drug 20 mg,Intervention,2,50"
    )
    assert table(read(text)) == TABLE
    assert table(read(text, treated_arms="*10 mg", control_arms="dummy")) == [(1, 40, 4, 90)]


def test_each_dose_is_compared_with_placebo_unless_the_setting_sums_them(read):
    assert tables(read(DOSES)) == {
        ("Drug 10 mg vs Placebo", ""): [(1, 40, 4, 90)],
        ("Drug 20 mg vs Placebo", ""): [(0, 60, 4, 90), TABLE[1]],
    }
    assert table(read(DOSES, treated_arms="DRUG*")) == TABLE
    assert table(read(DOSES, columns={"control": "placebo"})) == TABLE
    doses = read(DOSES, treated_arms="*20 mg", control_arms="*10 mg")
    assert table(doses) == [(0, 60, 1, 40)]
    assert [problem.row for problem in problems(doses, "left_out")] == [4, 5, 6]


def test_a_wrong_choice_of_arms_is_named(read):
    assert "No arm fits `treated_arms`. The arms are 'Drug 10 mg'" in refusal(
        read(DOSES, treated_arms="aspirin")
    )
    assert "fits both" in refusal(read(DOSES, treated_arms="*", control_arms="p*"))
    reading = read("study,ai,n1i,ci,n2i\nA,1,100,4,90", treated_arms="aspirin")
    assert "The header decides" in reasons(reading, "warning")


def test_a_sum_hides_no_fault(read):
    analysis = only(read(DOSES.replace("1,40", "41,40"), treated_arms="drug*"))
    assert "row 2, column 'events': '41' is more" in analysis.invalid_reason
    reading = read(DOSES.replace("1,40", "NR,40"), treated_arms="drug*")
    assert table(reading) == [(0, 60, 4, 90), TABLE[1]]
    assert "lacks a count" in reasons(reading, "left_out")


def test_arms_in_the_header_can_be_chosen(read):
    text = (
        "study,ev_x,n_x,ev_heparin,n_heparin,ev_placebo,n_placebo\nA,1,100,2,9,4,90\nB,2,50,,,3,60"
    )
    assert tables(read(text)) == {
        ("x vs placebo", ""): TABLE,
        ("heparin vs placebo", ""): [(2, 9, 4, 90)],
    }
    two = "study,Heparin events,Heparin total,Aspirin events,Aspirin total\nA,4,90,1,100"
    assert table(read(two, treated_arms="aspirin")) == TABLE[:1]


def test_a_shared_control_counts_once(read):
    pairs = (
        "study,t1,t2,r1,n1,r2,n2\nA,X,Placebo,1,40,4,90\nA,Y,Placebo,0,60,4,90\nA,X,Y,1,40,0,60\n"
        "B,Placebo,Y,3,60,2,50"
    )
    assert table(read(pairs, treated_arms=["x", "y"])) == TABLE
    assert tables(read(pairs))["X vs Placebo", ""] == [(1, 40, 4, 90)]
    assert table(read(DOSES + "\nA,Placebo,4,90", treated_arms="drug*")) == TABLE


def test_a_network_without_a_control_gives_every_pair(read):
    text = (
        "study,t,r,n\nA,X,1,100\nA,Y,4,90\nA,Z,9,9\nB,X,2,50\nB,Y,3,60\nC,Y,1,5\nC,Z,2,6\nD,Y,0,7"
    )
    reading = read(text)
    assert tables(reading) == {
        ("X vs Y", ""): TABLE,
        ("Z vs X", ""): [(9, 9, 1, 100)],
        ("Z vs Y", ""): [(9, 9, 4, 90), (2, 6, 1, 5)],
    }
    assert "Assumed: No arm is named as a control" in reasons(reading, "warning")
    assert table(read(text, columns={"arm": "t", "treated": "X", "control": "y"})) == TABLE


def test_coded_arms_padded_as_for_bugs(read):
    text = "r1,n1,r2,n2,r3,n3,t1,t2,t3,na\n4,90,1,100,NA,1,1,2,NA,2\n3,60,2,50,5,55,1,2,3,3"
    reading = read(text)
    assert tables(reading)["2 vs 1", ""] == TABLE
    assert len(reading.analyses) == 3
    assert not problems(reading, "left_out")


def test_an_arm_that_is_not_compared_with_a_control_is_reported(read):
    text = "study,t1,t2,r1,r2,n1,n2\nA,Placebo,X,4,1,90,100\nB,Y,X,3,2,60,50\nC,X+Y,X,1,1,9,9"
    reading = read(text)
    assert table(reading) == TABLE[:1]
    assert {problem.row for problem in problems(reading, "left_out")} == {3, 4}


def test_a_study_with_each_arm_twice_is_not_summed(read):
    text = "study,arm,r,n\nA,Drug,1,100\nA,Placebo,4,90\nA,Drug,3,100\nA,Placebo,4,90"
    assert "each of its arms several times" in only(read(text)).invalid_reason


def test_too_many_arms_are_refused(read):
    rows = "".join(f"A,arm {number},1,9\n" for number in range(200))
    assert "limit of 5,000 pairs of arms" in refusal(read("study,arm,r,n\n" + rows))
