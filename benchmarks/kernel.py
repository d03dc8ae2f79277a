"""The dense grid on one core, for each replicate and grid point, beside NumPy and R."""

import re
import shutil
import subprocess

import numba
import numpy as np
from xrrmeta._statistics.exact.beta.machinery.sweep import start_sweep

import xrrmeta
from benchmarks.measure import compile_kernels, fastest
from tests import oracle
from tests.support import columns, paper_table
from xrrmeta._statistics.exact.beta import wald
from xrrmeta._statistics.exact.beta.thinning import fill_terms
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.machinery.memory import aligned
from xrrmeta._statistics.exact.table import Table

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


def grid_nanoseconds(table, replicates=REPLICATES):
    def everything():
        draws._study_slots.cache_clear()
        xrrmeta.exact_meta(*columns(table), search="grid", replicates=replicates)

    return 1e9 * fastest(everything) / POINTS / REPLICATES


def standing_still(function, table, points):
    """The kernel at one point over and over: no cut moves, which leaves the counting pass."""
    table = Table.from_counts(table)
    [slots] = draws.blocks(0, len(table.trials), REPLICATES)
    sweep = start_sweep(table.design, slots, np.full(points, 0.5), np.zeros(points))
    sums = aligned((4 * REPLICATES,), np.float64)
    sums[:] = 1
    function(sweep, wald.Wald(table)._terms, sums, np.ones(points), np.empty(points, np.int64))


def vector_instructions():
    """From the machine code of a fresh copy, since a cached kernel cannot be inspected."""
    fresh = numba.njit(error_model="numpy")(wald._fill_counts.py_func)
    standing_still(fresh, [(1, 9, 0, 9)], 1)
    code = fresh.inspect_asm(fresh.signatures[0])
    for job, operation in (("counting", "cmp"), ("updating", "sub"), ("continued fraction", "div")):
        widths = set(re.findall(rf"v{operation}\w*pd\s.*?%([xyz]mm)", code))
        widths |= set(re.findall(rf"f{operation}\w*\s+v\d+\.(2d)", code))
        yield f"vector registers, {job}", " ".join(sorted(widths)) or "NONE"


@numba.njit
def _dependent_chain(x, turns):
    for _ in range(turns):
        x = x * x + 1
    return x


def gigahertz():
    """Virtual machines hide the cycle counter. A multiply and an add in a chain take 4 cycles."""
    return 4 * 10**8 / fastest(lambda: _dependent_chain(3, 10**8)) / 1e9


def run():
    compile_kernels()
    clock = gigahertz()
    counting = 1e9 * fastest(lambda: standing_still(wald._fill_counts, [(1, 9, 0, 9)], POINTS))
    counting /= POINTS * REPLICATES
    figures = {"GHz": clock, **dict(vector_instructions())}
    for name, table in TABLES.items():
        ours, plain, peer = grid_nanoseconds(table), numpy_nanoseconds(table), r_nanoseconds(table)
        pmfs = grid_nanoseconds(table, replicates=1)
        own = {
            "ns": ours,
            "NumPy ns": plain,
            "times NumPy": plain / ours,
            "R ns": peer or "not run: RareEventsMeta is not installed",
            "times R": peer / ours if peer else "not run",
            "cycles": ours * clock,
            "cycles in pmfs": pmfs * clock,
            "cycles counting": counting * clock,
            "cycles updating": (ours - pmfs - counting) * clock,
        }
        figures |= {f"{name}, {label}": figure for label, figure in own.items()}
    for statistic in ("wald", "likelihood_ratio"):
        figures[f"infarction interval, {statistic}, s"] = fastest(
            lambda s=statistic: xrrmeta.exact_meta(*columns(TABLES["infarction"]), statistic=s), 3
        )
    return figures
