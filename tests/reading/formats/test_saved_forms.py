"""The paper's data, saved as people save them, give the clean file's studies."""

import pytest

from tests.reading.helpers import HEADER, only, reasons, table, workbook
from tests.support import paper_table

CLEAN = paper_table("rosiglitazone_mi")


def written(separator=",", number=str, header=HEADER, label="Müller", end="\n"):
    rows = [[f"{label} {i}", *map(number, counts)] for i, counts in enumerate(CLEAN)]
    return end.join(map(separator.join, [header.strip().split(","), *rows])) + end


def grouped(mark):
    return lambda number: f"{number:,}".replace(",", mark)


FORMS = {
    **{
        encoding: written().encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "Excel's Unicode text": written("\t", end="\r\n").encode("utf-16"),
    "old Mac lines": written(end="\r"),
    "semicolons": written(";"),
    "decimal commas": written(";", "{},0".format),
    "three decimal places": written(";", "{},000".format),
    "decimal points": written(number="{}.00".format),
    "quoted thousands": written(number='"{:,}"'.format),
    "thousands points": written(";", grouped(".")),
    "thousands points and decimal commas": written(";", lambda n: grouped(".")(n) + ",00"),
    "thousands spaces": written(";", grouped("\u202f")),
    "thousands apostrophes": written(";", grouped("'")),
    "exponents": written(number="{:.5E}".format),
    "capitals": written(header=HEADER.upper()),
    "stray spaces": written(" , ", "\xa0{} ".format),
    "title": "Table 1, all trials\n\n" + written(),
    "empty rows": written(end="\n,,,,\n\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text(read, form):
    reading = read(FORMS[form])
    assert table(reading) == CLEAN
    assert only(reading).studies[0].label == "Müller 0"


@pytest.mark.parametrize("number", [int, float, str, grouped(",")])
def test_workbook(read, number):
    rows = [HEADER.strip().split(","), *(["A", *map(number, counts)] for counts in CLEAN)]
    assert table(read(workbook({"Sheet1": rows}), "data.xlsx")) == CLEAN


@pytest.mark.parametrize(("label", "encoding"), [("Иванов", "cp1251"), ("Wałęsa", "cp1250")])
def test_other_code_pages(read, label, encoding):
    data = written(label=label).encode(encoding)
    assert table(read(data)) == CLEAN
    assert "set `encoding`" in reasons(read(data), "warning")
    assert only(read(data, encoding=encoding)).studies[0].label == f"{label} 0"


def test_a_guessed_thousands_mark_is_reported(read):
    assert "read as a thousands mark" in reasons(read(FORMS["thousands points"]), "warning")
    assert not reasons(read(FORMS["thousands points"], decimal="comma"), "warning")


def test_a_time_that_could_mean_two_things_needs_the_setting(read):
    text = "x1i;t1i;x2i;t2i\n1;1,286;2;900"
    assert "'1,286' could mean 1286 or 1.286" in only(read(text)).invalid_reason
    assert table(read(text, decimal="point")) == [(1, 1286, 2, 900)]
    assert table(read(text, decimal="comma")) == [(1, 1.286, 2, 900)]
    assert table(read(text + ",5")) == [(1, 1.286, 2, 900.5)]


@pytest.mark.parametrize("rows", ["A,1.286,2000,3,2000", "A,1.286,900,3,90", "A,1,45.125,3,40.5"])
def test_a_fractional_count_is_not_multiplied_by_a_thousand(read, rows):
    assert only(read(HEADER + rows)).invalid_reason


def test_a_stored_number_has_a_decimal_point(read):
    book = workbook({"Sheet1": [["x1i", "t1i", "x2i", "t2i"], [1, 1.286, 2, 3]]})
    assert table(read(book, decimal="comma")) == [(1, 1.286, 2, 3)]


@pytest.mark.parametrize("year", ["1974", "1,974", "1.974", "1 974", "1974.0", "1974b"])
def test_a_year_formatted_like_a_count(read, year):
    assert only(read(f"year;ai;n1i;ci;n2i\n{year};1;9;1;9")).studies[0].year == 1974


def test_a_stray_byte_does_not_spoil_utf8(read):
    reading = read(written().encode().replace(b"ller 9", b"ller \xe9"))
    assert only(reading).studies[0].label == "Müller 0"
