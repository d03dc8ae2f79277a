"""Every cell of the paper's simulation design at a tenth of its data sets, beside the release."""

import pandas as pd

from benchmarks.measure import CURRENT, release, snakemake

TENTH = "simulation={datasets: 200, intervals: 2}"


def compare(*config):
    ours, released = (
        snakemake("simulation", *config, target="simulation", version=version)
        for version in (CURRENT, release())
    )
    new, old = (pd.read_csv(run.outdir / "simulation/simulation.csv") for run in (ours, released))
    differs = new[old.columns].fillna(-1) != old.fillna(-1)
    return {
        "s": ours.seconds,
        "share of the release's time": ours.seconds / released.seconds,
        "peak MiB": ours.peak_mib,
        "rows": len(old),
        "rows that differ, by column": differs.sum()[differs.any()].to_dict(),
    }


def run():
    return compare(TENTH)
