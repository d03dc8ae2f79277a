"""Computes the q-values, which need every finding, and joins the shards' rows into the tables."""

import json
import platform
from collections import Counter
from importlib.metadata import version
from typing import Any

from xrrmeta._common.atomic import replacement, write_text
from xrrmeta._findings.screening import Evidence
from xrrmeta._pipeline.outputs.delivery import delivery
from xrrmeta._pipeline.outputs.record import digest
from xrrmeta._pipeline.outputs.results import TABLES, publish_tables
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.keys import fingerprint
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.tables.rows import gather_tables
from xrrmeta._records import Problem
from xrrmeta._settings.analysis import AnalysisSettings, ReportSettings
from xrrmeta._statistics.false_discoveries import adjust
from xrrmeta._version import FORMAT_VERSION, METHOD_VERSION, __version__

_PACKAGES = ("numpy", "numba", "scipy", "pandas", "pyarrow", "dask", "distributed", "snakemake")
_ROWS_A_LINE = 1000


def run(stage: Stage) -> None:
    layout, problems = stage.layout, handover.file_problems(stage.layout)
    evidence = [Evidence(*row) for batch in handover.sections(layout, "evidence") for row in batch]
    adjusted = adjust(evidence, stage.settings.alpha)
    with replacement(layout.adjusted) as partial, partial.open("w") as out:
        for start in range(0, len(adjusted), _ROWS_A_LINE):
            print(json.dumps(adjusted[start : start + _ROWS_A_LINE]), file=out)
    record = _run_record(stage, problems)
    with delivery(layout.outdir, TABLES) as tables:
        gather_tables(handover.sections(layout, "tables"), adjusted, problems, tables.staging)
        write_text(tables.staging / layout.run.name, json.dumps(record, indent=2) + "\n")
        shown = ReportSettings.pick(stage.settings).model_dump(mode="json", exclude={"export"})
        edition = fingerprint(record, shown, digest(tables.staging / layout.summary.name))
        publish_tables(tables, edition, stage.settings.export)


def _run_record(stage: Stage, problems: list[Problem]) -> dict[str, Any]:
    """Gather what run.json holds."""
    layout = stage.layout
    statuses: Counter[str] = Counter()
    for receipt in handover.receipts(layout):
        statuses.update(receipt["statuses"])
    versions = {"xrrmeta": __version__, "python": platform.python_version()}
    return {
        "format_version": FORMAT_VERSION,
        "method_version": METHOD_VERSION,
        "versions": versions | {name: version(name) for name in _PACKAGES},
        "settings": AnalysisSettings.pick(stage.settings).model_dump(),
        "inputs": handover.load(layout.ingested)["inputs"],
        "analyses": dict(sorted(statuses.items())),
        "unreadable_files": sum(problem.kind == "unreadable" for problem in problems),
    }
