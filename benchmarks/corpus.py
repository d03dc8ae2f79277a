"""The whole corpus from files to report, with each statistic, beside the release."""

import numpy as np
import pandas as pd

from benchmarks import report
from benchmarks.measure import CURRENT, corpus_run, release, snakemake

KEY = ["review", "analysis", "subgroup"]


def table(run, name):
    return pd.read_csv(run.outdir / f"{name}.csv", dtype=str, keep_default_na=False)


def differences(ours, released, name, key):
    """The release's rows that are gone, and for each of its columns the rows whose text differs."""
    old, new = (table(run, name).set_index(key) for run in (released, ours))
    shared = old.index.intersection(new.index)
    differs = old.loc[shared] != new.loc[shared, old.columns]
    changed = differs.drop(columns="qvalue", errors="ignore").any(axis=1)
    yield f"{name}, rows in the release", len(old)
    yield f"{name}, rows gone", len(old) - len(shared)
    yield f"{name}, rows that differ, by column", differs.sum()[differs.any()].to_dict()
    yield f"{name}, analyses that differ", sorted({" ".join(at[:2]) for at in shared[changed]})


def beside_the_release(corpus, *config, turns=1):
    """The two take turns, since a machine's speed drifts."""
    ours, released = corpus_run(corpus, *config), corpus_run(corpus, *config, version=release())
    seconds = [[ours.seconds, released.seconds]] + [
        [
            snakemake("again", f"input={corpus}", *config, version=version).seconds
            for version in (CURRENT, release())
        ]
        for _ in range(turns - 1)
    ]
    new, old = np.transpose(seconds)
    yield "s", new.mean()
    yield "release, s", old.mean()
    yield "times faster", old.mean() / new.mean()
    yield "in each turn", (old / new).round(2).tolist()
    yield "peak MiB", ours.peak_mib
    yield "stages, s", {stage: round(took, 1) for stage, took in ours.stage_seconds().items()}
    yield "MB", ours.megabytes()
    yield "share of the release's size", ours.megabytes() / released.megabytes()
    yield "stored files", len(list((ours.outdir / "store").rglob("*")))
    yield "analyses", table(ours, "summary").status.value_counts().to_dict()
    yield from differences(ours, released, "summary", KEY)
    yield from differences(ours, released, "comparators", [*KEY, "method"])


def run(corpus):
    yield from beside_the_release(corpus, turns=3)
    yield from report.run(corpus_run(corpus).outdir).items()
