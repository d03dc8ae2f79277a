"""One shard's share of the report: a file of blocks, each packed as the page will load it.

All the work that grows with the analyses is done here. Gathering only copies the blocks.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.catalogue import figures_of
from xrrmeta._presentation.charts.parts import drawable
from xrrmeta._presentation.pages.markup import analysis_html
from xrrmeta._presentation.pages.overview import Overview, entry
from xrrmeta._presentation.pages.packing import pack
from xrrmeta._presentation.tables.serialise import replacing
from xrrmeta._presentation.words import findings_table

# Raise it when a Block changes.
PART_FORMAT = 1
ANALYSES_IN_BLOCK = 200


class Block(NamedTuple):
    """Consecutive analyses."""

    size: int
    alpha: float
    # Packed: their lines of the list, and their pages.
    entries: str
    pages: str
    # As `Overview.stored` gives it.
    overview: Any
    # For each adverse event of a screen, its position in the block and its row.
    terms: list[tuple[int, Any]]


class _BlockWriter:
    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._start()

    def add(self, finding: Finding) -> None:
        self._alpha = finding.settings.alpha
        self._overview.add(finding)
        self._entries.append(entry(finding))
        self._pages.append(_page(finding, self._entries[-1].id))
        if len(self._pages) == ANALYSES_IN_BLOCK:
            self.flush()

    def flush(self) -> None:
        if size := len(self._pages):
            packed = pack(self._entries), pack(self._pages)
            block = Block(size, self._alpha, *packed, self._overview.stored(), self._terms)
            self._write(json.dumps(block) + "\n")
            self._start()

    def _start(self) -> None:
        self._overview = Overview()
        self._entries: list[Any] = []
        self._pages: list[dict[str, Any]] = []
        self._terms: list[tuple[int, Any]] = []


@contextmanager
def writing_part(path: Path) -> Iterator[Callable[[Finding], None]]:
    """Gives the function that adds a finding. The file appears once it is whole."""
    with replacing(path) as file:
        writer = _BlockWriter(file.write)
        yield writer.add
        writer.flush()


def write_part(findings: Iterable[Finding], path: Path) -> None:
    with writing_part(path) as add:
        for finding in findings:
            add(finding)


def read_blocks(parts: Iterable[Path]) -> Iterator[Block]:
    for part in parts:
        with part.open(encoding="utf-8") as lines:
            yield from (Block(*json.loads(line)) for line in lines)


def _page(finding: Finding, identifier: str) -> dict[str, Any]:
    figures = figures_of(finding)
    return {
        "id": identifier,
        "html": analysis_html(finding, figures),
        "figures": drawable(figures),
        "outcome": findings_table.outcome(finding),
    }
