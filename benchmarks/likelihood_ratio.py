"""The corpus under the likelihood ratio, beside the release and beside Wald."""

import pandas as pd

from benchmarks.corpus import beside_the_release
from benchmarks.measure import corpus_run

SETTING = "statistic=likelihood_ratio"


def run(corpus):
    yield from beside_the_release(corpus, SETTING)
    runs = corpus_run(corpus), corpus_run(corpus, SETTING)
    wald, ratio = (pd.read_csv(run.outdir / "summary.csv") for run in runs)
    share = (wald.events_treated + wald.events_control) / (wald.n_treated + wald.n_control)
    rare = (share < 0.05) & (wald.studies_used >= 3)
    widths = [(summary.ci_high - summary.ci_low)[rare] for summary in (wald, ratio)]
    yield "times Wald's time", runs[1].seconds / runs[0].seconds
    yield "rare-event analyses with 3 or more studies", int(rare.sum())
    yield "their mean shortening", float((1 - widths[1] / widths[0]).mean())
