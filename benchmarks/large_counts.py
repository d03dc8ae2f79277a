"""The corpus's largest counts, against direct simulation of the paper's steps 1a and 1b."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import xrrmeta
from benchmarks.measure import corpus_tables
from tests import oracle
from tests.support import columns

DIRECT, OURS, RECHECK = 16_000, 200_000, 1_000_000


def difference(rows, mu, nu, direct_replicates, our_replicates, seed):
    """In standard errors."""
    ours = xrrmeta.pvalue(*columns(rows), mu=mu, nu=nu, replicates=our_replicates)
    direct = oracle.simulated_pvalue(rows, mu, nu, direct_replicates, seed)
    error = np.sqrt(ours * (1 - ours) * (1 / direct_replicates + 1 / our_replicates))
    return float((direct - ours) / error if error else direct - ours)


def compare(rows):
    """For three ν, each at a μ where p is nearest 0.1: the difference, and where it was found."""
    curve = xrrmeta.exact_meta(*columns(rows)).curve
    found = []
    for column in (0, 5, 10):
        points = curve.iloc[column::11]
        mu, nu, _ = points.loc[(points.pvalue - 0.1).abs().idxmin()]
        found.append((difference(rows, mu, nu, DIRECT, OURS, [column, rows[0][0]]), rows, mu, nu))
    return found


def run(corpus):
    large = [table for table in corpus_tables(corpus) if table.trials[-1].events >= 2000]
    chosen = sorted(large, key=lambda table: -table.trials[-1].events)[:: max(1, len(large) // 8)]
    tables = [[(y, int(n1), n - y, int(n2)) for n, n1, n2, y in table.trials] for table in chosen]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        points = [point for own in pool.map(compare, tables) for point in own]
    found = np.array([point[0] for point in points])
    worst = points[np.abs(found).argmax()][1:]
    return {
        "most events in a study": [table.trials[-1].events for table in chosen],
        "points": len(found),
        "largest difference, in standard errors": float(np.abs(found).max()),
        "root mean square, in standard errors": float(np.sqrt(np.mean(found**2))),
        "the largest again, with a million replicates": difference(*worst, RECHECK, RECHECK, 1),
    }
