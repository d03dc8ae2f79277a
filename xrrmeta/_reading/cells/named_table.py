"""A table that a program wrote, so that its columns have known names."""

import re
from collections.abc import Sequence
from functools import cache

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, misalignment, name_key
from xrrmeta._reading.cells.notation import plain_number
from xrrmeta._reading.outcomes.outcome import Count

_HEADER_SEARCH_ROWS = 20
_known_key = cache(name_key)


class NamedTable:
    def __init__(self, grid: Grid, position: int) -> None:
        self.grid = grid
        self.header = grid.rows[position]
        self.rows = [row for row in grid.rows[position + 1 :] if row.cells != self.header.cells]
        self._index = _index_names(self.header)

    @classmethod
    def find(cls, grid: Grid, names: Sequence[str]) -> "NamedTable | None":
        """The table, if a row near the top has all these names."""
        for position, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]):
            if len(row.cells) >= len(names) and _index_names(row).keys() >= {
                _known_key(name) for name in names
            }:
                return cls(grid, position)
        return None

    def has(self, name: str) -> bool:
        return _known_key(name) in self._index

    def require(self, *names: str) -> None:
        if absent := [repr(name) for name in names if not self.has(name)]:
            raise InputError(f"It lacks the columns {', '.join(absent)}.")

    def position(self, name: str) -> int | None:
        return self._index.get(_known_key(name))

    def number(self, row: Row, name: str) -> float:
        """Of a statistic, where an empty cell and 0 mean the same."""
        return plain_number(self.verbatim(row, name)) or 0.0

    def verbatim(self, row: Row, name: str) -> str:
        return row.cell(self._index.get(_known_key(name)))

    def get(self, row: Row, name: str) -> str:
        text = self.verbatim(row, name)
        return "" if text == "NA" else text  # R's empty cell.

    def whole(self, row: Row, name: str) -> str:
        """A number that serves as a name, without the `.0` that a round trip can add."""
        text = self.get(row, name)
        return text if text.isdecimal() else re.sub(r"[.,]0+$", "", text)

    def counts(self, row: Row, names: Sequence[str]) -> tuple[Count, ...]:
        return tuple(Count(self.get(row, name), name, row.number) for name in names)

    def misalignment(self, row: Row) -> str:
        return misalignment(self.grid, self.header, row, 0)

    def describe(self, counts: Sequence[str]) -> str:
        roles = ("events_treated", "n_treated", "events_control", "n_control")
        pairs = zip(roles, counts, strict=True)
        return "Columns: " + ", ".join(f"{role} = {name!r}" for role, name in pairs) + "."


def _index_names(header: Row) -> dict[str, int]:
    index: dict[str, int] = {}
    for position, name in enumerate(header.cells):
        # R turns a byte-order mark into a prefix of the first name.
        index.setdefault(name_key(re.sub(r"^(ï\.\.|ï»¿|X\.U\.FEFF\.)", "", name)), position)
    return index
