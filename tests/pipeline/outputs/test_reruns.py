"""A rerun keeps each result that was edited, and leaves none that is stale."""

import json
import shutil
from pathlib import Path

import docx
import pytest

from tests.pipeline.outputs.support import (
    OTHER_COUNTS,
    QUICK,
    WAYS_IN,
    contents,
    leftovers,
    put,
    report,
    xrrmeta,
)
from tests.support import ROOT, run, write_table
from xrrmeta._errors import InputError
from xrrmeta._pipeline.workflow.run import Run


def edit_in_word(path):
    document = docx.Document(path)
    document.add_paragraph("My discussion.")
    document.save(path)
    return path.read_bytes()


def add_a_line(path):
    path.write_bytes(edited := path.read_bytes() + b"Checked by me.\n")
    return edited


def test_an_edited_word_file_is_kept_under_another_name(out):
    report("--export", "docx")
    first = edit_in_word(out / "report.docx")
    assert (
        "out/report.docx is not as xrrmeta wrote it, so it is kept as report (edited).docx.\n"
        in report("--export", "docx")
    )
    assert docx.Document(out / "report.docx").paragraphs[-1].text != "My discussion."

    # Also where no new one takes its place, and the first name is taken.
    second = edit_in_word(out / "report.docx")
    assert "kept as report (edited 2).docx" in report(counts=OTHER_COUNTS)
    documents = {path.name: path.read_bytes() for path in out.glob("*.docx")}
    assert documents == {"report (edited).docx": first, "report (edited 2).docx": second}


@pytest.mark.slow
def test_snakemake_keeps_an_edited_result_and_leaves_no_stale_one(out):
    run(*WAYS_IN["snakemake"], "export=[docx,xlsx]")
    document, table = edit_in_word(out / "report.docx"), add_a_line(out / "summary.csv")
    log = add_a_line(out / "logs/ingest.log")
    write_table(Path("main.csv"), OTHER_COUNTS)
    printed = run(*WAYS_IN["snakemake"], "export=[docx]").stderr
    assert "out/report.docx is not as xrrmeta wrote it, so it is kept as report (edited)" in printed
    kept = {"report (edited).docx": document, "summary (edited).csv": table}
    assert (kept | {"logs/ingest (kept).log": log}).items() < contents(out).items()
    assert [path.name for path in out.glob("re*.*x") if path.name not in kept] == ["report.docx"]

    table = add_a_line(out / "summary.csv")
    run(*WAYS_IN["snakemake"], "export=[docx]", "--delete-all-output")
    assert (out / "summary.csv").read_bytes() == table
    assert not (out / "report.docx").exists()


def test_where_snakemake_cannot_be_guarded_an_edited_result_is_in_the_way(out, monkeypatch):
    report()
    monkeypatch.delattr("snakemake.io._IOFile.remove")
    job = Run({"input": "main.csv", "outdir": "out"})
    job.removal_guard.install()
    job.refuse_obstacles("ingest")
    add_a_line(out / "summary.csv")
    with pytest.raises(InputError, match=r"^out/summary\.csv is in the way"):
        job.refuse_obstacles("ingest")


def test_a_document_stays_until_its_results_change(out):
    report("--export", "xlsx")
    assert "xlsx" not in report()
    assert (out / "results.xlsx").exists()
    assert (
        "results.xlsx showed earlier results, and was removed. Export xlsx to get it again.\n"
        in report(counts=OTHER_COUNTS)
    )
    assert not (out / "results.xlsx").exists()


@pytest.mark.slow
def test_a_smaller_report_leaves_nothing_of_a_larger_one(out, monkeypatch):
    monkeypatch.setattr("xrrmeta._presentation.documents.docx.MOST_IN_ONE_DOCUMENT", 1)
    monkeypatch.setattr("xrrmeta._presentation.documents.docx.figures_of", lambda *_, **__: {})
    write_table(Path("Müller.csv"), OTHER_COUNTS)
    xrrmeta("analyze", "*.csv", "--report", "out", "--export", "docx", *QUICK)
    assert len([*out.glob("documents/*"), *out.glob("for-excel/summary.csv")]) == 3
    for folder in ("out", "fresh"):
        xrrmeta("analyze", "main.csv", "--report", folder, *QUICK)
    after, fresh = (
        {n for n in contents(it) if n[0] != "." and "store/" not in n} for it in (out, "fresh")
    )
    assert after == fresh


