"""A refusal fits a screen, and what it offers reads the sheet as it says."""

import re
import shlex
from typing import get_args

import pandas as pd
import pytest

from tests.reading.helpers import BODY, TABLE, cells, reasons, refusal, table, workbook
from xrrmeta._cli.check import check
from xrrmeta._cli.main import main
from xrrmeta._reading.dispatch import preview
from xrrmeta._settings.reading import ColumnRole, ReadSettings

NONEVENTS = "A,1,99,4,86\nB,2,48,3,57\n"
UNSETTLED = {
    "unknown names": "study,w,x,y,z\n" + BODY,
    "unknown non-events": "study,mcfr,mcnf,npfr,npnf\n" + NONEVENTS,
    "success and failure": "study,trt_success,trt_failure,ctl_success,ctl_failure\n" + NONEVENTS,
    "letters and numbers": "study,a,n1,b,n2,age\nA,1,100,4,90,31\nB,2,50,3,60,45",
    "numbered groups": "study,G1Event,G1Total,G2Event,G2Total\n" + BODY,
    "sizes first": "study,p,q,u,v\nA,100,90,1,4\nB,50,60,2,3",
    "cells of a table": "study,n11,n12,n21,n22\n" + NONEVENTS,
    "no word for a count": "study,events_t,women_t,events_c,women_c\n" + BODY,
    "worked out from rates": "study,x_dead,x_n,z_dead,z_n\nA,1.2,100,3.9,90\nB,2.1,50,2.8,60",
    "no header": BODY,
    "a title and no header": "Table 1\n" + BODY,
    "repeated names": "study,events,total,events,total\n" + BODY,
    "empty names": "study,,,,x\n" + BODY,
    "awkward names": 'study,"it\'s, a=1",x,y,z\n' + BODY,
    "fractions": "study,Aspirin,Heparin\nA,1/100,4/90\nB,2/50,3/60",
    "one row an arm": "study,what,u,v\nA,X,1,100\nA,Y,4,90\nB,X,2,50\nB,Y,3,60",
    "a regression's": "group,yi,ni,x\nA,4,90,0\nA,1,100,1\nB,3,60,0\nB,2,50,1",
    "centres": "success,failure,group,center\n1,99,T,A\n4,86,P,A\n2,48,T,B\n3,57,P,B",
}


@pytest.fixture
def save(tmp_path):
    def write(text):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sheet.csv"

    return write


@pytest.mark.parametrize("shape", UNSETTLED)
def test_an_offer_can_be_pasted_and_reads_as_it_says(save, capsys, shape):
    path = save(UNSETTLED[shape])
    assert check([str(path)], ReadSettings()) == 2
    offers = dict(re.findall(r"(--.*)\n +reads .* with study 'A' as (.*)", capsys.readouterr().out))
    (flags,) = [flags for flags, read in offers.items() if read == "treated 1/100, control 4/90"]
    assert main(["check", str(path), *shlex.split(flags)]) == 0
    assert re.search(r"2 studies: \w+ 3/150, \w+ 7/150", capsys.readouterr().out)


