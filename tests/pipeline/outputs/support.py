"""Folders that hold a user's files, and the commands that write there."""

import contextlib
import io
import logging
from pathlib import Path
from unittest.mock import patch

from tests.support import ROOT, write_table
from xrrmeta._cli.main import main

COUNTS, OTHER_COUNTS = [(1, 50, 4, 50)], [(2, 50, 4, 50)]
QUICK = ["--step", "0.05"]
SMALL_SIMULATION = [
    *["--heterogeneity", "low", "--event-rates", 0.03, "--studies", 3, "--datasets", 4],
    *["--replicates", 100, "--intervals", 0, "--cores", 1, *QUICK],
]
SNAKEMAKE = ["snakemake", "--snakefile", ROOT / "Snakefile", "--cores", 1, "--config", "step=0.05"]
# Each command reads main.csv, and writes in out/.
WAYS_IN = {
    "analyze": ["xrrmeta", "analyze", "main.csv", "--report", "out", *QUICK],
    "run": ["xrrmeta", "run", "main.csv", "--outdir", "out", "--cores", 1, *QUICK],
    "snakemake": [*SNAKEMAKE, "input=main.csv", "outdir=out"],
    "simulate": ["xrrmeta", "simulate", "--outdir", "out", *SMALL_SIMULATION],
}


def run_here(*words):
    """Run the command in this process, and give its status and its standard error."""
    printed, log = io.StringIO(), logging.getLogger("xrrmeta")
    with (
        contextlib.redirect_stderr(printed),
        contextlib.redirect_stdout(io.StringIO()),
        patch("xrrmeta._pipeline.stopping.stop_on_signal"),
        patch.object(log, "handlers", []),
    ):
        return main(list(map(str, words))), printed.getvalue()


def xrrmeta(*words, status=0):
    ended_with, printed = run_here(*words)
    assert ended_with == status, printed
    return printed


def report(*flags, counts=COUNTS, status=0):
    """Write a report on these counts in out/."""
    write_table(Path("main.csv"), counts)
    return xrrmeta(*WAYS_IN["analyze"][1:], *flags, status=status)


def put(folder, *names):
    """Write a file of the user's under each name, and give their contents."""
    for name in names:
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(f"My notes on {name}\n")
    return {name: Path(folder, name).read_bytes() for name in names}


def contents(folder):
    """Every file under a folder, by name."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def leftovers(folder):
    """The unfinished files and folders that a killed run can leave."""
    patterns = ("*.partial", "*.staging", ".launch-*")
    return [path for pattern in patterns for path in Path(folder).rglob(pattern)]
