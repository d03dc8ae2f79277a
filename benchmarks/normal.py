"""The corpus under the normal model, and how many effects each model finds in it."""

import pandas as pd

from benchmarks.likelihood_ratio import SETTING
from benchmarks.measure import corpus_run


def effects(run):
    """By number of studies. Under a bound, an effect is shown if its tipping point lies above."""
    rows = pd.read_csv(run.outdir / "summary.csv").query("status == 'ok'")
    groups = pd.cut(rows.studies_used, [0, 1, 2, 5, 10**6], labels=["1", "2", "3-5", "6+"])
    shown = {
        "analyses": rows.status == "ok",
        "no bound": rows.conclusion != "inconclusive",
        "max_tau 0.5": rows.tipping_tau > 0.5,
        "max_tau 0": rows.tipping_tau > 0,
    }
    return {
        name: found.groupby(groups, observed=False).sum().to_dict() for name, found in shown.items()
    }


def run(corpus):
    wald, normal = corpus_run(corpus), corpus_run(corpus, "model=normal")
    yield "s", normal.seconds
    yield "times Wald's time", normal.seconds / wald.seconds
    yield "peak MiB", normal.peak_mib
    yield "analyses", pd.read_csv(normal.outdir / "summary.csv").status.value_counts().to_dict()
    yield "effects, Wald", effects(wald)
    yield "effects, likelihood ratio", effects(corpus_run(corpus, SETTING))
    yield "effects, normal", effects(normal)
