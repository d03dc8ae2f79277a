"""The paper's whole simulation design."""

import pandas as pd

from benchmarks.measure import snakemake


def run():
    study = snakemake("simulation", target="simulation")
    table = pd.read_csv(study.outdir / "simulation/simulation.csv")
    by_method = table.groupby("method", sort=False)
    return {
        "minutes": study.seconds / 60,
        "peak MiB": study.peak_mib,
        "cells that keep their level": by_method.keeps_level.sum().to_dict(),
        "largest type I error": by_method.type_i_error.max().to_dict(),
    }
