"""Small made-up files for the page."""

import io
import json

import openpyxl

TRIALS = (
    "study,events_treated,n_treated,events_control,n_control\n"
    "Abel,1,100,7,101\nBrun,2,83,5,80\nCruz,0,60,3,62\n"
)
WITH_BIAS = (
    "Study,Subgroup,Bias,events_treated,n_treated,events_control,n_control\n"
    "Abel,EU,low,1,100,7,101\nBrun,EU,high,2,83,5,80\nCruz,Asia,low,0,60,3,62\n"
    "Diaz,Asia,low,4,73,3,80\n"
)
# Nothing in it says which arm is treated.
UNSETTLED = "study,r2,n2,r1,n1\nA,1,100,7,100\nB,2,83,7,80\n"
TWO_OUTCOMES = (
    "Study,Year,Drug deaths,Drug bleeds,Drug N,Placebo deaths,Placebo bleeds,Placebo N\n"
    "Abel,2001,1,2,120,4,6,118\nBrun,2003,0,1,85,3,5,90\nCruz,2004,2,3,240,7,9,236\n"
)
BY_ARM = (
    "study,arm,events,n\nAbel,Low,1,50\nAbel,High,2,51\nAbel,Placebo,6,52\n"
    "Brun,Low,0,40\nBrun,High,3,41\nBrun,Placebo,5,42\n"
)
REVMAN = """<?xml version="1.0" encoding="UTF-8"?>
<COCHRANE_REVIEW><STUDIES_AND_REFERENCES>
<STUDY ID="A" NAME="Abel 2001"/><STUDY ID="B" NAME="Brun 2004"/>
</STUDIES_AND_REFERENCES><ANALYSES_AND_DATA><COMPARISON NO="1"><NAME>Drug against placebo</NAME>
<DICH_OUTCOME NO="1" EFFECT_MEASURE="RR" METHOD="MH" RANDOM="NO" TOTALS="YES"><NAME>Bleeding</NAME>
<DICH_DATA STUDY_ID="A" EVENTS_1="6" TOTAL_1="100" EVENTS_2="2" TOTAL_2="100"/>
<DICH_DATA STUDY_ID="B" EVENTS_1="3" TOTAL_1="50" EVENTS_2="1" TOTAL_2="50"/>
</DICH_OUTCOME></COMPARISON></ANALYSES_AND_DATA></COCHRANE_REVIEW>"""


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(it) if it.isdecimal() else it for it in line.split(",")])
    book.save(file := io.BytesIO())
    return file.getvalue()


def record(number):
    groups = [
        {"id": code, "title": title, "seriousNumAffected": affected, "seriousNumAtRisk": 100}
        for code, title, affected in (("EG000", "Drugamab 10 mg", 9), ("EG001", "Placebo", 2))
    ]
    stats = [
        {"groupId": it["id"], "numAffected": it["seriousNumAffected"], "numAtRisk": 100}
        for it in groups
    ]
    events = {
        "eventGroups": groups,
        "seriousEvents": [{"term": "Rash", "organSystem": "Skin", "stats": stats}],
    }
    design = {
        "studyType": "INTERVENTIONAL",
        "designInfo": {"allocation": "RANDOMIZED", "interventionModel": "PARALLEL"},
    }
    protocol = {"identificationModule": {"nctId": f"NCT9000000{number}"}, "designModule": design}
    return json.dumps(
        {"protocolSection": protocol, "resultsSection": {"adverseEventsModule": events}}
    )
