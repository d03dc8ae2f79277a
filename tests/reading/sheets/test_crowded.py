"""Extraction sheets whose other columns could pass for counts, labels or outcomes."""

import pytest

from tests.reading.helpers import BODY, TABLE, only, reasons, refusal, table, tables

OTHER = [(7, 100, 5, 90), (4, 50, 0, 60)]


def test_the_matrices_of_bugs_are_read_as_released_and_the_doubt_is_said(read):
    reading = read("study,r1,r2,n1,n2\nA,1,4,100,90\nB,2,3,50,60")
    assert table(reading) == TABLE
    assert "often the control" in reasons(reading, "warning")


def test_a_numbered_copy_of_named_arms_is_no_outcome(read):
    header = "study,exp.deaths,exp.total,cont.deaths,cont.total,e1,n1,e2,n2"
    assert table(read(f"{header}\nA,1,100,4,90,4,90,1,100\nB,2,50,3,60,3,60,2,50")) == TABLE


def test_exposures_side_by_side_are_not_compared_with_each_other(read):
    names = (f"{no}{own}_events,{no}{own}_n" for own in ("gout", "coffee") for no in ("", "no"))
    text = f"study,{','.join(names)}\nA,1,100,4,90,7,100,5,90\nB,2,50,3,60,4,50,0,60"
    assert tables(read(text)) == {("gout", ""): TABLE, ("coffee", ""): OTHER}


def test_a_proportion_at_baseline_is_no_outcome(read):
    rows = "A,Drug,1,100,0.2\nA,Placebo,4,90,0.2\nB,Drug,2,50,0\nB,Placebo,3,60,0.05"
    assert table(read(f"study,arm,events,n,stroke\n{rows}")) == TABLE


def test_the_titles_of_papers_label_studies_and_not_outcomes(read):
    title = "{} et al. Effect of the vaccine on {} in young adults: a randomised controlled trial"
    first, second = title.format("Abe", "infection"), title.format("Bo", "death")
    reading = read(f"ai,n1i,ci,n2i,\n1,100,4,90,{first}\n2,50,3,60,{second}")
    assert table(reading) == TABLE
    assert [study.label for study in only(reading).studies] == [first, second]


def test_columns_repeated_by_a_merge_are_not_arms(read):
    rows = "71,60,9,71,60,9,1,100,4,90\n83,55,8,83,55,8,2,50,3,60"
    assert table(read(f"id,age,age_sd,id,age,age_sd,death1,n1,death2,n2\n{rows}")) == TABLE


def test_the_spread_of_age_does_not_make_the_outcome_continuous(read):
    text = "study,ulcer_trt,n_trt,ulcer_ctrl,n_ctrl,age_sd\nA,1,100,4,90,9\nB,2,50,3,60,8"
    assert table(read(text)) == TABLE


def test_a_yes_and_a_no_in_each_study_are_its_arms(read):
    text = "study,aspirin,cases,n\nA,No,4,90\nA,Yes,1,100\nB,Yes,2,50\nB,No,3,60"
    assert table(read(text)) == TABLE
    assert "'aspirin' says which arm" in reasons(read(text), "warning")
    assert "two arms are needed" in refusal(read(text.replace("aspirin", "female")))


def test_events_in_a_form_for_means_are_offered_and_not_assumed(read):
    reason = refusal(read(f"study,mean1,n1,mean2,n2\n{BODY}"))
    assert "events_treated=mean1,n_treated=n1,events_control=mean2,n_control=n2" in reason


def test_a_study_is_not_pooled_with_its_parts_under_a_column_of_any_name(read):
    rows = "7,mild,0,60,1,50\n7,severe,1,40,3,40\n7,Overall,1,100,4,90\n9,Overall,2,50,3,60"
    reading = read(f"RefID,Who,ai,n1i,ci,n2i\n{rows}\n12,Overall,0,20,1,20")
    assert table(reading) == [*TABLE, (0, 20, 1, 20)]
    assert [study.label for study in only(reading).studies] == ["7", "9", "12"]


def test_arms_numbered_after_another_letter_are_offered_both_ways(read):
    reason = refusal(read("study,y1,n1,y2,n2\nA,4,90,1,100\nB,3,60,2,50"))
    assert "events_treated=y2,n_treated=n2,events_control=y1,n_control=n1" in reason


def test_outcomes_answered_yes_and_no_are_not_arms(read):
    rows = "A,PBO,4,86,5,85\nA,XYZ,1,99,7,93\nB,PBO,3,57,0,60\nB,XYZ,2,48,4,46"
    reading = read(f"Study,Drug,Itch_Yes,Itch_No,Cough_Yes,Cough_No\n{rows}")
    assert tables(reading) == {("Itch_Yes", ""): TABLE, ("Cough_Yes", ""): OTHER}


@pytest.mark.parametrize("genotypes", ["AA AT TT", "C/C C/G G/G", "N/N N/H H/H", "wt/wt wt/m m/m"])
def test_genotypes_are_not_events_and_sizes(read, genotypes):
    names = [f"{arm}_{own}" for arm in ("Case", "Control") for own in genotypes.split()]
    assert "do not settle" in refusal(read(f"study,{','.join(names)}\nA,20,90,40,25,80,30"))


