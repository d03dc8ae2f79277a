"""Where everything lies in the output folder."""

from pathlib import Path

from xrrmeta._common.documents import DOCUMENTS, EXCEL, WORD


class Layout:
    """The paths of one output folder."""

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
        self.excel_copies = outdir / "for-excel"
        self.document, self.workbook = outdir / WORD.file, outdir / EXCEL.file
        self.documents = outdir / "documents"
        self.simulation = outdir / "simulation"
        self.store = outdir / "store"
        self.logs = outdir / "logs"

        self.work = work = outdir / "work"
        self.adjusted = work / "adjusted.jsonl"
        self.ingested = work / "ingested.json"
        self.plan = work / "plan.json"
        self.finished = work / "finished"
        self.error = work / "error.json"
        self.lock = work / "lock"

    def batches(self, part: int | str) -> Path:
        return self.work / f"batches-{part}.bin"

    def account(self, part: int | str) -> Path:
        """Name the file that says what a part of the input held, besides its batches."""
        return self.work / f"read-{part}.json"

    def sections(self, shard: int | str) -> Path:
        """Name the folder that holds a shard's rows and pages until they are gathered."""
        return self.work / f"sections-{shard}"

    def receipt(self, shard: int | str) -> Path:
        """Name the file that shows a shard to be evaluated, and holds its failures' causes."""
        return self.work / f"evaluated-{shard}.json"

    def stamp(self, stage: str, fingerprint: str) -> Path:
        """Name the empty file that says what a stage last ran with."""
        return self.work / f"{stage}-{fingerprint}.stamp"

    def opened_by_users(self) -> list[Path]:
        """List the results that Excel or Word may hold open."""
        tables = [self.summary, self.comparators, self.problems, self.sensitivity]
        return [*tables, *(self.outdir / document.file for document in DOCUMENTS.values())]
