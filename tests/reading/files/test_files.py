"""Finding files, and keeping their analyses apart."""

import subprocess
import sys

import pytest

from tests.reading.helpers import BODY, HEADER, TABLE, read_paths, reasons, refusal, table, zipped
from xrrmeta._errors import InputError
from xrrmeta._reading.files.discovery import find_files


def lay_out(folder, *names, text=HEADER + BODY):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return [folder / name for name in names]


def test_folders_and_globs(tmp_path):
    data = lay_out(tmp_path, "a[1].csv", "b/c.xlsx", "b/d.rda")
    lay_out(tmp_path, ".git/x.csv", "~$c.xlsx", "README.md", "out/summary.csv")
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    assert find_files([tmp_path, data[0]], lambda path: path.parent.name == "out") == data
    assert find_files([f"{tmp_path}/*/*.xlsx"]) == data[1:2]


@pytest.mark.parametrize("name", ["absent.csv", "*.csv", "."])
def test_an_input_must_match(tmp_path, name):
    with pytest.raises(InputError, match="No data file matches"):
        find_files([tmp_path / name])


def test_one_stem_in_two_files(tmp_path):
    lay_out(tmp_path, "a/x.csv", "b/x.csv", "y.csv", "y.txt", "z.csv")
    lay_out(tmp_path, "zz.csv", text=f"review,{HEADER}z,A,1,9,1,9")
    reviews = [analysis.review for r in read_paths(tmp_path) for analysis in r.analyses]
    assert reviews == ["a/x", "b/x", "y.csv", "y.txt", "z", "z (2)"]


def test_one_bad_file_costs_nothing_else(tmp_path, read):
    lay_out(tmp_path, "good.csv")
    lay_out(tmp_path, "bad.csv", text="")
    bad, good = read_paths(tmp_path)
    assert "bad.csv. It is empty" in refusal(bad)
    assert table(good) == TABLE
    reading = read(zipped({"bad.csv": "\0\1\2\0\0x", "good.csv": HEADER + BODY}), "all.zip")
    assert table(reading) == TABLE
    assert "all.zip/bad.csv" in reasons(reading, "unreadable")


def test_reading_text_imports_nothing_heavy(tmp_path):
    lay_out(tmp_path, "a.csv")
    script = """
import sys
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.dispatch import read_files
from xrrmeta._settings.reading import ReadSettings
(reading,) = read_files(find_files(sys.argv[1:]), ReadSettings())
print(len(reading.analyses), {"pandas", "pyarrow", "numba"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path]).strip() == b"1 set()"
