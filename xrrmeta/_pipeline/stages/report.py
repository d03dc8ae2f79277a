"""Findings to pages."""

from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow.stored_findings import file_problems, stored_findings
from xrrmeta._presentation.outputs import write_all_reports


def run(stage: Stage) -> None:
    layout = stage.layout
    findings = stored_findings(layout, stage.settings)
    write_all_reports(lambda: findings, file_problems(layout), stage.settings, layout.outdir)
