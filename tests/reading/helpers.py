"""Builders of small files, and short views of a reading."""

import io
import zipfile

from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._settings.reading import ReadSettings

HEADER = "study,events_treated,n_treated,events_control,n_control\n"
BODY = "A,1,100,4,90\nB,2,50,3,60\n"
TABLE = [(1, 100, 4, 90), (2, 50, 3, 60)]


def read_paths(*paths, **settings):
    return list(read_files(find_files(paths), ReadSettings.parse(settings)))


def only(reading):
    assert len(reading.analyses) == 1, reading
    return reading.analyses[0]


def table(reading):
    assert not only(reading).invalid_reason
    return only(reading).table


def tables(reading):
    assert not any(analysis.invalid_reason for analysis in reading.analyses)
    return {(a.analysis, a.subgroup): a.table for a in reading.analyses}


def problems(reading, kind):
    found = [*reading.problems, *(p for a in reading.analyses for p in a.problems)]
    return [problem for problem in found if problem.kind == kind]


def reasons(reading, kind):
    return " ".join(problem.reason for problem in problems(reading, kind))


def refusal(reading):
    assert not reading.analyses
    (problem,) = problems(reading, "unreadable")
    assert "unexpected" not in problem.reason
    return problem.reason


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def workbook(sheets, edit=None):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def cells(text):
    rows = (line.split(",") for line in text.splitlines())
    return [[int(cell) if cell.isdigit() else cell or None for cell in row] for row in rows]


DATA_ROWS = """\
Analysis group,Analysis number,Analysis name,Subgroup,Applicability,Study,Study year,\
Experimental SD,Experimental cases,Experimental N,Control cases,Control N
1,1,<p>Death &amp; stroke</p>,Age <65 or >80,SUBGROUP_ONLY,A 2001,2001,0,1,60,1,50
1,1,<p>Death &amp; stroke</p>,Others,SUBGROUP_ONLY,A 2001,2001,0,0,40,3,40
1,1,<p>Death &amp; stroke</p>,,OVERALL_ONLY,A 2001,2001,0,1,100,4,90
1,1,<p>Death &amp; stroke</p>,Others,,"B
2002",2002,0,2,50,3,60
1,10,Pain,,SUBGROUP_AND_OVERALL,A 2001,2001,1.5,0,100,0,90
2,1,Rash,,SUBGROUP_AND_OVERALL,A 2001,2001,0,0,100,0,90
"""
PACKAGE_SETTINGS = """\
Analysis group,Analysis number,Analysis name,Analysis group name,Data type,\
Experimental group label,Control group label,Subgroup estimates,Overall estimates,\
Swap event and non-event,Experimental cases,Experimental N,Control cases,Control N
1,1,Death,Drug v none,Dichotomous,Drug,None,true,true,false,3,150,7,150
1,10,Pain,Drug v none,Continuous,Drug,None,true,true,false,,100,,90
2,1,Rash,Harms,Dichotomous,Drug,None,true,true,false,0,100,0,90
"""
RM5 = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<COCHRANE_REVIEW><STUDIES><STUDY ID="STD-M_x00fc_ller" NAME="Müller" YEAR="2001"/></STUDIES>
<ANALYSES_AND_DATA><COMPARISON NO="2"><NAME>Drug v none</NAME>
<DICH_OUTCOME NO="10" TOTALS="YES" SWAP_EVENTS="NO" EVENTS_1="3" TOTAL_1="150">
<NAME>Death</NAME><GROUP_LABEL_1>Drug</GROUP_LABEL_1><GROUP_LABEL_2>None</GROUP_LABEL_2>
<DICH_SUBGROUP EVENTS_1="1" TOTAL_1="100" EVENTS_2="4" TOTAL_2="90"><NAME>Adults</NAME>
<DICH_DATA STUDY_ID="STD-M_x00fc_ller" EVENTS_1="1" TOTAL_1="100" EVENTS_2="4" TOTAL_2="90"/>
</DICH_SUBGROUP><DICH_SUBGROUP><NAME>Children</NAME>
<DICH_DATA STUDY_ID="STD-ISIS_x002d_2" EVENTS_1="2" TOTAL_1="50" EVENTS_2="3" TOTAL_2="60"/>
</DICH_SUBGROUP></DICH_OUTCOME>
<CONT_OUTCOME NO="11"><NAME>Pain</NAME></CONT_OUTCOME>
</COMPARISON></ANALYSES_AND_DATA></COCHRANE_REVIEW>
"""
REVMAN_CSV = """\
Comparison Number,Outcome Number,Subgroup Number,Name,Data Type,Events 1,Total 1,Events 2,Total 2,\
Effect Estimate,Group Label 1,Group Label 2
1,0,0,Drug v none,,,,,,,,
1,1,0,Death,DIC,3,150,7,150,0.44,Drug,None
1,1,1,Adults,,1,100,4,90,0.22,,
1,1,1,A,,1,100,4,90,0.22,,
1,1,2,Children,,2,50,3,60,0.8,,
1,1,2,B,,2,50,3,60,0.8,,
1,2,0,Pain,CON,0,100,0,90,1.5,Drug,None
1,2,0,A,,0,100,0,90,1.5,,
"""
