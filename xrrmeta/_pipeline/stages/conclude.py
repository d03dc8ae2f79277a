"""Fails the run if an analysis failed. It comes last, so that all results are written."""

from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.tidying import tidy
from xrrmeta._pipeline.workflow import handover


def run(stage: Stage) -> None:
    layout = stage.layout
    statuses = handover.load(layout.run)["analyses"]
    tidy(layout.store, sum(statuses.values()))
    if "failed" in statuses:
        causes: list[str] = []
        for shard, receipt in enumerate(handover.receipts(layout)):
            if receipt["failures"]:
                causes += receipt["failures"].values()
                layout.receipt(shard).unlink()  # So that the next run tries them again.
        example = f" The first cause: {causes[0]}" if causes else ""
        raise RunError(
            f"Analyses that failed: {statuses['failed']}. The others finished, "
            f"and {layout.summary} gives each cause.{example}"
        )
    if set(statuses) == {"invalid"}:
        raise InputError(f"Every analysis is invalid; {layout.problems} says why.")
    layout.finished.touch()
