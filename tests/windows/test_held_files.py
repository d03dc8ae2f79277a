import pytest

from tests.support import PAPER_DATA, read_rows, run
from tests.windows.support import TABLE, held_as_by_excel

WORDS = ["xrrmeta", "analyze", PAPER_DATA / "face_masks.csv", "--export", "xlsx", "--report"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.*") if path.is_file()}


@pytest.mark.parametrize("name", ["summary.csv", "results.xlsx"])
def test_a_result_that_excel_holds_is_named_and_nothing_changes(name, tmp_path):
    run(*WORDS, tmp_path)
    before = contents(tmp_path)
    with held_as_by_excel(tmp_path / name):
        refusal = run(*WORDS, tmp_path, "--confidence-level", 0.9, status=1).stderr
    assert f"{name}: it is open in another program" in refusal
    assert contents(tmp_path) == before
    run(*WORDS, tmp_path, "--confidence-level", 0.9)
    assert read_rows(tmp_path / "summary.csv")[0]["confidence_level"] == "0.9"


def test_an_input_that_excel_holds_is_read(tmp_path):
    (tmp_path / "trials.csv").write_text(TABLE, encoding="utf-8")
    with held_as_by_excel(tmp_path / "trials.csv"):
        assert "1/50" in run("xrrmeta", "check", tmp_path / "trials.csv").stdout
