"""One run on two workers, against two one-core runs of the same job side by side."""

from concurrent.futures import ThreadPoolExecutor
from statistics import mean

from benchmarks.measure import corpus_run, snakemake


def compare(together, *config):
    with ThreadPoolExecutor(2) as pool:
        apart = list(pool.map(lambda _: snakemake("apart", *config, cores=1), range(2)))
    figures = {}
    for part, seconds in {
        "evaluate": lambda run: run.stage_seconds()["evaluate"],
        "whole run": lambda run: run.seconds,
    }.items():
        one, two = mean(map(seconds, apart)), seconds(together)
        figures |= {
            f"{part}, one core, s": one,
            f"{part}, two workers, s": two,
            f"{part}, share of the throughput": one / 2 / two,
        }
    return figures


def run(corpus):
    return compare(corpus_run(corpus), f"input={corpus}")
