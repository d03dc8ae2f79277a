"""Ten perturbed copies of the corpus, against the corpus."""

import csv
import json

from benchmarks.measure import corpus_run, new_folder, snakemake
from tests.support import read_rows


def write_copies(corpus, folder):
    """Each copy has its own few more patients an arm, so no table of one is in another."""
    for path in corpus.glob("*.csv"):
        for copy in range(10):
            rows = read_rows(path)
            for row in rows:
                for column, extra in (("Experimental N", copy % 4), ("Control N", copy // 4)):
                    if row[column].isdecimal() and int(row[column]):
                        row[column] = int(row[column]) + extra
            with (folder / f"{copy}{path.name}").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]) if rows else [])
                writer.writeheader()
                writer.writerows(rows)


def run(corpus):
    copies = new_folder("copies")
    write_copies(corpus, copies)
    once, tenfold = corpus_run(corpus), snakemake("tenfold", f"input={copies}")
    computed = [
        json.loads((run.outdir / "work/evaluated-0.json").read_text())["computed"]
        for run in (once, tenfold)
    ]
    return {
        "distinct tables": computed,
        "s": tenfold.seconds,
        "peak MiB": tenfold.peak_mib,
        **{f"{stage}, s": took for stage, took in tenfold.stage_seconds().items()},
        "times the time": tenfold.seconds / once.seconds,
        "times the memory": tenfold.peak_mib / once.peak_mib,
    }
