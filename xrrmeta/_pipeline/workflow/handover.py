"""The files that the stages hand on, and how each is read back in the run's order."""

import json
import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xrrmeta._common.atomic import replacement
from xrrmeta._errors import RunError
from xrrmeta._findings.screening import Adjusted
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._records import Arm, Problem, Trial

if TYPE_CHECKING:
    from xrrmeta._pipeline.tasks.batches import Batch

# For each batch, where each of its sections starts in the shard's file, and its size.
Index = dict[int, dict[str, tuple[int, int]]]


def load(path: Path) -> Any:
    return json.loads(path.read_bytes())


def file_problems(layout: Layout) -> list[Problem]:
    """Those of no analysis."""
    return [Problem(*problem) for problem in load(layout.ingested)["problems"]]


def trials(layout: Layout) -> list[Trial]:
    found = (Trial(*fields) for fields in load(layout.ingested)["trials"])
    return [trial._replace(arms=tuple(Arm(*arm) for arm in trial.arms)) for trial in found]


def batches(layout: Layout, shard: int | None = None) -> Iterator["Batch"]:
    from xrrmeta._pipeline.tasks.batches import read_batch

    for number, planned in enumerate(load(layout.plan)["shards"]):
        if shard in (None, number):
            for part, start, _ in planned["batches"]:
                yield read_batch(layout.batches(part), start)


def receipts(layout: Layout) -> list[dict[str, Any]]:
    return [load(layout.receipt(shard)) for shard in range(len(load(layout.plan)["shards"]))]


@contextmanager
def writing_shares(path: Path, index: Index) -> Iterator[Callable[[int, dict[str, bytes]], None]]:
    """Batches are written in the order in which they finish."""
    with replacement(path) as partial, partial.open("wb") as file:

        def keep(number: int, sections: dict[str, bytes]) -> None:
            index[number] = {
                name: (file.tell(), file.write(data)) for name, data in sections.items()
            }

        yield keep


def sections(layout: Layout, name: str) -> Iterator[Any]:
    for shard, receipt in enumerate(receipts(layout)):
        with layout.shares(shard).open("rb") as file:
            for places in receipt["batches"]:
                start, size = places[name]
                file.seek(start)
                try:
                    data = zlib.decompress(file.read(size))
                except zlib.error:
                    layout.receipt(shard).unlink(missing_ok=True)
                    raise RunError(
                        f"{file.name} is damaged. The same command makes it again."
                    ) from None
                yield pickle.loads(data)


def adjusted(layout: Layout) -> Iterator[Adjusted]:
    with layout.adjusted.open("rb") as lines:
        for line in lines:
            yield from (Adjusted(*values) for values in json.loads(line))
