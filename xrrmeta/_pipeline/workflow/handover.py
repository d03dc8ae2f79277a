"""The files that the stages hand on, and how each is read back in the run's order."""

import json
import os
import pickle
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xrrmeta._errors import RunError
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._records import Arm, Problem, Trial

# Stages that only copy bytes then start without NumPy.
if TYPE_CHECKING:
    from xrrmeta._findings.screening import Adjusted
    from xrrmeta._pipeline.tasks.batches import Batch


def load(path: Path) -> Any:
    return json.loads(path.read_bytes())


def file_problems(layout: Layout) -> list[Problem]:
    """List the problems that belong to no analysis."""
    return [Problem(*problem) for problem in load(layout.ingested)["problems"]]


def trials(layout: Layout) -> list[Trial]:
    found = (Trial(*fields) for fields in load(layout.ingested)["trials"])
    return [trial._replace(arms=tuple(Arm(*arm) for arm in trial.arms)) for trial in found]


def batches(layout: Layout, shard: int | None = None) -> Iterator["Batch"]:
    """Read the batches of analyses of one shard, or of all."""
    from xrrmeta._pipeline.tasks.batches import read_batch

    for number, planned in enumerate(load(layout.plan)["shards"]):
        if shard in (None, number):
            for part, start, _ in planned["batches"]:
                yield read_batch(layout.batches(part), start)


def receipts(layout: Layout) -> list[dict[str, Any]]:
    return [load(layout.receipt(shard)) for shard in range(len(load(layout.plan)["shards"]))]


def new_sections(layout: Layout, shard: int) -> Path:
    """Make an empty folder for a shard's sections, unknown to an earlier attempt's workers."""
    shutil.rmtree(layout.sections(shard), ignore_errors=True)
    folder = layout.sections(shard).absolute() / os.urandom(12).hex()
    folder.mkdir(parents=True)
    return folder


def sections(layout: Layout, name: str) -> Iterator[Any]:
    """Read each batch's section of this name, such as its rows or its pages."""
    for shard, receipt in enumerate(receipts(layout)):
        for writer, places in receipt["batches"]:
            path, (start, size) = layout.sections(shard) / receipt["folder"] / writer, places[name]
            try:
                with path.open("rb") as file:
                    file.seek(start)
                    data = zlib.decompress(file.read(size))
            except (zlib.error, FileNotFoundError):
                layout.receipt(shard).unlink(missing_ok=True)
                raise RunError(f"{path} is damaged. The same command makes it again.") from None
            yield pickle.loads(data)


def adjusted(layout: Layout) -> Iterator["Adjusted"]:
    """Read each analysis's q-values."""
    from xrrmeta._findings.screening import Adjusted

    with layout.adjusted.open("rb") as lines:
        for line in lines:
            yield from (Adjusted(*values) for values in json.loads(line))
