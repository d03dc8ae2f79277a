"""How many analyses of the corpus show a difference under each of the review preset's lines."""

import pandas as pd

from benchmarks.measure import corpus_run


def run(corpus):
    done = corpus_run(corpus, "preset=review", "subgroups=false")
    rows = pd.read_csv(done.outdir / "summary.csv", index_col="id").query("status == 'ok'")
    common = pd.read_csv(done.outdir / "comparators.csv", index_col="id")
    common = common.query("method == 'Exact-CE'").loc[rows.index]
    groups = pd.cut(rows.studies_used, [0, 1, 2, 5, 10, 10**6])
    shown = {
        "analyses": rows.status == "ok",
        "one common effect": common.conclusion != "inconclusive",
        "typical heterogeneity": rows.conclusion != "inconclusive",
        "any heterogeneity": (rows.any_low >= 1) | (rows.any_high <= 1),
    }
    yield "s", done.seconds
    yield "peak MiB", done.peak_mib
    yield "informative studies", [str(group) for group in groups.cat.categories]
    for name, found in shown.items():
        yield name, found.groupby(groups, observed=False).sum().tolist()
