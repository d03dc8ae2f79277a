"""One module a Snakemake rule, each with `run(stage)`."""

from dataclasses import dataclass

from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.workflow import WorkflowSettings


@dataclass(frozen=True)
class Stage:
    layout: Layout
    settings: WorkflowSettings
    cores: int
    shard: int
