"""The corpus under the normal model and the review preset, beside the release and metafor."""

import csv
import shutil
import subprocess

import pandas as pd

from benchmarks.corpus import KEY, table
from benchmarks.measure import corpus_run, new_folder, release, sample
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.finer import can_be_narrow
from xrrmeta._statistics.exact.large.size import is_large
from xrrmeta._statistics.exact.normal.model import corrections
from xrrmeta._statistics.exact.table import Table

CORES = 2
# rma.glmm is tried on about so many analyses, and is stopped after so many seconds on one.
GLMM_ANALYSES, GLMM_SECONDS = 30, 3
_CALL_PEER = """
for (name in c("metafor", "lme4", "BiasedUrn", "numDeriv"))
  if (!suppressMessages(require(name, character.only = TRUE))) quit(status = 3)
d <- read.table(file("stdin"), col.names = c("id", "a", "n1", "c", "n2"))
approximate <- function(x) {
  fit <- rma(measure = "OR", ai = x$a, n1i = x$n1, ci = x$c, n2i = x$n2, test = "knha")
  if (nrow(x) > 1) confint(fit)
  predict(fit)
}
mixed <- function(x) {
  setTimeLimit(elapsed = %d, transient = TRUE)
  on.exit(setTimeLimit())
  rma.glmm(measure = "OR", ai = x$a, n1i = x$n1, ci = x$c, n2i = x$n2, model = "CM.EL")
}
fails <- function(x) inherits(try(suppressWarnings(%s(x)), silent = TRUE), "try-error")
seconds <- system.time(failed <- sapply(split(d, d$id), fails))[["elapsed"]]
cat(seconds / length(failed), sum(failed))
"""


def sampled_folder(corpus):
    """A copy of the corpus's files with only the rows of the sampled analyses."""
    folder, wanted = new_folder("sample"), {}
    for analysis in sample(corpus):
        wanted.setdefault(analysis.file, set()).add(analysis.analysis)
    for file, names in wanted.items():
        with (corpus / file).open(encoding="utf-8-sig", newline="") as source:
            header, *rows = csv.reader(source)
        with (folder / (corpus / file).name).open("w", encoding="utf-8", newline="") as copy:
            csv.writer(copy).writerows([header, *(it for it in rows if ".".join(it[:2]) in names)])
    return folder


def metafor(function, analyses):
    """Seconds an analysis on one core and the number that failed, or None without R."""
    rows = (f"{at} {a} {b} {c} {d}" for at, it in enumerate(analyses) for a, b, c, d in it.table)
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", _CALL_PEER % (GLMM_SECONDS, function)],
        input="\n".join(rows),
        capture_output=True,
        text=True,
    )
    if not done or done.returncode == 3:
        return None
    done.check_returncode()
    seconds, failed = done.stdout.split()
    return float(seconds), int(failed)


def kind_of(analysis, ratio):
    """Which correction, if any, can change this analysis's limits."""
    counts = Table.from_counts(analysis.table, odds=True)
    if is_large(counts):
        return "a large table"
    if corrections(counts):
        return "one or two very large studies"
    if 100 < ratio < float("inf") or 0 < ratio < 0.01:
        return "an estimate beyond 100"
    return "many studies" if can_be_narrow(counts, MethodSettings(model="normal")) else "none"


def identity(ours, released, analyses):
    names = {"dtype": dict.fromkeys(KEY, str), "keep_default_na": False, "na_values": {}}
    new, old = (
        pd.read_csv(run.outdir / "summary.csv", **names).query("status == 'ok'").set_index(KEY[:2])
        for run in (ours, released)
    )
    differs = new.loc[old.index, old.columns].astype(str) != old.astype(str)
    changed = differs[["ci_low", "ci_high", "pvalue"]].any(axis=1)
    by_name, kinds = {(it.review, it.analysis): it for it in analyses}, {}
    for name in old.index[changed]:
        kinds.setdefault(kind_of(by_name[name], float(old.ratio[name])), []).append(" ".join(name))
    yield "analyses with the same limits and p-value", f"{(~changed).sum()} of {len(old)}"
    yield "the others, by correction", kinds
    statements = differs.filter(regex="^(tau|tipping|heterogeneity|prediction)")
    yield "other statements that differ", statements.sum().to_dict()


def run(corpus):
    analyses, folder = sample(corpus), sampled_folder(corpus)
    released = corpus_run(folder, "model=normal", version=release())
    yield "the release under model=normal, s", released.seconds
    seconds_each = {}
    for name in ("model=normal", "preset=review"):
        ours = corpus_run(folder, name)
        count = int((table(ours, "summary").status != "invalid").sum())
        seconds_each[name] = CORES * ours.seconds / count
        yield f"{name}, analyses", count
        yield f"{name}, s", ours.seconds
        yield f"{name}, times faster than that", released.seconds / ours.seconds
        yield f"{name}, peak MiB", ours.peak_mib
    yield from identity(corpus_run(folder, "model=normal"), released, analyses)
    few = analyses[:: max(len(analyses) // GLMM_ANALYSES, 1)]
    for peer, function, tried in (("rma", "approximate", analyses), ("rma.glmm", "mixed", few)):
        if not (timed := metafor(function, tried)):
            yield peer, "not run: it needs R with metafor, lme4, BiasedUrn and numDeriv"
            continue
        yield f"{peer}, s an analysis", timed[0]
        yield f"{peer}, failed or stopped", f"{timed[1]} of {len(tried)}"
        for name, each in seconds_each.items():
            yield f"{name}, times {peer}'s time, core for core", each / timed[0]
