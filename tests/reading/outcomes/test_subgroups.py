"""Subgroups, from the subgroup column and from `subgroup_by`."""

import pytest

import xrrmeta
from tests.reading.helpers import RM5, reasons, refusal

SHEET = """study,subgroup,Region,Blinded,Funded,Risk of bias,ai,n1i,ci,n2i
A 2001,Adults,EU,Yes,No,Low,20,300,21,300
B 2001,Adults,eu,No,Yes,Unclear,24,420,23,418
C 2002,,-,Yes,Yes,High,4,390,34,392
D 2002,Children,NA,No,No,Low,19,260,20,261
E 2003,Children,NA,Yes,No,Unclear,22,340,21,339
"""
QUICK = {"comparators": ["IV-OR"], "replicates": 200, "step": 0.05}


def members(reading):
    return {it.subgroup: "".join(s.label[0] for s in it.studies) for it in reading.analyses}


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "trials.csv").write_text(SHEET)
    return tmp_path / "trials.csv"


def test_a_study_with_no_label_is_in_no_subgroup_and_the_reader_is_told(sheet):
    overall, *parts = xrrmeta.analyze(sheet, subgroups=True, **QUICK)
    assert [(it.subgroup, it.subgroup_by, it.studies) for it in parts] == [
        ("Adults", "subgroup", 2),
        ("Children", "subgroup", 2),
    ]
    assert overall.comparators.subgroup_pvalue[0] == pytest.approx(0.99, abs=0.005)
    assert "in column 'subgroup' are in none of its subgroups: 'C 2002'." in overall.warnings[0]


@pytest.mark.parametrize(
    "settings", [{"subgroup_by": "region"}, {"columns": {"subgroup": "Region"}}]
)
def test_na_is_kept_apart_from_no_label(read, settings):
    reading = read(SHEET.replace("eu,", "EU,"), subgroups=True, **settings)
    assert members(reading) == {"": "ABCDE", "EU": "AB", "NA": "DE"}
    assert "'NA' in column 'Region' is taken for the name" in reasons(reading, "warning")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("REGION", {"EU": "AB", "NA": "DE"}),
        ("risk_of_bias", {"Low": "AD", "Unclear": "BE", "High": "C"}),
        ("year", {"2001": "AB", "2002": "CD", "2003": "E"}),
        ("blinded,subgroup", {"Yes": "ACE", "No": "BD", "Adults": "AB", "Children": "DE"}),
        (
            ["Blinded", "Funded"],
            {"Blinded: Yes": "ACE", "Blinded: No": "BD", "Funded: No": "ADE", "Funded: Yes": "BC"},
        ),
    ],
)
def test_each_column_forms_its_subgroups(read, columns, expected):
    assert members(read(SHEET, subgroup_by=columns)) == {"": "ABCDE"} | expected


def test_a_column_that_parts_each_study_is_not_taken_for_its_outcomes(read):
    rows = ["A,F,1,50,2,52", "A,M,3,70,1,66", "B,F,0,20,2,22", "B,M,4,90,2,91"]
    reading = read("\n".join(["study,sex,ai,n1i,ci,n2i", *rows]), subgroup_by="sex")
    assert members(reading) == {"": "AABB", "F": "AB", "M": "AB"}


def test_each_column_has_the_test_that_it_has_alone(sheet):
    settings = QUICK | {"model": "normal"}
    overall, *parts = xrrmeta.analyze(sheet, subgroup_by=["Funded", "Blinded"], **settings)
    alone = {
        column: xrrmeta.analyze(sheet, columns={"subgroup": column}, subgroups=True, **settings)[0]
        for column in ("Funded", "Blinded")
    }
    assert alone["Funded"].subgroup_pvalue != alone["Blinded"].subgroup_pvalue
    for result in (overall, *parts):
        expected = alone[result.subgroup_by or "Funded"]
        assert result.subgroup_pvalue == expected.subgroup_pvalue
        assert result.comparators.subgroup_pvalue[0] == expected.comparators.subgroup_pvalue[0]
    assert len({part.subgroup for part in parts}) == 4
    told = " ".join(str(overall).split())
    assert "The subgroups by Funded " in told
    assert "The subgroups by Blinded " in told


def test_a_name_that_matches_nothing_is_refused_with_those_there_are(read):
    assert refusal(read(SHEET, subgroup_by="country")).endswith(
        "`subgroup_by` names 'country', which is no column that can form subgroups here. These "
        "can: 'subgroup', 'year', 'Region', 'Blinded', 'Funded', 'Risk of bias'."
    )


def test_subgroups_with_no_such_column_says_so_unless_a_preset_asked(read):
    sheet = SHEET.replace("subgroup", "Age")
    told = reasons(read(sheet, subgroups=True), "warning")
    assert "no study has a subgroup. `subgroup_by` can form them from these columns" in told
    assert "'Age'" in told
    assert not reasons(read(sheet, preset="review"), "warning")


def test_revmans_subgroups_have_that_name(read):
    reading = read(RM5.encode("latin-1"), "review.rm5", subgroup_by="Subgroup")
    assert members(reading) == {"": "MI", "Adults": "M", "Children": "I"}


def test_the_table_of_studies_reads_back_and_takes_new_columns(sheet):
    columns = ["Region", "Blinded", "Funded"]
    studies = xrrmeta.read(sheet, subgroup_by=columns)
    for settings in ({}, {"subgroup_by": columns}):
        assert xrrmeta.read(studies, **settings).equals(studies)
    added = xrrmeta.read(xrrmeta.read(sheet).assign(dose=[1, 1, 2, 2, 2]), subgroup_by="dose")
    assert added.groupby("subgroup").size().to_dict() == {"": 5, "1": 2, "2": 3}
