"""Every file of a report, from complete findings. The workflow and the commands share this."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from xrrmeta._findings import Finding
from xrrmeta._presentation.pages.site import write_report
from xrrmeta._presentation.tables.parquet import writing_pvalues
from xrrmeta._presentation.tables.rows import write_tables
from xrrmeta._records import Problem
from xrrmeta._settings.export import ExportSettings

# Gives the run's findings afresh, in order and with their q-values, each time it is called.
Findings = Callable[[], Iterable[Finding]]


def write_all_tables(findings: Findings, problems: Sequence[Problem], outdir: Path) -> None:
    """The CSV files and pvalues.parquet. `problems` are those of no analysis."""
    write_tables(writing_pvalues(findings(), outdir / "pvalues.parquet"), problems, outdir)


def write_all_reports(
    findings: Findings, problems: Sequence[Problem], settings: ExportSettings, outdir: Path
) -> None:
    """report.html, and the documents that `export` asks for."""
    write_report(findings(), problems, outdir)
