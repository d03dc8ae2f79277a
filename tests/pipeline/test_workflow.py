"""The real workflow: Snakemake, its stages and a local Dask cluster."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

import xrrmeta
from tests.published.test_gronsbell_2025 import CONVERGED
from tests.support import (
    PAPER_DATA,
    ROOT,
    random_table,
    read_rows,
    run,
    stored_pieces,
    write_reviews,
    write_table,
)

NUMBERS = ["estimate", "ci_low", "ci_high", "pvalue"]
TABLES = [
    "summary.csv",
    "comparators.csv",
    "sensitivity.csv",
    "problems.csv",
    "studies.parquet",
    "pvalues.parquet",
]


def snakemake(folder, *config, status=0):
    words = ["--snakefile", ROOT / "Snakefile", "--cores", 2]
    return run(
        "snakemake", *words, *(["--config", *config] if config else []), cwd=folder, status=status
    )


def work_done(outdir):
    receipts = [json.loads(path.read_text()) for path in outdir.glob("work/evaluated-*.json")]
    return tuple(sum(receipt[name] for receipt in receipts) for name in ("computed", "reused"))


def test_the_default_run_gives_the_papers_intervals_and_a_second_does_nothing(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    assert "results/report.html" in snakemake(tmp_path).stderr.splitlines()[-1]
    out = tmp_path / "results"
    summary = pd.read_csv(out / "summary.csv", index_col="review")
    assert set(summary.index) == set(CONVERGED)
    points = pd.read_parquet(out / "pvalues.parquet")
    for name, (_, estimate, low, high, _) in CONVERGED.items():
        row = summary.loc[name]
        assert row.estimate == pytest.approx(estimate, abs=1e-6)
        assert (row.ci_low, row.ci_high) == pytest.approx((low, high), abs=0.01)
        accepted = points.query("review == @name and pvalue >= 0.05").mu
        assert (accepted.min() - 1e-3, accepted.max() + 1e-3) == pytest.approx(
            (row.ci_low, row.ci_high)
        )
    assert len(pd.read_parquet(out / "studies.parquet")) == 48 + 48 + 29
    record = json.loads((out / "run.json").read_text())
    assert (record["format_version"], record["settings"]["replicates"]) == (2, 10_000)
    checksum = hashlib.sha256((PAPER_DATA / "face_masks.csv").read_bytes()).hexdigest()
    assert record["inputs"][0]["sha256"] == checksum

    assert "Nothing to be done" in snakemake(tmp_path).stderr
    assert "Nothing to be done" in snakemake(tmp_path, "chunk_size=3").stderr
    assert "Unknown setting 'stpe'" in snakemake(tmp_path, "stpe=0.1", status=2).stderr


@pytest.mark.slow
def test_a_change_recomputes_only_what_it_affects(tmp_path):
    reviews, out = tmp_path / "my {reviews}", tmp_path / "out"
    write_table(reviews / "small.csv", random_table(1, 2))
    write_table(reviews / "repeat.csv", random_table(1, 2)[::-1])
    write_table(reviews / "large.csv", random_table(2, 12))

    def rerun(*flags):
        run("xrrmeta", "run", reviews.name, "--outdir", "out", "--cores", 1, *flags, cwd=tmp_path)
        return work_done(out)

    assert rerun() == (2, 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == [reviews.name, "out"]

    # A correction that carries an old time stamp, with Snakemake's own records gone.
    os.utime(write_table(reviews / "repeat.csv", random_table(3, 2)), (1e9, 1e9))
    shutil.rmtree(out / ".snakemake")
    assert rerun() == (1, 2)
    before = (out / "summary.csv").read_bytes()
    assert rerun("--seed", 5) == (1, 2)
    assert (out / "summary.csv").read_bytes() != before
    assert rerun() == (0, 3)
    assert (out / "summary.csv").read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"search": "paper", "leave_one_out": True, "step": 0.01},
        {"model": "normal", "max_tau": 0.8, "replicates": 1000, "step": 0.01},
    ],
)
def test_workers_chunks_and_shards_change_nothing(settings, tmp_path):
    reviews = write_reviews(tmp_path / "reviews", 6)
    config = [f"{key}={value}" for key, value in settings.items()]
    snakemake(tmp_path, "input=reviews", "outdir=whole", *config)
    snakemake(tmp_path, "input=reviews", "outdir=cut", "chunk_size=9", "shards=2", *config)
    whole, cut = tmp_path / "whole", tmp_path / "cut"
    for name in ("summary.csv", "sensitivity.csv", "pvalues.parquet"):
        assert (whole / name).read_bytes() == (cut / name).read_bytes()
    direct = [[getattr(r, name) for name in NUMBERS] for r in xrrmeta.analyze(reviews, **settings)]
    assert [[float(row[n]) for n in NUMBERS] for row in read_rows(cut / "summary.csv")] == direct


@pytest.mark.slow
def test_damaged_pieces_are_computed_again(tmp_path):
    write_reviews(tmp_path / "reviews", 5)
    words, out = ["run", "reviews", "--cores", 1, "--shards", 2], tmp_path / "results"
    run("xrrmeta", *words, cwd=tmp_path)
    summary, curves = ((out / name).read_bytes() for name in ("summary.csv", "pvalues.parquet"))

    def damage(count):
        for pack, start in list(stored_pieces(out).values())[:count]:
            with (out / "store" / pack).open("r+b") as file:
                file.seek(start + 5)
                file.write(b"spoilt")

    damage(1)
    (tmp_path / "reviews/review000.csv").touch()
    assert "Damaged stored pieces" in run("xrrmeta", *words, cwd=tmp_path).stderr
    assert work_done(out) == (1, 4)
    assert (out / "summary.csv").read_bytes() == summary

    # Also when the damage comes after `evaluate`.
    damage(3)
    (out / "pvalues.parquet").unlink()
    assert "Damaged stored pieces" in run("xrrmeta", *words, cwd=tmp_path).stderr
    assert (out / "pvalues.parquet").read_bytes() == curves


def test_analyze_writes_what_the_workflow_writes(tmp_path):
    write_reviews(tmp_path / "reviews", 4)
    flags = [
        "reviews",
        "--model",
        "normal",
        "--replicates",
        500,
        "--step",
        0.02,
        "--leave-one-out",
        "--export",
        "xlsx",
    ]
    run("xrrmeta", "run", *flags, "--outdir", "one", cwd=tmp_path)
    run("xrrmeta", "analyze", *flags, "--report", "other", cwd=tmp_path)
    for name in (*TABLES, "report.html", "run.json"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "other" / name).read_bytes()
    assert (tmp_path / "one/results.xlsx").exists()

    # And the workflow does not take another command's results for its own.
    run("xrrmeta", "analyze", "reviews", "--report", "one", cwd=tmp_path)
    run("xrrmeta", "run", *flags, "--outdir", "one", cwd=tmp_path)
    assert (tmp_path / "one/summary.csv").read_bytes() == (
        tmp_path / "other/summary.csv"
    ).read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("shared_review", [False, True])
def test_a_large_input_is_read_in_parts_to_the_same_tables(shared_review, tmp_path):
    for number in range(3):
        review = "same" if shared_review else f"review {number}"
        # Empty lines make it large.
        rows = (
            f"review,outcome,ai,n1i,ci,n2i\n{review},Death,{number},50,4,50\n"
            + (" " * 99 + "\n") * 25_000
        )
        (tmp_path / f"file{number}.csv").write_text(rows)
    run("xrrmeta", "run", "file*.csv", "--outdir", "parts", cwd=tmp_path)
    run("xrrmeta", "analyze", "file*.csv", "--report", "whole", "--cores", 1, cwd=tmp_path)
    assert len(list(tmp_path.glob("parts/logs/read-*.log"))) == 2
    assert len({row["review"] for row in read_rows(tmp_path / "parts/summary.csv")}) == 3
    for name in TABLES:
        read = pd.read_parquet if name.endswith("parquet") else Path.read_bytes
        parts, whole = (read(tmp_path / folder / name) for folder in ("parts", "whole"))
        assert parts.equals(whole) if name.endswith("parquet") else parts == whole


# Loaded by every process of the run: a table with 77 events in a study raises.
FAULT = """
import sys
if "evaluate" in sys.orig_argv:
    from xrrmeta._statistics.exact import table
    swapped = table.Table.swapped
    def faulty(self):
        if self.trials[-1].events == 77:
            raise ArithmeticError("a planted fault")
        return swapped(self)
    table.Table.swapped = faulty
