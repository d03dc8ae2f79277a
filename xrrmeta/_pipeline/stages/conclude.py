"""Fails the run if an analysis failed. It comes last: Snakemake deletes a failed job's output."""

import json

from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow.stored_findings import failures_by_shard


def run(stage: Stage) -> None:
    layout = stage.layout
    statuses = json.loads(layout.run.read_bytes())["analyses"]
    if "failed" in statuses:
        causes: list[str] = []
        for shard, failures in enumerate(failures_by_shard(layout)):
            if failures:
                causes += failures.values()
                layout.receipt(shard).unlink()  # So that the next run tries them again.
        example = f" The first cause: {causes[0]}" if causes else ""
        raise RunError(
            f"Analyses that failed: {statuses['failed']}. The others finished, "
            f"and {layout.summary} gives each cause.{example}"
        )
    if set(statuses) == {"invalid"}:
        raise InputError(f"Every analysis is invalid; {layout.problems} says why.")
    layout.finished.touch()
