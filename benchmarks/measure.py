"""Timing a function, and timing a run of the workflow with its memory, also beside the release."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple

import psutil

from tests.support import ROOT, command
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._statistics.exact.table import Table

RELEASE = "8350c26"
_COMPILE = """
import xrrmeta
for statistic in ("wald", "likelihood_ratio"):
    for studies in (2, 20):  # Enumerated, and simulated.
        counts = [[count] * studies for count in (1, 90, 2, 80)]
        xrrmeta.exact_meta(*counts, statistic=statistic, replicates=4000)
        xrrmeta.exact_meta(*counts, model="normal", replicates=4000)
xrrmeta.exact_meta(*([count] * 151 for count in (1, 90, 2, 80)), model="normal", replicates=99)
"""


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


def compile_kernels():
    """In this process, and so also in the cache that later processes load."""
    exec(_COMPILE, {})


class Version(NamedTuple):
    """A source tree of xrrmeta, run with this environment's Python and libraries."""

    root: Path

    def environment(self, extra=None):
        return os.environ | {"PYTHONPATH": str(self.root)} | (extra or {})

    def python(self, *words):
        """What a new process prints, such as `python("-c", code)`."""
        words = command("python", "-P", *words)
        done = subprocess.run(words, env=self.environment(), capture_output=True, text=True)
        if done.returncode:
            raise subprocess.SubprocessError(done.stderr)
        return done.stdout

    def xrrmeta(self, *words):
        return self.python("-m", "xrrmeta", *words)


CURRENT = Version(ROOT)


@cache
def release():
    """The last release, from this repository's history, to run side by side with CURRENT."""
    folder = new_folder("release")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return Version(folder)


@cache
def warm(version):
    """Compile its source and its kernels, so that no timing includes that."""
    version.python("-m", "compileall", "-q", version.root / "xrrmeta")
    version.python("-c", _COMPILE)
    return version


class Run(NamedTuple):
    outdir: Path
    seconds: float
    # The most that all its processes held at once, shared pages counted in each.
    peak_mib: float
    largest_process_mib: float

    def stage_seconds(self):
        """Summed over a stage's jobs."""
        seconds = Counter()
        for stage, took in self.logged(r"(\w+) took ([\d.]+) s"):
            seconds[stage] += float(took)
        return seconds

    def logged(self, pattern):
        logs = "".join(path.read_text() for path in sorted(self.outdir.glob("logs/*.log")))
        return re.findall(pattern, logs)

    def files(self):
        return [path for path in self.outdir.rglob("*") if path.is_file()]

    def megabytes(self):
        return sum(path.stat().st_size for path in self.files()) / 1e6


def snakemake(name, *config, cores=2, target="all", env=None, version=CURRENT):
    """A run into an empty folder, with the kernels already compiled unless `env` says otherwise."""
    warm(version)
    folder = new_folder(name)
    words = command("snakemake", target, "--snakefile", version.root / "Snakefile")
    words += ["--cores", str(cores), *(["--config", *config] if config else [])]
    start, peak, largest = time.perf_counter(), 0, 0
    with (folder / "snakemake.log").open("w") as log:
        process = psutil.Popen(words, cwd=folder, stderr=log, env=version.environment(env))
        while True:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes = [member.memory_info().rss for member in family]
                peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
            with contextlib.suppress(psutil.TimeoutExpired):
                status = process.wait(0.1 if time.perf_counter() < start + 20 else 0.5)
                break
    if status:
        raise subprocess.SubprocessError((folder / "snakemake.log").read_text())
    return Run(folder / "results", time.perf_counter() - start, peak / 2**20, largest / 2**20)


@cache
def corpus_run(corpus, *config, version=CURRENT):
    """Made once, since several benchmarks compare with the same run."""
    return snakemake("corpus", f"input={corpus}", *config, version=version)


@cache
def corpus_analyses(corpus):
    readings = read_files(find_files([corpus]), ReadSettings())
    return [a for reading in readings for a in reading.analyses if not a.invalid_reason]


def sample(corpus):
    """Every so many of the corpus's analyses, as `--every` says."""
    return corpus_analyses(corpus)[:: int(os.environ.get("XRRMETA_BENCHMARK_EVERY", "1"))]


def corpus_tables(corpus):
    """The distinct tables with events, from the fewest events to the most."""
    tables = dict.fromkeys(Table.from_counts(a.table) for a in corpus_analyses(corpus))
    return sorted((t for t in tables if t.trials), key=lambda table: table.design.events.sum())
