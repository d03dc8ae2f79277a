"""A table of rounded text, ready for any output."""

from typing import NamedTuple


class Line(NamedTuple):
    """A table's row. With a `reason`, it takes the place of the missing cells."""

    cells: tuple[str, ...]
    reason: str = ""
    # Its one cell spans the table, and names the lines that follow.
    heading: bool = False
    # It is the result that leads.
    leads: bool = False
    # Goes beneath the row, across the table.
    remark: str = ""


class TextTable(NamedTuple):
    """The first `text_columns` are text, and the others numbers. `notes` go beneath."""

    header: tuple[str, ...]
    lines: list[Line]
    text_columns: int = 1
    notes: tuple[str, ...] = ()
