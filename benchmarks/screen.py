"""A drug's registry records from files to report, and ten times as many."""

import json

import pandas as pd

from benchmarks.measure import new_folder, snakemake
from tests.support import ROOT

RECORDS = ROOT.parent / "shared/data/registry/empagliflozin"
ARMS = {"treated_arms": "*empa*", "control_arms": "placebo*"}
ABSENT = "it needs the empagliflozin records of the reference data"


def copies(count):
    folder = new_folder("records")
    for path in RECORDS.glob("*.json"):
        for copy in range(count):
            record = json.loads(path.read_bytes())
            names = record["protocolSection"]["identificationModule"]
            names["nctId"] = f"NCT{copy}{names['nctId'][4:]}"
            (folder / f"{names['nctId']}.json").write_text(json.dumps(record))
    return folder


def run():
    if not RECORDS.is_dir():
        yield "Not run", ABSENT
        return
    arms = [f"{side}={pattern}" for side, pattern in ARMS.items()]
    done = snakemake("screen", f"input={RECORDS}", "preset=review", *arms)
    yield "preset=review, s", done.seconds
    yield (
        "preset=review, signals",
        (pd.read_csv(done.outdir / "summary.csv").signal_qvalue < 0.05).sum(),
    )
    for count in (1, 10):
        done = snakemake("screen", f"input={copies(count)}", *arms)
        rows = pd.read_csv(done.outdir / "summary.csv")
        yield f"{count} times, terms", len(rows)
        yield f"{count} times, trial-by-term rows", int(rows.studies.sum())
        yield f"{count} times, s", done.seconds
        yield f"{count} times, peak MiB", done.peak_mib
