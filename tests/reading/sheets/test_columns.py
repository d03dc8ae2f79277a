"""Which column is read as what. Every header is also tried in other orders."""

import random

import pytest

from tests.reading.helpers import BODY, TABLE, only, reasons, refusal, table, tables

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
    "yT,nT,yC,nC",
    "Tevent,Ttotal,Cevent,Ctotal",
    "d_treat,N_treat,d_ctrl,N_ctrl",
    "death_drug,N_drug,deaths_com,N_com",
    "event.e,n1,event.c,n2",
    "rasp,nasp,rplac,nplac",
    "deaddef,alldef,deadnotdef,allnotdef",
    "TRTTB,TRT,CONTB,CON",
    "qt,tt,qc,tc",
    "da,ta,dp,tp",
    "ulcer.trt,n.trt,ulcer.ctrl,n.ctrl",
    "ev_aspirin,n_asp,ev_placebo,n_plac",
    "Events_Drug,Pop_Drug,Events_Placebo,Pop_Placebo",
    "Case_Events,Case_Total,Control_Events,Control_Total",
    "Aspirin events,N treated,Placebo events,N control",
    "events_high_dose,n_high_dose,events_placebo,n_placebo",
    "no_events_trt,no_patients_trt,no_events_ctl,no_patients_ctl",
    "mortality_events_tx,mortality_total_tx,mortality_events_ctl,mortality_total_ctl",
    "n_deaths_trt,n_trt,n_deaths_ctl,n_ctl",
    "evtto,ntto,evcont,ncont",
    "Ereignisse Interventionsgruppe,N Interventionsgruppe,Tote Kontrollgruppe,N Kontrollgruppe",
    "décès traitement,effectif traitement,décès témoin,effectif témoin",
    "eventos_tratamiento,total_tratamiento,eventos_control,total_control",
    "eventi trattati,totale trattati,eventi controlli,totale controlli",
    "события опытная группа,всего опытная группа,события контроль,всего контроль",
    "试验组事件数,试验组总数,对照组事件数,对照组总数",
    "治疗组死亡人数,治疗组例数,对照组死亡人数,对照组例数",
    "x1,n1,x0,n0",
    "eventt,totalt,eventc,totalc",
    "evente,totale,eventc,totalc",
    "ABsuicides,ABparticipants,PLCsuicides,PLCparticipants",
    "ABdeathsinward,ABpatients,PBOdeathsinward,PBOpatients",
    "TRTDeaths,TRTTotal,PLCDeaths,PLCTotal",
    "heal.e,nobs.e,heal.c,nobs.c",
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
        "int_clot,int_no_clot,pla_clot,pla_no_clot",
        "nac_cin,nac_nocin,pla_cin,pla_nocin",
        "DRUG.BLEED.YES,DRUG.BLEED.NO,CTRL.BLEED.YES,CTRL.BLEED.N",
        "TrtEvent,TrtNonevent,CtrlEvent,CtrlNonevent",
        "试验组发生,试验组未发生,对照组发生,对照组未发生",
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
        "trt_Y,trt_N,ctl_Y,ctl_N",
        "r2,n2,r1,n1",
    ],
)
def test_names_that_settle_nothing_are_refused(read, header):
    text = f"study,{header}\n{BODY}"
    message = refusal(read(text))
    assert "--columns" in message or "--treated-arms" in message
    assert all(repr(name) in message for name in header.split(","))
    columns = {"events_treated": "#4", "n_treated": "#5", "events_control": "#2", "n_control": "#3"}
    assert table(read("Title,2020\n" + text, columns=columns)) == [(4, 90, 1, 100), (3, 60, 2, 50)]


def test_one_of_two_outcomes_side_by_side_can_be_chosen(read):
    text = (
        "study,n_treated,n_control,mi_events_treated,mi_events_control,deaths_treated,"
        "deaths_control\nA,100,90,1,4,7,8"
    )
    assert tables(read(text)) == {("mi", ""): [(1, 100, 4, 90)], ("deaths", ""): [(7, 100, 8, 90)]}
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
    reading = read("e1,n1,e2,n2\n1,9,2,8")
    assert table(reading) == [(1, 9, 2, 8)]
    assert "Assumed: 'e1' is read as the treated" in reasons(reading, "warning")


def test_a_wrong_setting_is_named(read):
    text = f"study,{WITH_TOTALS[0]}\n{BODY}"
    assert "'dead', which is not a column" in refusal(read(text, columns={"n_treated": "dead"}))
    with pytest.raises(ValueError, match="'size' is not one of"):
        read(text, columns={"size": "n"})
