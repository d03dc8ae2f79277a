"""What is wanted of a file."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

# From the names of a table's columns, those to load, or None for all.
Keep = Callable[[Sequence[str]], list[str] | None]


class Request(NamedTuple):
    # A sheet or table, by its name or number.
    sheet: str | None = None
    # Of text whose encoding the file does not state.
    encoding: str | None = None
    keep: Keep | None = None

    def columns(self, names: Sequence[str]) -> list[str]:
        return (self.keep and self.keep(names)) or list(names)
