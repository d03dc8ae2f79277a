"""Findings to pages."""

from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.stored_findings import file_problems, stored_findings
from xrrmeta._report.site import write_report


def run(stage: Stage) -> None:
    layout = stage.layout
    write_report(stored_findings(layout, stage.settings), file_problems(layout), layout.outdir)
