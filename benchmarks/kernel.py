"""The dense grid on one core, for each replicate and grid point, beside NumPy and R."""

import json
import shutil
import subprocess

import numba
import numpy as np

from benchmarks.measure import CURRENT, fastest, release, warm
from tests import oracle
from tests.support import columns, paper_table
from xrrmeta._statistics.exact.beta.thinning import fill_terms

REPLICATES, POINTS = 10_000, 999 * 11
# Made up: eight unequal trials with 130 to 6,000 events each.
LARGE = [
    (n, 12 * n, n * 7 // 6, (11 + n % 7) * n) for n in (60, 110, 200, 350, 600, 1000, 1700, 2770)
]
TABLES = {
    "infarction": paper_table("rosiglitazone_mi"),
    "face masks": paper_table("face_masks"),
    "large counts": LARGE,
}

_TIME_GRID = """
import json, sys, time, xrrmeta
counts, replicates, seconds = json.loads(sys.argv[1]), int(sys.argv[2]), []
for seed in range(3):
    start = time.perf_counter()
    xrrmeta.exact_meta(*counts, search="grid", replicates=replicates, seed=seed)
    seconds.append(time.perf_counter() - start)
print(min(seconds))
"""
_CALL_PEER = """
if (!requireNamespace("RareEventsMeta", quietly = TRUE)) quit(status = 3)
d <- matrix(scan(file("stdin"), quiet = TRUE), ncol = 4, byrow = TRUE)
library(RareEventsMeta)
go <- function(n) RunMC(d[, 2], d[, 1], d[, 4], d[, 3], reps = n, alpha = 3, beta = 3)
invisible(go(5))
cat(system.time(go(200))[["elapsed"]] / 200)
"""


def numpy_nanoseconds(table):
    """Draw Beta, draw binomial, look up the four terms. Building their table is not counted."""
    table, random = oracle.informative(table), np.random.default_rng(0)
    terms = [np.empty((y1 + y2 + 1, 4)) for y1, _, y2, _ in table]
    for (y1, n1, y2, n2), own in zip(table, terms, strict=True):
        fill_terms(y1 + y2, float(n1), float(n2), False, own)
    points = [
        (mu, share * oracle.nu_sup(mu)) for mu in (0.2, 0.5, 0.8) for share in np.linspace(0, 1, 11)
    ]
    observed = {mu: oracle.wald(table, mu) for mu, _ in points}

    def pvalue(mu, nu):
        drawn = oracle.draw_treated_events(table, mu, nu, REPLICATES, random)
        sums = sum(own.take(column, axis=0) for own, column in zip(terms, drawn.T, strict=True))
        estimate, variance, _, _ = oracle.moments_of_sums(sums.T, len(table))
        return np.mean((estimate - mu) ** 2 >= observed[mu] * variance)

    return 1e9 * fastest(lambda: [pvalue(*point) for point in points], 3) / len(points) / REPLICATES


def r_nanoseconds(table):
    if not shutil.which("Rscript"):
        return None
    counts = " ".join(str(count) for row in oracle.informative(table) for count in row)
    done = subprocess.run(
        ["Rscript", "-e", _CALL_PEER], input=counts, capture_output=True, text=True
    )
    if done.returncode == 3:
        return None
    done.check_returncode()
    return 1e9 * float(done.stdout)


def grid_nanoseconds(version, table, replicates=REPLICATES):
    """A new seed each time, so that drawing the random numbers is counted."""
    counts = json.dumps(columns(table))
    seconds = float(warm(version).python("-c", _TIME_GRID, counts, replicates))
    return 1e9 * seconds / POINTS / REPLICATES


@numba.njit
def _dependent_chain(x, turns):
    for _ in range(turns):
        x = x * x + 1
    return x


def gigahertz():
    """Virtual machines hide the cycle counter. A multiply and an add in a chain take 4 cycles."""
    return 4 * 10**8 / fastest(lambda: _dependent_chain(3, 10**8)) / 1e9


def run():
    yield "GHz", (clock := gigahertz())
    for name, table in TABLES.items():
        # They take turns, since a machine's speed drifts.
        turns = [
            [
                *(grid_nanoseconds(own, table) for own in (CURRENT, release())),
                numpy_nanoseconds(table),
            ]
            for _ in range(3)
        ]
        (ours, released, plain), peer = np.min(turns, axis=0), r_nanoseconds(table)
        yield f"{name}, ns", ours
        yield f"{name}, times the release", released / ours
        yield f"{name}, times NumPy", plain / ours
        yield f"{name}, times R", peer / ours if peer else "RareEventsMeta is not installed"
        yield f"{name}, cycles", ours * clock
        yield f"{name}, cycles with one replicate", grid_nanoseconds(CURRENT, table, 1) * clock
