"""Draws a report again in another layout, from the findings that its run made."""

import pickle
import shutil
from dataclasses import replace
from itertools import chain
from pathlib import Path

from xrrmeta._app import run_folders
from xrrmeta._common.atomic import replacement
from xrrmeta._findings import Finding
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._presentation.pages.part import blocks_of
from xrrmeta._presentation.pages.site import gather_report
from xrrmeta._settings.forest import ForestSettings

# In a file, since cancelling a download ends the process that made them.
_HELD = Path("findings.pickle")
_REDRAWN = Path("redrawn")


def hold_findings(layout: Layout) -> None:
    """Keep all that the report of this run was made from."""
    findings = chain.from_iterable(handover.sections(layout, "findings"))
    parts = findings, handover.adjusted(layout), handover.file_problems(layout)
    tables = {path.name: path.read_bytes() for path in run_folders.linked_tables(layout.outdir)}
    with replacement(_HELD) as partial:
        partial.write_bytes(pickle.dumps([*map(list, parts), handover.trials(layout), tables]))


def redraw(run: int, forest: ForestSettings) -> None:
    findings, adjusted, problems, trials, tables = pickle.loads(_HELD.read_bytes())
    shutil.rmtree(_REDRAWN, ignore_errors=True)
    blocks = blocks_of([_laid_out(finding, forest) for finding in findings])
    gather_report(blocks, adjusted, problems, trials, _REDRAWN)
    for name, contents in tables.items():
        (_REDRAWN / name).write_bytes(contents)
    run_folders.keep_report(run, _REDRAWN)


def _laid_out(finding: Finding, forest: ForestSettings) -> Finding:
    subgroups = tuple(replace(part, forest=forest) for part in finding.subgroups)
    return replace(finding, forest=forest, subgroups=subgroups)
