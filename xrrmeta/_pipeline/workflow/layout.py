"""Where everything lies in the output folder."""

from collections.abc import Sequence
from pathlib import Path

from xrrmeta._common.paper_data import PAPER_DATA
from xrrmeta._reading import find_files


class Layout:
    def __init__(self, outdir: str | Path) -> None:
        self.outdir = outdir = Path(outdir)
        self.summary = outdir / "summary.csv"
        self.comparators = outdir / "comparators.csv"
        self.problems = outdir / "problems.csv"
        self.sensitivity = outdir / "sensitivity.csv"
        self.studies = outdir / "studies.parquet"
        self.pvalues = outdir / "pvalues.parquet"
        self.run = outdir / "run.json"
        self.report = outdir / "report.html"
        self.report_parts = outdir / "report"
        self.simulation = outdir / "simulation"
        self.store = outdir / "store"
        self.logs = outdir / "logs"

        self.work = work = outdir / "work"
        self.analyses = work / "analyses.jsonl"
        self.ingested = work / "ingested.json"
        self.plan = work / "plan.json"
        self.finished = work / "finished"
        self.error = work / "error.json"
        self.lock = work / "lock"

    def shard(self, shard: int | str) -> Path:
        return self.work / f"shard-{shard}.jsonl"

    def receipt(self, shard: int | str) -> Path:
        """Written once a shard has been evaluated. It holds the causes of its failures."""
        return self.work / f"evaluated-{shard}.json"

    def stamp(self, stage: str, fingerprint: str) -> Path:
        """Names what a stage last ran with."""
        return self.work / f"{stage}-{fingerprint}.stamp"

    def written_here(self) -> list[Path]:
        """Never input, even when the output folder is, or lies within, the input folder."""
        return [path for path in vars(self).values() if path != self.outdir]


def input_files(inputs: Sequence[str] | None, layout: Layout) -> list[Path]:
    return find_files(inputs or [PAPER_DATA], exclude=layout.written_here())
