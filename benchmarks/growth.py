"""How one interval's cost grows with studies, events and replicates, one at a time."""

import numpy as np

import xrrmeta
from benchmarks.measure import compile_kernels, fastest

BASE = {"studies": 10, "events": 100, "replicates": 10_000}
VALUES = {
    "studies": (10, 100, 1000),
    "events": (10, 100, 1000, 10_000, 100_000),
    "replicates": (1000, 10_000, 100_000, 1_000_000),
}


def seconds(studies, events, replicates):
    treated = np.random.default_rng(0).binomial(events, 0.45, studies)
    counts = treated, [20 * events] * studies, events - treated, [25 * events] * studies
    return fastest(lambda: xrrmeta.exact_meta(*counts, replicates=replicates), 2)


def run():
    compile_kernels()
    return {
        f"{name} {value}, s": seconds(**BASE | {name: value})
        for name, values in VALUES.items()
        for value in values
    }
