"""Divides a large input into parts, which are read side by side."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

_BYTES_A_PART = 6_000_000
_MOST_PARTS = 100
# A safety record's files are one review, and are read together.
_SAFETY_FILE = re.compile(r"\.(json|xpt)$|(?<![a-z])adae(?![a-z])", re.IGNORECASE)


def size_of(path: Path) -> int:
    with suppress(OSError):  # The reader reports it.
        return path.stat().st_size
    return 0


def count_parts(files: Sequence[Path]) -> int:
    """Choose the number of parts in which to read these files."""
    if any(_SAFETY_FILE.search(path.name) for path in files):
        return 1
    return min(1 + sum(map(size_of, files)) // _BYTES_A_PART, len(files), _MOST_PARTS)


def even_runs(weights: Sequence[float], count: int) -> list[slice]:
    """Cut a sequence into consecutive runs of about equal weight. Some may be empty."""
    total, before = sum(weights) or 1, 0.0
    sizes = [0] * count
    for weight in weights:
        sizes[min(int((before + weight / 2) / total * count), count - 1)] += 1
        before += weight
    return [slice(sum(sizes[:run]), sum(sizes[: run + 1])) for run in range(count)]