def test_an_interrupted_rerun_leaves_the_earlier_results_whole(out, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    report("--export", "xlsx")
    before = contents(out)
    monkeypatch.setattr("xrrmeta._presentation.tables.rows.write_excel_copies", interrupt)
    report(counts=OTHER_COUNTS, status=130)
    assert before.items() <= contents(out).items()
    assert leftovers(out) == []


def test_what_a_killed_release_left_is_removed(out):
    shutil.copytree(ROOT / "tests/release/format-2/results/report", out / ".report.k3j2_x9a")
    report()
    assert not list(out.glob(".report.*"))


def test_results_without_a_record_are_moved_aside_and_never_deleted(out):
    shutil.copytree(ROOT / "tests/release/format-2/results", out)
    add_a_line(out / "summary.csv")
    before = contents(out)
    assert "Earlier results were moved to out/earlier-results" in report()
    for name in ("summary.csv", "results.xlsx", "for-excel/summary.csv"):
        assert (out / "earlier-results" / name).read_bytes() == before[name]
    assert not (out / "results.xlsx").exists()
    assert "Earlier" not in xrrmeta("analyze", ".", "--report", "out", *QUICK)
    assert len(json.loads((out / "run.json").read_text())["inputs"]) == 1


def test_a_damaged_record_costs_no_file(out):
    report()
    table = add_a_line(out / "summary.csv")
    theirs = put(out, ".xrrmeta/tables.json")
    report(counts=OTHER_COUNTS)
    assert {table, *theirs.values()} < set(contents(out).values())


def test_figures_replace_only_unchanged_figures_of_the_same_analysis(out):
    def draw(name, suffix):
        return xrrmeta("analyze", name, "--figures", "out", "--figure-format", suffix, *QUICK)

    theirs = put(out, "main-forest.svg", "volcano.svg")
    draw(shutil.copy("main.csv", "other.csv"), "svg")
    draw("main.csv", "svg")
    [forest] = out.glob("main-*-forest.svg")
    edited, others = add_a_line(forest), {path.name for path in out.glob("other-*")}
    write_table(Path("main.csv"), OTHER_COUNTS)
    assert f"kept as {forest.stem} (edited).svg" in draw("main.csv", "pdf")
    kept = {f"{forest.stem} (edited).svg": edited} | theirs
    assert kept.items() < contents(out).items()
    assert {path.name for path in out.glob("*.svg")} == others | kept.keys()


@pytest.mark.parametrize("folder", [pytest.param("out", marks=pytest.mark.slow), "out/figures"])
def test_figures_in_the_reports_folder_go_when_its_results_change(folder, out):
    report("--figures", folder)
    report()
    assert list(out.rglob("*.svg"))
    assert "figures showed earlier results" in report(counts=OTHER_COUNTS)
    assert not list(out.rglob("*.svg"))


@pytest.mark.slow
def test_a_simulation_keeps_what_was_edited_and_drops_the_figures_of_other_rates(out):
    theirs = put(out, "simulation/event-rate-notes.txt", "store/01/scan.txt", "summary.csv")
    run(*WAYS_IN["simulate"])
    table = add_a_line(out / "simulation/simulation.csv")
    printed = run(*WAYS_IN["simulate"], "--event-rates", 0.05).stderr
    assert "kept as simulation (edited).csv" in printed
    assert (theirs | {"simulation/simulation (edited).csv": table}).items() < contents(out).items()
    assert {path.stem for path in out.glob("simulation/event-rate-0*")} == {"event-rate-0.05"}
