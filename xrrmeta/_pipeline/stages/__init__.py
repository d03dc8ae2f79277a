"""One module a Snakemake rule, each with `run(stage)`. `direct.py` runs them without Snakemake."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from xrrmeta._pipeline.workflow.layout import Layout

if TYPE_CHECKING:
    from xrrmeta._settings.workflow import WorkflowSettings


@dataclass(frozen=True)
class Stage:
    layout: Layout
    config: dict[str, Any]
    cores: int = 1
    # Which part of the input, or which shard of the analyses, and of how many parts.
    index: int = 0
    parts: int = 1
    # Only the analysis of this name.
    only: str | None = None

    @cached_property
    def settings(self) -> "WorkflowSettings":
        """Importing them takes longer than a stage that needs none."""
        from xrrmeta._settings.workflow import WorkflowSettings

        return WorkflowSettings.parse(self.config)
