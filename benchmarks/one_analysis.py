"""The infarction data on one core, by each method, and by metafor's mixed model."""

import itertools
import shutil
import subprocess

import xrrmeta
from benchmarks.measure import compile_kernels, fastest
from tests.support import columns, paper_table

TABLE = paper_table("rosiglitazone_mi")
METHODS = {
    "Wald": {},
    "likelihood ratio": {"statistic": "likelihood_ratio"},
    "normal": {"model": "normal"},
}
_CALL_PEER = """
for (name in c("metafor", "lme4", "BiasedUrn", "numDeriv"))
  if (!suppressMessages(require(name, character.only = TRUE))) quit(status = 3)
d <- matrix(scan(file("stdin"), quiet = TRUE), ncol = 4, byrow = TRUE)
go <- function() rma.glmm(measure = "OR", model = "CM.EL",
                          ai = d[, 1], n1i = d[, 2], ci = d[, 3], n2i = d[, 4])
seconds <- system.time(fit <- try(suppressWarnings(go()), silent = TRUE))[["elapsed"]]
cat(seconds, if (inherits(fit, "try-error")) "no" else "yes")
"""


def run():
    compile_kernels()
    seeds = itertools.count()  # So that nothing is left over from the call before.
    for name, settings in METHODS.items():
        seconds = fastest(
            lambda own=settings: xrrmeta.exact_meta(*columns(TABLE), seed=next(seeds), **own)
        )
        yield f"{name}, s", seconds
    counts = " ".join(str(count) for row in TABLE for count in row)
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", _CALL_PEER], input=counts, capture_output=True, text=True
    )
    if not done or done.returncode:
        yield "rma.glmm", "not run: it needs R with metafor, lme4, BiasedUrn and numDeriv"
    else:
        peer, converged = done.stdout.split()
        yield "rma.glmm, s", float(peer)
        yield "rma.glmm converged", converged
        yield "normal, times faster", float(peer) / seconds
