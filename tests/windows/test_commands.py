import json
import os
import shutil
import zipfile

import pytest

from tests.support import PAPER_DATA, ROOT, read_rows, run, stored_pieces
from tests.windows import linux_results
from tests.windows.support import TABLE, TWO_WORKERS, spy_on_processes, workers_started


def linux_summary(name):
    path = linux_results.FOLDER / f"{name}.csv"
    if name not in linux_results.CASES or not path.exists():
        pytest.skip(f"Linux has not written {path}")
    return path.read_bytes()


@pytest.mark.parametrize("name", ["paper", "paper-review"])
def test_the_papers_data_give_linuxs_summary(name, tmp_path):
    expected = linux_summary(name)
    run("xrrmeta", "analyze", *linux_results.CASES[name], "--report", tmp_path)
    assert (tmp_path / "summary.csv").read_bytes() == expected


def test_thirty_reviews_on_two_workers_give_linuxs_summary(tmp_path):
    expected, env = linux_summary("cochrane"), spy_on_processes(tmp_path / "spy")
    words = ["run", *linux_results.COCHRANE, "--outdir", tmp_path / "out", *TWO_WORKERS]
    assert "Traceback" not in run("xrrmeta", *words, env=env, timeout=3000).stderr
    assert workers_started(tmp_path / "spy") == 2
    assert (tmp_path / "out/summary.csv").read_bytes() == expected


def test_the_workflow_runs_on_workers_and_reuses_its_store(tmp_path):
    expected, out = linux_summary("paper"), tmp_path / "my results"
    env = spy_on_processes(tmp_path / "spy")
    words = ["xrrmeta", "run", PAPER_DATA, "--outdir", out, *TWO_WORKERS, "--chunk-size", 200]
    run(*words, env=env)
    assert workers_started(tmp_path / "spy") == 2
    assert (out / "summary.csv").read_bytes() == expected
    pieces = stored_pieces(out)
    run(*words, "--comparators", "all")
    assert pieces
    assert stored_pieces(out).keys() == pieces.keys()
    assert "Exact-CE" in {row["method"] for row in read_rows(out / "comparators.csv")}


def test_a_released_folder_from_linux_opens_and_its_store_is_used(tmp_path):
    released = ROOT / "tests/release/format-2"
    shutil.copytree(released, tmp_path, dirs_exist_ok=True)
    settings = json.loads((released / "results/run.json").read_bytes())["settings"]
    before = stored_pieces(tmp_path / "results")
    flags = [f"--{name}={settings[name]}" for name in ("model", "replicates", "step")]
    told = run("xrrmeta", "analyze", "reviews", "--report", "results", *flags, cwd=tmp_path).stderr
    assert "Distinct tables to compute: 0." in told
    assert before
    assert stored_pieces(tmp_path / "results").keys() >= before.keys()
    old, new = (read_rows(root / "results/summary.csv") for root in (released, tmp_path))
    for column in ("status", "ci_low", "ci_high", "pvalue"):
        assert [row[column] for row in new] == [row[column] for row in old]


def test_check_reads_every_format_by_a_pattern_that_no_shell_expands():
    samples = ROOT / "tests/reading/formats/samples"
    printed = run("xrrmeta", "check", samples / "trials.*", "--strict").stdout
    assert all(path.stem in printed for path in samples.glob("trials.*"))


def test_printing_survives_the_code_page(tmp_path):
    (tmp_path / "labels.csv").write_text(TABLE, encoding="utf-8")
    assert "\\u5fc3" in run("xrrmeta", "review", "labels.csv", cwd=tmp_path).stdout


@pytest.mark.parametrize("length", [0, 210, 300], ids=["letters", "long", "beyond-260"])
def test_a_review_is_written_whatever_its_path(length, tmp_path):
    """`length` is that of the output folder's whole path."""
    home = tmp_path / "Иванов & 王 (100%) [1]"
    home = home.with_name(home.name + "x" * (length - len(str(home / "結果"))))
    try:
        (home / "temp").mkdir(parents=True)
        home.resolve()
    except OSError as error:
        pytest.skip(f"Python itself cannot use so long a path here: WinError {error.winerror}")
    data, out = home / "試験.csv", home / "結果"
    data.write_text(TABLE, encoding="utf-8")
    env = os.environ | dict.fromkeys(["TEMP", "TMP"], str(home / "temp"))
    run("xrrmeta", "review", data, "--outdir", out, env=env)
    assert [row["name"] for row in read_rows(out / "summary.csv")] == ["心筋梗塞"]
    with zipfile.ZipFile(out / "report.docx") as document:
        assert "心筋梗塞" in document.read("word/document.xml").decode()
    assert zipfile.is_zipfile(out / "results.xlsx")


def test_a_figure_gets_a_name_that_windows_allows(tmp_path):
    (tmp_path / "a.csv").write_text(TABLE.replace("心筋梗塞", "CON: a/b <5?"), encoding="utf-8")
    run("xrrmeta", "analyze", "a.csv", "--figures", "out", "--figure-format", "png", cwd=tmp_path)
    [forest] = (tmp_path / "out").glob("*forest.png")
    assert forest.read_bytes().startswith(b"\x89PNG")
