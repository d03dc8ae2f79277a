"""Headers as people write them, which only their neighbours or their numbers explain."""

import pytest

from tests.reading.helpers import BODY, TABLE, only, reasons, refusal, table, tables

NONEVENTS = "A,1,99,4,86\nB,2,48,3,57\n"


@pytest.mark.parametrize(
    "header",
    [
        "a,n1,c,n0",
        "xti,nti,xci,nci",
        "nevents1,ntotal1,nevents2,ntotal2",
        "intervention_pain,intervention_n,control_pain,control_n",
        "disease_control_exp,n_exp,disease_control_con,n_con",
        "tx_e,tx_n,cx_e,cx_n",
        "GI_eventos,GI_n,GC_eventos,GC_n",
        "n_cases_exp,n_exp,n_cases_nexp,n_nexp",
        "介入群イベント数,介入群総数,対照群イベント数,対照群総数",
        "실험군 사건,실험군 전체,대조군 사건,대조군 전체",
        "Treatment events,Treatment total,Contol events,Contorl total",
        "Treatment events,Treatment eyes,Control events,Control eyes",
        "treatment_successes,treatment_trials,control_successes,control_trials",
        "d.smokers,n.smokers,d.nonsmokers,n.nonsmokers",
        "Screened deaths,Screened N,Unscreened deaths,Unscreened N",
        "Drug dropouts,Drug N,Placebo dropouts,Placebo N",
        "all_cause_death_e,n_e,all_cause_death_c,n_c",
        "aspirin_deaths,aspirin,placebo_deaths,placebo",
        "Treatment events,N,Control events,N",
        "Events,Treatment N,Events,Control N",
        "Events_Experimental,Total...3,Events_Control,Total...5",
        "Experimental,Total,Control,Total",
        "n1,N1,n2,N2",
        ",Intervention,Unnamed: 2,Control,Unnamed: 4\nstudy,Events,Total,Events,Total",
    ],
)
def test_events_with_totals(read, header):
    assert table(read(f"{'' if header[0] == ',' else 'study,'}{header}\n{BODY}")) == TABLE


@pytest.mark.parametrize(
    "header",
    [
        "Treatment+,Treatment-,Control+,Control-",
        "Vaccinated TB+,Vaccinated TB-,Control TB+,Control TB-",
    ],
)
def test_signs_are_events_and_non_events(read, header):
    assert table(read(f"study,{header}\n{NONEVENTS}")) == TABLE


@pytest.mark.parametrize(
    ("treated", "control"),
    [("TXA", "saline"), ("new", "std"), ("lap", "open"), ("DOAC", "VKA"), ("v", "p")],
)
def test_a_likely_control_is_a_guess_wherever_it_stands(read, treated, control):
    wide = f"study,{control}_events,{control}_n,{treated}_events,{treated}_n\nA,4,90,1,100"
    long = f"study,arm,events,n\nA,{control},4,90\nA,{treated},1,100"
    for text in (wide, long):
        assert table(read(text)) == TABLE[:1]
        assert "by its name" in reasons(read(text), "warning")


@pytest.mark.parametrize("arms", [("saline", "vehicle"), ("male", "female"), ("c", "p")])
def test_two_arms_that_could_each_be_the_control_are_refused(read, arms):
    header = ",".join(f"{arm}_events,{arm}_n" for arm in arms)
    assert refusal(read(f"study,{header}\n{BODY}")).count("\n  --") == 2


def test_counts_that_name_no_arm_are_the_treated_unless_they_could_be_both_arms(read):
    header = "study,events,n,events_control,n_control\n"
    assert table(read(header + BODY)) == TABLE
    refusal(read(header + "A,5,190,4,90\nB,5,110,3,60"))


def test_a_column_of_names_heads_the_counts_after_it(read):
    text = "study,Comparator,Events,Total,Intervention,Events,Total\nA,Heparin,4,90,Aspirin,1,100"
    assert table(read(text)) == TABLE[:1]


def test_two_letters_are_not_split_without_a_fellow(read):
    text = "study,n_trt,n_ctl,cr_trt,cr_ctl,pain_trt,pain_ctl\nA,100,90,1,4,7,8"
    assert tables(read(text)) == {("cr", ""): [(1, 100, 4, 90)], ("pain", ""): [(7, 100, 8, 90)]}


def test_years_are_times_where_nothing_is_a_size(read):
    reading = read("treat1,treat2,years1,years2,d1,d2\nDiet,Control,80.5,75.5,1,4")
    assert (table(reading), only(reading).person_time) == ([(1, 80.5, 4, 75.5)], True)


def test_a_percentage_in_brackets_needs_no_sign(read):
    header = "study,Drug events,Drug N,Placebo events,Placebo N\n"
    assert table(read(header + "A,1 (1.0),100,4 (4.4),90")) == TABLE[:1]
    assert only(read(header + "A,1 (7),100,4 (9),90")).invalid_reason


@pytest.mark.parametrize("header", ["study,aspirin,itch,n", "sid,tid,e,n", "study,trt,xi,ni"])
def test_one_row_an_arm_under_a_flag(read, header):
    assert table(read(f"{header}\n1,0,4,90\n1,1,1,100\n2,1,2,50\n2,0,3,60")) == TABLE


def test_numbered_outcomes_share_their_sizes_beside_pooled_counts(read):
    text = "study,n1,n2,events_icu,icu1,icu2,events_death,death1,death2\nA,100,90,15,7,8,5,1,4"
    assert tables(read(text)) == {("icu", ""): [(7, 100, 8, 90)], ("death", ""): [(1, 100, 4, 90)]}


def test_a_count_among_means_needs_a_size_of_its_own(read):
    text = "study,Ne,Nc,Me,Mc,SDe,SDc,Ne_falls,Nc_falls,falls_e,falls_c\nA,99,98,5,6,2,2,100,90,1,4"
    assert table(read(text)) == TABLE[:1]


def test_a_row_of_missing_values_is_no_header(read):
    text = "study,u,v,w,x,y,z,q\nA,NR,NR,NR,7,9,Placebo,deaths\nB,1,2,3,4,5,Drug,rash"
    assert "in row 1, are" in refusal(read(text))


def test_a_guessed_control_leaves_no_pair_of_a_network_out(read):
    text = "study,arm,r,n\nA,Warfarin,4,90\nA,Apixaban,1,100\nB,Aspirin,2,50\nB,Warfarin,3,60"
    assert tables(read(text)) == {
        ("Apixaban vs Warfarin", ""): TABLE[:1],
        ("Aspirin vs Warfarin", ""): TABLE[1:],
    }


def test_counts_of_both_arms_that_are_not_read_are_reported(read):
    reading = read("study,event.e,n.e,event.c,n.c,itch.e,itch.c,dm.e,dm.c\nA,1,100,4,90,7,8,20,21")
    assert table(reading) == TABLE[:1]
    assert "The counts in 'itch.e', 'itch.c' are not read. " in reasons(reading, "warning")
