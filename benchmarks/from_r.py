"""What calling from R adds to the same call in Python, and what the two other ways would add.

It needs Rscript with jsonlite, png and processx. Its figures for reticulate need that package too.
"""

import os
import shutil
import subprocess
import time

import pandas as pd
import psutil

import xrrmeta
from benchmarks.measure import new_folder
from tests.support import COUNT_COLUMNS, PAPER_DATA, ROOT, command, random_table

REPEATS = 5
PAPER = PAPER_DATA / "rosiglitazone_mi.csv"
# Each script defines `analyse`. The first call is left out, and then the fastest is printed.
TIMING = """
data <- read.csv(commandArgs(TRUE)[[1]])
cpu <- function() {
  children <- ps::ps_children(ps::ps_handle(), recursive = TRUE)
  sum(proc.time()[c(1, 2, 4, 5)], vapply(children, function(p) sum(ps::ps_cpu_times(p)[1:2]), 0))
}
once <- function(...) {
  before <- cpu()
  c(system.time(analyse(data), gcFirst = FALSE)[["elapsed"]], cpu() - before)
}
seconds <- vapply(0:as.integer(commandArgs(TRUE)[[2]]), once, c(0, 0))
cat(apply(seconds[, -1, drop = FALSE], 1, min))
"""
WAYS = {
    "our R package": "analyse <- xrrmeta::review",
    "a new command each time": """analyse <- function(data) {
      write.csv(data, path <- tempfile(fileext = ".csv"), row.names = FALSE)
      words <- c("review", path, "--format", "csv")
      env <- xrrmeta:::python_environment()
      read.csv(text = processx::run(Sys.getenv("XRRMETA_COMMAND"), words, env = env)$stdout)
    }""",
    "reticulate": "analyse <- function(data) reticulate::import('xrrmeta')$review(data)$summary",
}


def in_python(path, repeats):
    data, seconds = pd.read_csv(path), []
    for _ in range(repeats + 1):
        start, cpu = time.perf_counter(), sum(psutil.Process().cpu_times()[:2])
        xrrmeta.review(data)
        seconds.append((time.perf_counter() - start, sum(psutil.Process().cpu_times()[:2]) - cpu))
    return [min(column) for column in zip(*seconds[1:], strict=True)]


def in_r(library, way, path, repeats):
    env = {"R_LIBS": str(library), "XRRMETA_COMMAND": command("xrrmeta")[0]}
    env["RETICULATE_PYTHON"] = command("python")[0]
    (library / "timing.R").write_text(WAYS[way] + TIMING)
    words = ["Rscript", library / "timing.R", path, str(repeats)]
    done = subprocess.run(words, env=os.environ | env, capture_output=True, text=True)
    if done.returncode:
        raise subprocess.SubprocessError(" ".join(done.stderr.split())[-300:])
    return [float(word) for word in done.stdout.split()]


def run(analyses=200):
    if not shutil.which("Rscript"):
        yield "Not run", "it needs R."
        return
    library = new_folder("r")
    install = ["R", "CMD", "INSTALL", "--library=" + str(library), ROOT / "r"]
    subprocess.run(install, capture_output=True, check=True)
    rows = [
        (f"Outcome {seed}", f"Study {number}", *counts)
        for seed in range(analyses)
        for number, counts in enumerate(random_table(seed, 3, rate=0.01))
    ]
    many = library / "many.csv"
    pd.DataFrame(rows, columns=["outcome", "study", *COUNT_COLUMNS]).to_csv(many, index=False)
    cases = {"paper": (PAPER, REPEATS, WAYS), f"{analyses} analyses": (many, 1, ["our R package"])}
    for case, (path, repeats, ways) in cases.items():
        python = in_python(path, repeats)
        yield f"{case}, Python, s", python[0]
        yield f"{case}, Python, CPU s", python[1]
        for way in ways:
            try:
                seconds, cpu = in_r(library, way, path, repeats)
            except subprocess.SubprocessError as error:
                yield f"{case}, {way}, failed", str(error)
                continue
            yield f"{case}, {way}, s more", seconds - python[0]
            yield f"{case}, {way}, CPU s more", cpu - python[1]