def test_a_wide_workbook_is_refused_in_one_screen(read):
    names = ",".join(f"a long name of another variable {number}" for number in range(150))
    rows = cells(f"study,w,x,y,z,{names}\n" + BODY.replace("\n", ",text" * 150 + "\n"))
    message = refusal(read(workbook({f"Sheet {n}": rows for n in range(20)}), "book.xlsx"))
    assert sum(len(line) // 100 + 1 for line in message.split("\n")) <= 24
    assert "'study', 'w', 'x'" in message
    assert message.split("\n")[-1].strip().startswith("reads '")


def test_the_real_header_is_shown_and_not_a_row_of_data(read):
    text = "study,u,v,c1,c2,c3\nA,1,100,Placebo,Deaths,Control total\nB,NR,NR,Drug,Events,Patients"
    assert "in row 1, are 'study', 'u', 'v'" in refusal(read(text))


def test_one_arm_is_not_enough(read):
    assert "two arms are needed" in refusal(read("Study,Events,Total\nA,2,101\nB,1,82"))


@pytest.mark.parametrize("shape", ["no header", "repeated names", "empty names", "awkward names"])
def test_the_previews_names_make_a_mapping_that_reads_the_sheet(save, shape):
    path = save(UNSETTLED[shape])
    (seen,) = preview(path, ReadSettings()).sheets
    assert seen.header_rows == (() if shape == "no header" else (1,))
    assert "\n" not in seen.refusal != ""
    assert seen.offers
    roles = ("study", "events_treated", "n_treated", "events_control", "n_control")
    columns = dict(zip(roles, seen.names, strict=True))
    again = preview(path, ReadSettings.parse({"per_file": {seen.place: {"columns": columns}}}))
    assert table(again.reading) == TABLE
    assert again.sheets[0].roles == dict(enumerate(roles))


@pytest.mark.parametrize(
    "text",
    [
        "study,t1,r1,n1,t2,r2,n2\nA,X,1,100,Placebo,4,90\nB,Placebo,3,60,X,2,50",
        "study,arm,r,n\nA,X,1,100\nA,Placebo,4,90\nB,X,2,50\nB,Placebo,3,60",
    ],
)
def test_the_previews_roles_and_arms_read_the_same_when_sent_back(save, text):
    (seen,) = preview(save(text), ReadSettings()).sheets
    assert seen.arms == {"X": "treated", "Placebo": "control"}
    assert set(seen.roles.values()) <= set(get_args(ColumnRole))
    columns = {role: seen.names[index] for index, role in seen.roles.items()}
    settings = ReadSettings.parse({"columns": columns, "treated_arms": "X"})
    assert table(preview(save(text), settings).reading) == TABLE


def test_a_sheet_refused_for_its_arms_previews_its_columns(save):
    text = ",Counts,\nstudy,arm,r,n\nA,X,1,100\nA,Y,4,90"
    (seen,) = preview(save(text), ReadSettings()).sheets
    assert seen.roles == {0: "study", 1: "arm", 2: "events", 3: "n"}
    assert (seen.header_rows, seen.arms) == ((2,), {"X": "", "Y": ""})
    assert seen.offers[0].settings == {"treated_arms": ["X"], "control_arms": ["Y"]}


def test_an_offer_of_arms_reads_every_outcome(save):
    path = save("study,n_x,n_z,leak_x,leak_z,death_x,death_z\nA,100,90,7,8,1,4")
    offer = preview(path, ReadSettings()).sheets[0].offers[0]
    analyses = preview(path, ReadSettings.parse(offer.settings)).reading.analyses
    assert [analysis.table for analysis in analyses] == [[(7, 100, 8, 90)], [(1, 100, 4, 90)]]


def test_unnamed_arms_can_be_told_apart_by_their_doses(read):
    text = "id,d1,r1,n1,d2,r2,n2,d3,r3,n3\nA,0,4,90,10,1,100,20,2,95"
    assert "arm_1=d1,events_1=r1,n_1=n1,arm_2=d2" in refusal(read(text))


def test_the_layout_of_bugs_is_refused_in_a_data_file_with_both_orders(tmp_path):
    frame = pd.DataFrame({"r1": [4, 3], "r2": [1, 2], "n1": [90, 60], "n2": [100, 50]})
    frame.to_stata(path := tmp_path / "trials.dta", write_index=False)
    [sheet] = preview(path, ReadSettings()).sheets
    assert "Nothing says which arm is treated" in sheet.refusal
    assert table(preview(path, ReadSettings.parse(sheet.offers[1].settings)).reading) == TABLE


def test_each_column_that_could_be_the_events_is_offered_once(save):
    rows = "A,drug,1,9,19,41,230\nA,control,0,4,8,18,225\nB,drug,1,2,3,9,100\nB,control,0,1,5,7,102"
    path = save(f"trial,treatment,treatment_id,walks,talks,works,total\n{rows}")
    offers = [offer.settings["columns"] for offer in preview(path, ReadSettings()).sheets[0].offers]
    offers = [offer for offer in offers if "arm" in offer]
    assert sorted(offer["events"] for offer in offers) == ["talks", "walks", "works"]
    assert {(offer["arm"], offer["n"]) for offer in offers} == {("treatment", "total")}


def test_ratings_of_bias_are_not_offered_as_counts(save):
    rows = [f"S{k},1,{1 + k % 2},{k % 3},2" for k in range(6)]
    path = save("\n".join(["study,selection,comparability,attrition,reporting", *rows]))
    [sheet] = preview(path, ReadSettings()).sheets
    assert sheet.refusal
    assert not sheet.offers


@pytest.mark.parametrize("header", ["study,ai,n1i,ci,n2i", "study,t1,t2,t3,n1,n2,n3,r1,r2,r3"])
def test_a_header_alone_is_said_to_have_no_studies(read, header):
    assert "a header and no studies" in reasons(read(header), "unreadable")
