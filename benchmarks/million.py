"""A million distinct small analyses from files to report, against a tenth of them."""

import json

import numpy as np
import pandas as pd

from benchmarks import report
from benchmarks.measure import new_folder, snakemake

A_FILE = 1000
# Such small tables are enumerated, so fewer replicates would save nothing.
LIGHT = ("search=grid", "step=0.1", "nu_points=2", "max_tau=0", "comparators=MH")


def write_reviews(count):
    """Two studies each. No two analyses have the same arm sizes."""
    folder, random = new_folder("reviews"), np.random.default_rng(0)
    for file in range(count // A_FILE):
        outcome = np.repeat(np.arange(A_FILE), 2)
        events = random.poisson(1.0, (2, 2 * A_FILE))
        events[file % 2, ::2] += 1
        rows = {
            "study": ["A", "B"] * A_FILE,
            "outcome": [f"Outcome {number}" for number in outcome],
            "events_treated": events[0],
            "n_treated": 100 + outcome,
            "events_control": events[1],
            "n_control": 100 + file,
        }
        pd.DataFrame(rows).to_csv(folder / f"review{file:04}.csv", index=False)
    return folder


def run():
    seconds = []
    # The first, at default settings, is what predictions start from.
    for count, config in ((20_000, ()), (100_000, LIGHT), (1_000_000, LIGHT)):
        done = snakemake("million", f"input={write_reviews(count)}", *config)
        seconds.append(done.seconds)
        stages = done.stage_seconds()
        # The report follows the tables, and Parquet runs beside both.
        gathering = max(stages["assemble"] + stages["report"], stages["parquet"])
        figures = {
            "analyses": json.loads((done.outdir / "run.json").read_text())["analyses"],
            "distinct tables": done.logged(r"to compute: (\d+)"),
            "s": done.seconds,
            "stages, s": {stage: round(took, 1) for stage, took in stages.items()},
            "serial, s": stages["ingest"] + gathering + stages["conclude"],
            "largest process, MiB": done.largest_process_mib,
            "files": len(done.files()),
            "MB": done.megabytes(),
        } | report.run(done.outdir)
        yield from ((f"{count:,}, {label}", figure) for label, figure in figures.items())
    yield "times the time", seconds[2] / seconds[1]
