"""Whether `adaptive` gives the limits of `grid`, and how far doubling `nu_points` moves them."""

import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.measure import compile_kernels, corpus_tables
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion


def interval(table, **values):
    settings = MethodSettings(**values)
    question = CurveQuestion(table, settings)
    return question.interval(question.answer())


def searches(table, statistic):
    """Whether the two agree, and whether the accepted values have a gap."""
    adaptive, grid = (interval(table, search=s, statistic=statistic) for s in ("adaptive", "grid"))
    accepted = np.flatnonzero(grid.curve.profile >= 0.05)
    return adaptive == grid, bool((np.diff(accepted) > 1).any())


def movement(table):
    default, doubled = interval(table), interval(table, nu_points=22)
    return round(
        max(abs(default.ci_low - doubled.ci_low), abs(default.ci_high - doubled.ci_high)), 6
    )


def run(corpus):
    compile_kernels()
    tables, figures = corpus_tables(corpus), {}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        # Evenly through the ranks of total events, down from the largest.
        for name, statistic, sample in (
            ("wald", "wald", tables[::-8]),
            ("wald, every simulated table", "wald", [t for t in tables if not t.enumerable]),
            ("likelihood_ratio", "likelihood_ratio", tables[::-32]),
        ):
            same, gaps = zip(*pool.map(searches, sample, [statistic] * len(sample)), strict=True)
            figures[f"{name}, identical to grid"] = f"{sum(same)} of {len(sample)}"
            figures[f"{name}, with gaps"] = sum(gaps)
        moves = Counter(pool.map(movement, tables, chunksize=8))
    return figures | {"tables by the move of a limit, nu_points 22": dict(sorted(moves.items()))}
