"""Which column is read as what. Every header is also tried in other orders."""

import random

import pytest

from tests.reading.helpers import BODY, TABLE, only, reasons, refusal, table

WITH_TOTALS = [
    "events_treated,n_treated,events_control,n_control",
    "events_1,size_1,events_2,size_2",
    "event.e,n.e,event.c,n.c",
    "ai,n1i,ci,n2i",
    "Ee,Ne,Ec,Nc",
    "Events.E,Total.E,Events.C,Total.C",
    "events_int,n_int,events_ctrl,n_ctrl",
    "hcq_arm_event,hcq_arm_total,control_arm_event,control_arm_total",
    "EVENTS TREATED, N Treated ,Events-Control,N (control)",
    "Intervention events,Intervention total,Control events,Control total",
    "Deaths (aspirin),Patients (aspirin),Deaths (placebo),Patients (placebo)",
    "No. of events treatment,No. of patients treatment,No. of events control,No. patients control",
    "Statin n,Statin N,Usual care n,Usual care N",
    "Vitamin C events,Vitamin C total,Placebo events,Placebo total",
    "Drug events,Drug N,Active control events,Active control N",
    "Treatment events,Treatment N,No treatment events,No treatment N",
    "Mask cases,Mask total,No mask cases,No mask total",
    "Exposed cases,Exposed total,Non-exposed cases,Non-exposed total",
    "trtEvents,trtTotal,ctrlEvents,ctrlTotal",
    "treatment_events,treatment_sample_size,control_events,control_sample_size",
    "MI events treated,N randomised treated,MI events control,N randomised control",
    "Total events experimental,Total experimental,Total events control,Total control",
    "Treatment infections,Treatment total,Control infections,Control total",
    "Tight control events,Tight control N,Usual care events,Usual care N",
    "r_t,n_t,r_c,n_c",
    "e_trt,n_trt,e_ctl,n_ctl",
    "e1,n1,e2,n2",
    "x1,n1,x0,n0",
]


def shuffled(header, body):
    rows = [line.split(",") for line in f"study,{header}\n{body}".splitlines()]
    orders = [[0, 1, 2, 3, 4], [0, 4, 3, 2, 1], random.Random(header).sample(range(5), 5)]
    return ["\n".join(",".join(row[i] for i in order) for row in rows) for order in orders]


@pytest.mark.parametrize("header", WITH_TOTALS)
def test_events_with_totals(read, header):
    for text in shuffled(header, BODY):
        reading = read(text)
        assert table(reading) == TABLE
        assert [study.label for study in only(reading).studies] == ["A", "B"]
        assert not only(reading).person_time


@pytest.mark.parametrize(
    "header",
    [
        "ai,bi,ci,di",
        "a,b,c,d",
        "tpos,tneg,cpos,cneg",
        "Treated events,Treated non-events,Control events,Control non-events",
        "Treated event,Treated no event,Control event,Control no event",
        "dead_trt,alive_trt,dead_ctrl,alive_ctrl",
    ],
)
def test_events_with_non_events(read, header):
    for text in shuffled(header, "A,1,99,4,86\nB,2,48,3,57"):
        assert table(read(text)) == TABLE


@pytest.mark.parametrize(
    "header",
    [
        "x1i,t1i,x2i,t2i",
        "events_treated,time_treated,events_control,time_control",
        "Drug events,Drug person-years,Placebo events,Placebo person-years",
        "Drug events,Drug patient days,Placebo events,Placebo patient days",
    ],
)
def test_events_with_person_time(read, header):
    for text in shuffled(header, "A,12,10.5,4,9.25"):
        assert table(read(text)) == [(12, 10.5, 4, 9.25)]
        assert only(read(text)).person_time


def test_person_time_chooses_between_patients_and_time(read):
    text = "ai,n1i,ci,n2i,time_treated,time_control,events_treated,events_control\n1,9,2,8,7,6,1,2"
    assert table(read(text)) == [(1, 9, 2, 8)]
    assert table(read(text, person_time=True)) == [(1, 7, 2, 6)]


@pytest.mark.parametrize(
    "header",
    [
        "events_a,n_a,events_b,n_b",
        "events_a,n_a,events_c,n_c",
        "Aspirin events,Aspirin total,Heparin events,Heparin total",
        "Group 1 events,Group 1 total,Group 2 events,Group 2 total",
        "Treatment A events,Treatment A total,Treatment B events,Treatment B total",
        "Placebo events,Placebo total,Control events,Control total",
        "Events,Total,Events,Total",
        "age_treated,n_treated,age_control,n_control",
        "Events treated (%),N treated,Events control (%),N control",
        "events_treated,n_male_treated,events_control,n_male_control",
        "Rhythm control events,Rhythm control N,Ablation events,Ablation N",
        "Drug event-free,Drug total,Control event-free,Control total",
        "w,x,y,z",
    ],
)
def test_names_that_settle_nothing_are_refused(read, header):
    text = f"study,{header}\n{BODY}"
    message = refusal(read(text))
    assert "--columns" in message
    assert all(repr(name) in message for name in header.split(","))
    columns = {"events_treated": "#4", "n_treated": "#5", "events_control": "#2", "n_control": "#3"}
    assert table(read("Title,2020\n" + text, columns=columns)) == [(4, 90, 1, 100), (3, 60, 2, 50)]


def test_two_outcomes_side_by_side_need_a_choice(read):
    text = (
        "study,n_treated,n_control,mi_events_treated,mi_events_control,deaths_treated,"
        "deaths_control\nA,100,90,1,4,7,8"
    )
    assert "More than one column" in refusal(read(text))
    columns = {"events_treated": "deaths_treated", "events_control": "Deaths control"}
    assert table(read(text, columns=columns)) == [(7, 100, 8, 90)]


def test_swapping_the_events_by_setting_takes_the_sizes_along(read):
    columns = {"events_treated": "events_control", "events_control": "events_treated"}
    reading = read(f"study,{WITH_TOTALS[0]}\nA,1,100,4,90", columns=columns)
    assert table(reading) == [(4, 90, 1, 100)]


def test_other_columns_do_not_distract(read):
    reading = read(
        "No.,First author,Year,Total N,Mean age treated,Treatment,Treated events,Treated %,"
        "Treated N,Control,Control events,Control event rate,Control N\n"
        "1,Ames,2001,190,61.5,Aspirin,1,1.0,100,Placebo,4,0.044,90"
    )
    assert only(reading).studies[0][:6] == ("Ames 2001", 1, 100, 4, 90, 2001)
    assert "events_treated = 'Treated events'" in reading.notes[0]


def test_men_and_women_are_not_events_and_totals(read):
    assert "--columns" in refusal(read("Study,Treatment M/F,Control M/F\nA,40/60,40/50"))


def test_numbered_arms_are_warned_about(read):
    assert "'e1') is read as the treated" in reasons(read("e2,n2,e1,n1\n1,9,2,8"), "warning")


def test_a_wrong_setting_is_named(read):
    text = f"study,{WITH_TOTALS[0]}\n{BODY}"
    assert "'dead', which is not a column" in refusal(read(text, columns={"n_treated": "dead"}))
    with pytest.raises(ValueError, match="'size' is not one of"):
        read(text, columns={"size": "n"})
