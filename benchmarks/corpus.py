"""The whole corpus from files to report, with each statistic."""

import pandas as pd

from benchmarks import report
from benchmarks.measure import corpus_run, snakemake


def run(corpus):
    wald = corpus_run(corpus)
    ratio = snakemake("ratio", f"input={corpus}", "statistic=likelihood_ratio")
    first, second = (pd.read_csv(run.outdir / "summary.csv") for run in (wald, ratio))
    share = (first.events_treated + first.events_control) / (first.n_treated + first.n_control)
    rare = (share < 0.05) & (first.studies_used >= 3)
    widths = [(summary.ci_high - summary.ci_low)[rare] for summary in (first, second)]
    return {
        "analyses": first.status.value_counts().to_dict(),
        "wald, s": wald.seconds,
        "wald, peak MiB": wald.peak_mib,
        **{f"{stage}, s": took for stage, took in wald.stage_seconds().items()},
        **report.run(wald.outdir),
        "likelihood ratio, s": ratio.seconds,
        "likelihood ratio, peak MiB": ratio.peak_mib,
        "likelihood ratio, times wald": ratio.seconds / wald.seconds,
        "likelihood ratio, analyses": second.status.value_counts().to_dict(),
        "rare-event analyses with 3 or more studies": int(rare.sum()),
        "their mean width, wald": float(widths[0].mean()),
        "their mean width, likelihood ratio": float(widths[1].mean()),
        "their mean shortening": float((1 - widths[1] / widths[0]).mean()),
    }
