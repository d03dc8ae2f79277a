"""One module a Snakemake rule, each with `run(stage)`. `direct.py` runs them without Snakemake."""

from dataclasses import dataclass

from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.workflow import WorkflowSettings


@dataclass(frozen=True)
class Stage:
    layout: Layout
    settings: WorkflowSettings
    cores: int = 1
    # Which part of the input, or which shard of the analyses, and of how many parts.
    index: int = 0
    parts: int = 1
    # Only the analysis of this name.
    only: str | None = None
