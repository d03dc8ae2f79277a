"""One module a Snakemake rule, each with `run(stage)`. `direct.py` runs them without Snakemake."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._records import Reading

if TYPE_CHECKING:
    from xrrmeta._settings.workflow import WorkflowSettings
    from xrrmeta._statistics.questions import Outcome, Question


class Held(NamedTuple):
    """What a program has already read and computed, so that saving it repeats neither."""

    readings: Sequence[Reading]
    # As `describe_inputs` gave them when they were read.
    inputs: list[dict[str, Any]]
    answers: Mapping["Question", "Outcome"]


def describe_inputs(paths: Iterable[str | Path]) -> list[dict[str, Any]]:
    """Give each input's path and checksum, as run.json records them."""

    def checksum(path: Path) -> str | None:
        try:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:  # The reader reports it.
            return None

    return [{"path": str(path), "sha256": checksum(Path(path))} for path in paths]


@dataclass(frozen=True)
class Stage:
    """What one stage of a run is given."""

    layout: Layout
    config: dict[str, Any]
    cores: int = 1
    # Which part of the input, or which shard of the analyses, and of how many parts.
    index: int = 0
    parts: int = 1
    # Only the analysis of this name.
    only: str | None = None
    # Takes the place of the input files.
    held: Held | None = None
    # Hand on the findings themselves, as is done for documents.
    with_findings: bool = False

    @cached_property
    def settings(self) -> "WorkflowSettings":
        """The parsed settings. They are imported late, since that outlasts a stage needing none."""
        from xrrmeta._settings.workflow import WorkflowSettings

        return WorkflowSettings.parse(self.config)
