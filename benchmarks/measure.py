"""Timing a function, and timing a run of the workflow with its memory."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import psutil

import xrrmeta
from tests.support import ROOT, columns, command, paper_table
from xrrmeta._reading import find_files, read_files
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._statistics.exact.table import Table


def fastest(function, repeats=5):
    """Seconds for the fastest of several calls."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def new_folder(name):
    root = Path(os.environ["XRRMETA_BENCHMARK_FOLDER"])
    root.mkdir(parents=True, exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=f"{name}-", dir=root))


@cache
def compile_kernels():
    for statistic in ("wald", "likelihood_ratio"):
        for table in (paper_table("rosiglitazone_cvd"), [(1, 9, 2, 8), (1, 7, 0, 9)]):
            xrrmeta.exact_meta(*columns(table), statistic=statistic, replicates=9)


class Run(NamedTuple):
    outdir: Path
    seconds: float
    # The most that all its processes held at once, shared pages counted in each.
    peak_mib: float

    def stage_seconds(self):
        logs = "".join(path.read_text() for path in self.outdir.glob("logs/*.log"))
        return {stage: float(took) for stage, took in re.findall(r"(\w+) took ([\d.]+) s", logs)}


def snakemake(name, *config, cores=2, target="all", env=None):
    """A run into an empty folder, with the kernels already compiled unless `env` says otherwise."""
    compile_kernels()
    folder = new_folder(name)
    words = command("snakemake", target, "--snakefile", ROOT / "Snakefile", "--cores", cores)
    start, peak = time.perf_counter(), 0
    with (folder / "snakemake.log").open("w") as log:
        words += ["--config", *config] if config else []
        process = psutil.Popen(words, cwd=folder, stderr=log, env=os.environ | (env or {}))
        while True:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                status = process.wait(0.25)
                break
    if status:
        raise subprocess.SubprocessError((folder / "snakemake.log").read_text())
    return Run(folder / "results", time.perf_counter() - start, peak / 2**20)


@cache
def corpus_run(corpus):
    """The default run, which several benchmarks compare with."""
    return snakemake("corpus", f"input={corpus}")


@cache
def corpus_analyses(corpus):
    readings = read_files(find_files([corpus]), ReadSettings())
    return [a for reading in readings for a in reading.analyses if not a.invalid_reason]


def corpus_tables(corpus):
    """The distinct tables with events, from the fewest events to the most."""
    tables = dict.fromkeys(Table.from_counts(a.table) for a in corpus_analyses(corpus))
    return sorted((t for t in tables if t.trials), key=lambda table: table.design.events.sum())
