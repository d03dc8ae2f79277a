"""Files that other programs wrote: see samples/make.sh. Each is opened in a process of its own."""

import gzip
import io
import random
from pathlib import Path

import pandas as pd
import pytest

from tests.reading.helpers import TABLE, only, problems, reasons, refusal, table, tables
from tests.support import run
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats import isolation

SAMPLES = Path(__file__).parent / "samples"
WORKBOOKS = ["trials.xls", "trials.xlsb", "trials.ods"]
DATA_FILES = ["trials.dta", "trials.sav", "trials.sas7bdat", "trials.xpt", "trials.rds"]
OTHER_PACKINGS = ["trials.zsav", "trials.rda", "ascii.rds"]


def sample(name):
    return (SAMPLES / name).read_bytes()


@pytest.mark.parametrize("name", WORKBOOKS + DATA_FILES + OTHER_PACKINGS)
def test_counts_labels_and_missing_values_whatever_the_suffix(read, name):
    reading = read(sample(name), "trials.csv")
    assert table(reading) == TABLE
    labels = [study.label for study in only(reading).studies]
    if name == "trials.xpt":
        assert labels == ["A", "B"]
    else:
        assert labels == ["Müller", "张伟"]
        assert "'Adams' is left out" in reasons(reading, "left_out")


def test_statas_value_labels_name_the_arms(read):
    frame = pd.DataFrame(
        {"study": list("AABB"), "arm": [1, 2, 2, 1], "r": [4, 1, 2, 3], "n": [90, 100, 50, 60]}
    )
    file = io.BytesIO()
    labels = {"arm": {1: "Placebo", 2: "Héparine"}}
    frame.to_stata(file, write_index=False, version=118, value_labels=labels)
    reading = read(file.getvalue())
    assert (table(reading), only(reading).treated_label) == (TABLE, "Héparine")
    assert "cut short" in refusal(read(file.getvalue()[:-40]))


def test_each_table_of_an_r_workspace(read):
    found = tables(read(sample("workspace.RData")))
    assert found == {(name, ""): TABLE for name in ("coded", "counts", "lists first")}
    assert "no data frame" in refusal(read(sample("vector.rds")))


@pytest.mark.parametrize("name", WORKBOOKS + DATA_FILES)
def test_a_file_cut_short_is_refused(read, name):
    data = sample(name)
    assert refusal(read(data[: len(data) * 2 // 3])).startswith("Cannot read")


@pytest.mark.parametrize("name", WORKBOOKS + DATA_FILES)
def test_too_many_cells(read, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_CELLS", 9)
    assert "over the limit of 9 cells" in refusal(read(sample(name)))


def test_an_r_file_is_not_unpacked_beyond_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    packed = gzip.compress(gzip.decompress(sample("trials.rds")) + bytes(1000))
    assert "over the limit of 1,000 bytes when unpacked" in refusal(read(packed))


def test_a_parser_that_takes_too_long_is_stopped(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_SECONDS", 0.001)
    assert "seconds to open" in refusal(read(sample("trials.sav")))


@pytest.mark.slow
@pytest.mark.parametrize("name", WORKBOOKS + DATA_FILES + OTHER_PACKINGS)
def test_a_cut_anywhere_never_loses_a_study_in_silence(read, name):
    data = sample(name)
    for tenths in (1, 5, 8, 9, 9.5, 9.9):
        reading = read(data[: int(len(data) * tenths / 10)])
        assert table(reading) == TABLE if reading.analyses else refusal(reading)


@pytest.mark.slow
@pytest.mark.parametrize("name", WORKBOOKS + DATA_FILES + OTHER_PACKINGS)
def test_changed_bytes_give_studies_or_our_own_message(read, name):
    choose = random.Random(name).randrange
    for _ in range(5):
        data = bytearray(sample(name))
        for _ in range(4):
            data[choose(len(data))] = choose(256)
        reading = read(bytes(data))
        assert reading.analyses or problems(reading, "unreadable")
        assert "unexpected" not in reasons(reading, "unreadable")


def test_an_rdata_whose_parser_needs_its_package_is_imported_whole(tmp_path):
    package = tmp_path / "rdata"
    package.mkdir()
    (package / "__init__.py").write_text("ANSWER = 'imported whole'")
    (package / "parser.py").write_text("from rdata import ANSWER as parse_data")
    program = Path(isolation.__file__).parent / "programs" / "r_objects.py"
    script = f"import runpy; print(runpy.run_path({str(program)!r})['_import_parser']())"
    assert run("python", "-c", script, cwd=tmp_path).stdout.strip() == "imported whole"
