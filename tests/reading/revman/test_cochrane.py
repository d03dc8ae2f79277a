"""Cochrane data packages and RevMan 5."""

import pytest

from tests.reading.helpers import (
    DATA_ROWS,
    PACKAGE_SETTINGS,
    REVMAN_CSV,
    RM5,
    TABLE,
    only,
    problems,
    read_paths,
    reasons,
    refusal,
    table,
    tables,
    zipped,
)

BY_SUBGROUP = {
    ("1.1", "Age <65 or >80"): [(1, 60, 1, 50)],
    ("1.1", "Others"): [(0, 40, 3, 40), TABLE[1]],
}
NO_EVENTS = {("2.1", ""): [(0, 100, 0, 90)]}


def package(settings=PACKAGE_SETTINGS):
    return {
        "analysis/CD1-data-rows.csv": DATA_ROWS,
        "analysis/CD1-overall-estimates-and-settings.csv": settings,
        "analysis/CD1-subgroup-estimates.csv": "Analysis group,Analysis number\n",
        "studies/CD1-risk-of-bias.csv": "Study,Domain\nA,Low\n",
        "studies/CD1-included.ris": "TY  - JOUR\n",
    }


@pytest.mark.parametrize("space", " .")
def test_data_rows_alone(read, space):
    header, _, body = DATA_ROWS.partition("\n")
    reading = read(f"{header.replace(' ', space)}\n{body}", "CD1-data-rows.csv")
    assert table(reading) == TABLE
    analysis = only(reading)
    assert (analysis.review, analysis.analysis, analysis.name) == ("CD1", "1.1", "Death & stroke")
    assert [(s.label, s.year) for s in analysis.studies] == [("A 2001", 2001), ("B 2002", 2002)]
    assert [problem.analysis for problem in problems(reading, "skipped")] == ["1.10", "2.1"]


@pytest.mark.parametrize("given", ["folder", "folder/analysis/CD1-data-rows.csv", "CD1.zip", "n/*"])
def test_every_packaging_uses_the_settings(tmp_path, given):
    files = {f"folder/{name}": text.encode() for name, text in package().items()}
    files |= {"CD1.zip": zipped(package()), "n/CD1.zip": zipped({"x.zip": zipped(package())})}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    (reading,) = read_paths(tmp_path / given, subgroups=True)
    assert tables(reading) == {("1.1", ""): TABLE} | BY_SUBGROUP | NO_EVENTS
    first = reading.analyses[0]
    assert (first.review, first.comparison, first.treated_label) == ("CD1", "Drug v none", "Drug")
    assert [problem.kind for problem in reading.problems] == ["skipped"]
    assert not problems(reading, "warning")


def test_no_overall_result_is_invented(read):
    reading = read(
        zipped(package(PACKAGE_SETTINGS.replace("true,true,false,3", "true,false,false,3")))
    )
    assert tables(reading) == BY_SUBGROUP | NO_EVENTS
    reading = read(RM5.replace('TOTALS="YES"', 'TOTALS="SUB"'))
    assert tables(reading) == {("2.10", "Adults"): TABLE[:1], ("2.10", "Children"): TABLE[1:]}
    reading = read(REVMAN_CSV.replace("0.44", "0"))
    assert tables(reading) == {("1.1", "Adults"): TABLE[:1], ("1.1", "Children"): TABLE[1:]}


def test_swapped_events_follow_the_review(read):
    for content in (
        zipped(package(PACKAGE_SETTINGS.replace("false,3", "true,3"))),
        RM5.replace('SWAP_EVENTS="NO"', 'SWAP_EVENTS="YES"'),
    ):
        analysis = read(content).analyses[0]
        assert analysis.table == [(99, 100, 86, 90), (48, 50, 57, 60)]
        assert analysis.name.endswith("(non-events)")


def test_stated_totals_are_checked(read):
    for content in (
        zipped(package(PACKAGE_SETTINGS.replace("3,150", "3,151"))),
        RM5.replace('"150"', '"151"'),
        REVMAN_CSV.replace("3,150", "3,151"),
    ):
        assert "total of 151" in reasons(read(content), "warning")


@pytest.mark.parametrize(
    ("text", "column"),
    [(DATA_ROWS, "Analysis group"), (DATA_ROWS, "Analysis number"), (REVMAN_CSV, "Name")],
)
def test_an_export_that_lacks_a_column_is_not_one_plain_table(read, text, column):
    assert f"lacks the columns '{column}'" in refusal(read(text.replace(column, "x", 1)))


def test_a_side_file_alone_is_not_read_as_studies(read):
    assert "data-rows.csv" in refusal(read(PACKAGE_SETTINGS))


@pytest.mark.parametrize("encoding", ["iso-8859-1", "utf-8", "utf-16"])
def test_rm5(read, encoding):
    reading = read(RM5.replace("ISO-8859-1", encoding).encode(encoding))
    assert tables(reading) == {("2.10", ""): TABLE}
    assert [(s.label, s.year, s.subgroup, s.row) for s in only(reading).studies] == [
        ("Müller", 2001, "Adults", 7),
        ("ISIS-2", None, "Children", 9),
    ]
    assert "'continuous'" in reasons(reading, "skipped")


def test_revman_export(read):
    reading = read(REVMAN_CSV)
    assert table(reading) == TABLE
    assert (only(reading).name, only(reading).control_label) == ("Death", "None")
    assert "'Pain' is skipped" in reasons(reading, "skipped")
