"""Stored p-values to intervals and the result tables."""

import json
import platform
from collections import Counter
from importlib.metadata import version

from xrrmeta._common.atomic import write_text
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow.stored_findings import file_problems, ingested, stored_findings
from xrrmeta._presentation.outputs import write_all_tables
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._version import FORMAT_VERSION, METHOD_VERSION, __version__

_PACKAGES = ("numpy", "numba", "scipy", "pandas", "pyarrow", "dask", "distributed", "snakemake")


def run(stage: Stage) -> None:
    layout, problems = stage.layout, file_problems(stage.layout)
    findings = stored_findings(layout, stage.settings)
    statuses = Counter(finding.status for finding in findings)
    write_all_tables(lambda: findings, problems, layout.outdir)
    versions = {"xrrmeta": __version__, "python": platform.python_version()}
    record = {
        "format_version": FORMAT_VERSION,
        "method_version": METHOD_VERSION,
        "versions": versions | {name: version(name) for name in _PACKAGES},
        "settings": AnalysisSettings.pick(stage.settings).model_dump(),
        "inputs": ingested(layout)["inputs"],
        "analyses": dict(statuses),
        "unreadable_files": sum(problem.kind == "unreadable" for problem in problems),
    }
    write_text(layout.run, json.dumps(record, indent=2) + "\n")
