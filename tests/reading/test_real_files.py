"""Real reviews and extraction sheets, checked against the totals that they state."""

import json
from xml.etree import ElementTree

import pytest

from tests.reading.helpers import only, problems, read_paths, table, tables
from tests.support import paper_table, read_rows, shared

COCHRANE_COUNTS = ("Experimental cases", "Experimental N", "Control cases", "Control N")


def read_format(name, **settings):
    (reading,) = read_paths(shared(f"data/formats/{name}"), **settings)
    return reading


def sums(rows):
    return tuple(map(sum, zip(*rows, strict=True)))


def test_fleiss_is_the_same_in_three_formats():
    names = ("Fleiss1993.rm5", "Fleiss1993.zip", "Fleiss1993_CR.csv")
    first, *others = (sorted(s[:6] for s in only(read_format(name)).studies) for name in names)
    assert others == [first, first]
    assert sums(study[1:5] for study in first) == (2128, 14186, 2286, 13817)


def test_package_matches_its_stated_totals():
    found = tables(read_format("CD016297-data-rows.csv", subgroups=True))
    assert len({analysis for analysis, _ in found}) == 53
    stated = {}
    for part in ("overall-estimates-and-settings", "subgroup-estimates"):
        for row in read_rows(shared(f"data/formats/CD016297-{part}.csv")):
            if row["Experimental cases"]:
                analysis = f"{row['Analysis group']}.{row['Analysis number']}"
                key = analysis, " ".join(row.get("Subgroup", "").split())
                stated[key] = tuple(int(row[name]) for name in COCHRANE_COUNTS)
    compared = found.keys() & stated.keys()
    assert len(compared) >= len(found) - 1  # One analysis is not pooled, and states none.
    assert {key: sums(found[key]) for key in compared} == {key: stated[key] for key in compared}


def test_rm5_matches_its_stated_totals():
    name = "antibiotics-for-sore-throat.rm5"
    elements = ElementTree.parse(shared(f"data/formats/{name}")).iter()
    stated = [
        tuple(int(element.get(key)) for key in ("EVENTS_1", "TOTAL_1", "EVENTS_2", "TOTAL_2"))
        for element in elements
        if element.tag in ("DICH_OUTCOME", "DICH_SUBGROUP")
    ]
    assert [sums(a.table) for a in read_format(name, subgroups=True).analyses] == stated


@pytest.mark.parametrize(
    ("name", "studies", "first"),
    [
        ("binarydata.xlsx", 11, ("Alcorta-Fleischmann", 2, 279, 1, 70)),
        ("dat.axfors2021.csv", 33, ("NCT04353336", 6, 97, 5, 97)),
        ("dat.nielweise2008.txt", 9, ("Bong et al. 2003", 7, 1344, 11, 1988)),
    ],
)
def test_extraction_sheets(name, studies, first):
    analysis = only(read_format(name))
    assert (len(analysis.studies), analysis.studies[0][:5]) == (studies, first)


@pytest.mark.parametrize(("events", "paper"), [("infarcts", "mi"), ("deaths", "cvd")])
def test_one_row_an_arm_gives_the_papers_table(events, paper):
    reading = read_format("dat.tian2009.txt", columns={"arm": "group", "events": events, "n": "n"})
    assert sorted(table(reading)) == sorted(paper_table(f"rosiglitazone_{paper}"))


@pytest.mark.slow
def test_cochrane_corpus():
    readings = read_paths(shared("data/cochrane"))
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    assert (len(readings), len(analyses), len({a.review for a in analyses})) == (263, 5582, 235)
    invalid = [(a.review, a.analysis) for a in analyses if a.invalid_reason]
    assert invalid == [("CD001920", "2.5")]
    assert not any(problems(reading, "unreadable") for reading in readings)
    swapped = [(a.review, a.analysis) for a in analyses if a.name.endswith("(non-events)")]
    assert swapped == [("CD013232", "7.2"), ("CD014965", "1.2")]
    warned = [p for r in readings for p in problems(r, "warning") if "its 'Mean'" in p.reason]
    skipped = [p for r in readings for p in problems(r, "skipped") if "O-E" in p.reason]
    assert len({(problem.review, problem.analysis) for problem in warned}) == 12
    assert [problem.review for problem in skipped] == ["CD008469"] * 4


def test_awkward_tables():
    for name, expected in json.loads(shared("data/awkward/expected.json").read_text()).items():
        analysis = only(*read_paths(shared(f"data/awkward/{name}")))
        assert bool(analysis.invalid_reason) == (expected["status"] == "invalid")
        if not analysis.invalid_reason:
            used = sum(bool(row[0] + row[2]) for row in analysis.table)
            assert used == expected.get("studies_used", 0)
