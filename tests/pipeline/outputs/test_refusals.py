"""A file of the user's that is in the way stops a run before any work. Any other is left alone."""

import shutil
from pathlib import Path

import pytest

from tests.pipeline.outputs.support import (
    COUNTS,
    OTHER_COUNTS,
    QUICK,
    WAYS_IN,
    contents,
    put,
    report,
    xrrmeta,
)
from tests.support import read_rows, run, shared, write_table

UNRELATED = [
    "notes.txt",
    "store/01/scan.txt",
    "store/suitcase.pack",
    "work/shares-2024/prices.csv",
    "work/sections-2024/intro.txt",
    "work/keys-house/key.pem",
    "work/ingest-notes.txt",
    "work/shard-1.jsonl",
    "logs/field.log",
    "report/draft.txt",
    "documents/protocol.docx",
    "for-excel/budget.csv",
    "simulation/event-rate-notes.txt",
    ".thesis.partial",
    ".report.feedback/comments.txt",
]


def reviews_in(folder):
    return [row["review"] for row in read_rows(Path(folder, "summary.csv"))]


def test_analyze_names_each_file_in_its_way_and_changes_nothing(out):
    theirs = put(out, "sensitivity.csv", "report.docx", "store/01/scan.txt")
    assert report("--export", "docx", status=2) == (
        "Error: out/sensitivity.csv, out/report.docx are in the way: xrrmeta needs those names, "
        "and did not write them. Nothing was changed. Move or rename them, or choose another "
        "folder for the results.\n"
    )
    assert contents(out) == theirs


@pytest.mark.parametrize(
    ("way", "name"),
    [
        ("run", "sensitivity.csv"),
        ("run", "logs/ingest.log"),
        ("simulate", "simulation/simulation.csv"),
        ("simulate", "simulation/event-rate-0.5.png"),
    ],
)
def test_run_and_simulate_refuse_before_snakemake_starts(way, name, out):
    theirs = put(out, name)
    assert xrrmeta(*WAYS_IN[way][1:], status=2).startswith(f"Error: {Path('out', name)} is in the")
    assert contents(out) == theirs
    assert [path.name for path in out.iterdir()] == [Path(name).parts[0]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "name"), [("all", "summary.csv"), ("simulation", "simulation/simulation.html")]
)
def test_snakemake_refuses_before_it_removes_any_output(target, name, out):
    theirs = put(out, name)
    program, *flags = WAYS_IN["snakemake"]
    last_line = run(program, target, *flags, status=2).stderr.splitlines()[-1]
    assert last_line.startswith(f"Error: out/{name} is in the way")
    assert contents(out) == theirs


def test_unrelated_files_stay_even_in_folders_that_we_use(out):
    theirs = put(out, *UNRELATED, "report.docx")
    assert "format 2" not in report("--export", "xlsx")
    report(counts=OTHER_COUNTS)
    assert theirs.items() < contents(out).items()


def test_a_link_is_never_written_through(out):
    theirs = put(".", "elsewhere.csv")
    out.mkdir()
    (out / "summary.csv").symlink_to("../elsewhere.csv")
    assert "out/summary.csv is in the way" in report(status=2)
    assert theirs.items() < contents(".").items()


def test_an_input_under_a_results_name_is_refused_and_not_passed_over(out):
    write_table(Path("sensitivity.csv"), OTHER_COUNTS)
    assert "sensitivity.csv is in the way" in xrrmeta("analyze", ".", "--report", ".", status=2)


def test_an_input_that_was_saved_over_a_result_is_refused_and_not_renamed(out):
    report()
    theirs = write_table(out / "sensitivity.csv", OTHER_COUNTS).read_bytes()
    assert "sensitivity.csv is in the way" in xrrmeta("analyze", ".", "--report", out, status=2)
    assert (out / "sensitivity.csv").read_bytes() == theirs


def test_inputs_in_folders_that_we_use_are_read_and_our_results_are_not(out):
    folders = ["documents", "for-excel", "logs", "report", "simulation", "store", "work"]
    for folder in folders:
        write_table(Path(folder, f"in {folder}.csv"), COUNTS)
    for step in (0.05, 0.1, 0.05):
        xrrmeta("analyze", ".", "--report", ".", "--step", step, "--export", "xlsx")
        assert sorted(reviews_in(".")) == [*(f"in {folder}" for folder in folders), "main"]
        assert {row["kind"] for row in read_rows("problems.csv")} <= {"warning"}
        with Path("comparators.csv").open("a") as edited:
            edited.write("checked\n")
    assert Path("comparators (edited 2).csv").exists()


def test_data_that_was_saved_over_a_result_and_then_renamed_is_still_read(out):
    report()
    write_table(out / "sensitivity.csv", OTHER_COUNTS)
    report()
    xrrmeta("analyze", ".", "--report", out, *QUICK)
    assert reviews_in(out) == ["main", "sensitivity (edited)"]


def test_figures_name_a_volcano_or_a_file_in_their_way(out):
    shutil.copytree(shared("data/faults/safety/pooled_studies"), "trials")
    theirs = put(out, "volcano.svg")
    screen = ["analyze", "trials", "--treated-arms", "Drug", "--control-arms", "Placebo"]
    for flags in ([], ["--report", "other"]):
        refusal = xrrmeta(*screen, "--figures", "out", *flags, status=2)
        assert "out/volcano.svg is in the way" in refusal
    assert "main.csv is in the way" in xrrmeta(*screen, "--figures", "main.csv/figures", status=2)
    assert contents(out) == theirs
    assert contents("other") == {}
