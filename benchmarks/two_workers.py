"""One run on two workers, against two one-core runs of the same job side by side."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.measure import snakemake

TURNS = 3


def seconds(config, cores):
    run = snakemake(f"{cores}-cores", *config, cores=cores)
    return run.stage_seconds()["evaluate"], run.seconds


def compare(*config):
    """The two ways take turns, since a machine's speed drifts."""
    together, apart = [], []
    for _ in range(TURNS):
        together.append(seconds(config, 2))
        with ThreadPoolExecutor(2) as pool:
            apart.append(np.mean(list(pool.map(seconds, [config] * 2, [1, 1])), axis=0))
    for part, one, two in zip(
        ("evaluate", "whole run"), np.transpose(apart), np.transpose(together), strict=True
    ):
        yield f"{part}, one core, s", one.mean()
        yield f"{part}, two workers, s", two.mean()
        yield f"{part}, share of the throughput", one.mean() / 2 / two.mean()
        yield f"{part}, in each turn", (one / 2 / two).round(3).tolist()


def run(corpus):
    return compare(f"input={corpus}")