"""


def test_trouble_with_one_analysis_or_file_costs_no_other(tmp_path):
    reviews, out = write_reviews(tmp_path / "reviews", 3), tmp_path / "results"
    write_table(reviews / "faulty.csv", [(70, 900, 7, 900)])
    write_table(reviews / "impossible.csv", [(1, 50, 3, 50), (84, 21, 0, 20)])
    write_table(reviews / "quiet.csv", [(0, 50, 0, 50)])
    (reviews / "empty.csv").touch()
    (tmp_path / "sitecustomize.py").write_text(FAULT)
    words = ["run", "reviews", "--cores", 1]

    done = run(
        "xrrmeta", *words, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, status=1
    )
    assert "ArithmeticError: a planted fault" in done.stderr.splitlines()[-1]
    rows = read_rows(out / "summary.csv")
    assert [row["status"] for row in rows] == ["failed", "invalid", "no_events", "ok", "ok", "ok"]
    assert "a planted fault" in rows[0]["message"]
    assert all(part in rows[1]["message"] for part in ("impossible.csv", "row 3", "events_treated"))
    assert {"failed", "invalid", "unreadable"} <= {
        p["kind"] for p in read_rows(out / "problems.csv")
    }
    assert (out / "report.html").exists()

    finished = stored_pieces(out)
    assert "Unreadable files: 1" in run("xrrmeta", *words, cwd=tmp_path).stderr.splitlines()[-1]
    assert read_rows(out / "summary.csv")[0]["status"] == "ok"
    assert finished.items() < stored_pieces(out).items()


def test_results_in_a_newer_format_are_left_alone(tmp_path):
    (tmp_path / "run.json").write_text('{"format_version": 99}')
    assert "format 99" in run("xrrmeta", "run", "--outdir", tmp_path, status=2).stderr
