"""The corpus's largest counts, against direct simulation of the paper's steps 1a and 1b."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import xrrmeta
from benchmarks.measure import corpus_tables
from tests import oracle
from tests.support import columns

DIRECT, OURS = 4000, 100_000


def errors(rows):
    """In standard errors, for three ν, each at a μ where p is nearest 0.1."""
    curve = xrrmeta.exact_meta(*columns(rows)).curve
    found = []
    for column in (0, 5, 10):
        points = curve.iloc[column::11]
        mu, nu, _ = points.loc[(points.pvalue - 0.1).abs().idxmin()]
        ours = xrrmeta.pvalue(*columns(rows), mu=mu, nu=nu, replicates=OURS)
        direct = oracle.simulated_pvalue(rows, mu, nu, DIRECT, seed=[column, rows[0][0]])
        error = np.sqrt(ours * (1 - ours) * (1 / DIRECT + 1 / OURS))
        found.append((direct - ours) / error if error else direct - ours)
    return found


def run(corpus):
    large = [table for table in corpus_tables(corpus) if table.trials[-1].events >= 2000]
    chosen = sorted(large, key=lambda table: -table.trials[-1].events)[:: max(1, len(large) // 8)]
    tables = [[(y, int(n1), n - y, int(n2)) for n, n1, n2, y in table.trials] for table in chosen]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = np.concatenate(list(pool.map(errors, tables)))
    return {
        "most events in a study": [table.trials[-1].events for table in chosen],
        "points": len(found),
        "largest difference, in standard errors": float(np.abs(found).max()),
        "root mean square, in standard errors": float(np.sqrt(np.mean(found**2))),
    }