@pytest.mark.parametrize("name", ["No", "Arm_No"])
def test_a_serial_number_is_not_the_non_events(read, name):
    rows = "1,A,Drug,1,100\n2,A,Placebo,4,90\n1,B,Drug,2,50\n2,B,Placebo,3,60"
    assert table(read(f"{name},study,treatment,events,n\n{rows}")) == TABLE


@pytest.mark.parametrize(
    "text",
    [
        "study,npost,nnegt,nposc,nnegc\nA,1,99,4,86\nB,2,48,3,57",
        "study,n.c1,n.c1.outcome,n.e,n.e.outcome\nA,90,4,100,1\nB,60,3,50,2",
        "Deaths,Total,Center,Treatment\n4,90,1,Control\n3,60,2,Control\n1,100,1,Drug\n2,50,2,Drug",
        "trial,t,r,nn\nA,placebo,4,90\nA,drug,1,100\nB,placebo,3,60\nB,drug,2,50",
    ],
)
def test_rarer_names_of_counts_and_of_studies(read, text):
    assert table(read(text)) == [(1, 100, 4, 90), (2, 50, 3, 60)]


def test_a_wide_header_may_have_numbers_for_names(read):
    items = [f"{domain}.{item}" for domain in range(1, 4) for item in range(1, 5)]
    others = [f"note {letter}" for letter in "abcdefghijklmnopq"] + ["age n", "scale n", "pain n"]
    header = ["study", "events_treated", "n_treated", "events_control", "n_control"]
    rest = "," * len(items + others)
    reading = read(f"{','.join(header + items + others)}\nA,1,100,4,90{rest}\nB,2,50,3,60{rest}")
    assert table(reading) == [(1, 100, 4, 90), (2, 50, 3, 60)]


def test_of_two_counts_that_add_up_to_the_size_only_an_effect_chooses(read):
    rows = ["study,sc,fc,nc,se,fe,ne,or", "A,4,86,90,1,99,100,0.217", "B,3,57,60,2,48,50,0.792"]
    rows.append("C,9,71,80,5,65,70,0.607")
    assert table(read("\n".join(rows)))[0] == (1, 100, 4, 90)
    undecided = read("\n".join(row.rpartition(",")[0] for row in rows))
    assert "Either 'se' or 'fe' could hold the events" in reasons(undecided, "unreadable")


def test_a_component_that_is_there_or_not_is_no_outcome(read):
    rows = [
        f"S{k},{arm},{k % 2},{k // 2 % 2},{k // 3 % 2},{k // 4 % 2},{k + own},{50 + k}"
        for k in range(12)
        for own, arm in enumerate(("Therapy", "Placebo"))
    ]
    reading = read("\n".join(["study,arm,cw,gp,ff,ae,responders,n", *rows]))
    assert table(reading) == [(k, 50 + k, k + 1, 50 + k) for k in range(12)]


@pytest.mark.parametrize(
    ("controls", "warned"),
    [(("Mask", "Ventilator"), True), (("Mask", "mask 2 l"), False), (("Placebo", "Sham"), False)],
)
def test_pooling_two_active_controls_is_said(read, controls, warned):
    rows = [f"S{k},{controls[k % 2]},Cannula,4,{90 + k},{k},100" for k in range(4)]
    header = "study,control1,experimental,events.c1,n.c1,events.e,n.e"
    reading = read("\n".join([header, *rows]))
    assert table(reading) == [(k, 100, 4, 90 + k) for k in range(4)]
    assert ("'Mask' in some rows and" in reasons(reading, "warning")) == warned
    assert ("in some rows" in reasons(reading, "warning")) == warned


def test_decimals_under_a_name_like_an_outcomes_are_no_events(read):
    rows = "A,1,100,4,90,6.4,7.5\nB,2,50,3,60,6.5,7.3"
    header = "study,exp_events,exp_total,control_events,control_total,exp_hba_post,control_hba_post"
    assert table(read(f"{header}\n{rows}")) == TABLE
    rows = "A,Placebo,4,90,0\nA,Drug,1,100,-1.49\nB,Placebo,3,60,0\nB,Drug,2,50,0.22"
    assert table(read(f"study,arm,events,n,logRR_AE\n{rows}")) == TABLE


def test_a_number_of_something_is_offered_as_the_events(read):
    header = "study,N_of_revisions,Total_cemented,N_of_revisions_uncemented,Total_uncemented"
    assert "as treated 1/100, control 4/90" in refusal(read(f"{header}\n{BODY}"))


def test_a_size_that_is_named_after_one_outcome_is_not_that_of_another(read):
    rows = "A,drug,100,99,7,1\nA,placebo,90,88,5,4\nB,drug,50,47,4,2\nB,placebo,60,60,3,3"
    found = tables(read(f"study,arm,n,n_AllDeath,AllDeath,CardioDeath\n{rows}"))
    assert found["CardioDeath", ""] == TABLE
