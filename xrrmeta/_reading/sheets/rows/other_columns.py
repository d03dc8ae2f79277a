"""The cells of a study's row that have no role, which the study keeps under their headings."""

from collections.abc import Iterable, Set

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.sheets.layout import Layout

Cells = tuple[tuple[str, str], ...]

MOST_COLUMNS = 100
MOST_CELLS = 1_000_000
LONGEST_TEXT = 200
_ROWS_SAMPLED = 200


def headings_to_keep(layout: Layout, rows: list[Row], taken: Set[int]) -> dict[int, str]:
    """Choose the columns with no role whose cells are kept, and give each one's heading.

    Where a sheet has too many, those with the fewest values are kept, since they can group studies.
    """
    filled = {index for row in rows for index, text in enumerate(row.cells) if text}
    free = sorted(index for index in filled - taken if index < len(layout.names))
    most = min(MOST_COLUMNS, MOST_CELLS // max(len(rows) * len(layout.arms), 1))
    if len(free) > most:
        values = {index: len({row.cell(index) for row in rows[:_ROWS_SAMPLED]}) for index in free}
        free = sorted(sorted(free, key=lambda index: (values[index] < 2, values[index]))[:most])
    return {index: layout.name(index) for index in free}


def cells_of(row: Row, headings: dict[int, str]) -> Cells:
    """Give the heading and the text of each of these cells that is not empty."""
    cells = ((heading, row.cell(index)) for index, heading in headings.items())
    return tuple((heading, text[:LONGEST_TEXT]) for heading, text in cells if text)


def merged(rows: Iterable[Cells]) -> Cells:
    """Join the cells of a study's several rows. Texts that differ are listed, as "10 mg; 20 mg"."""
    texts: dict[str, dict[str, None]] = {}
    for heading, text in (cell for cells in rows for cell in cells):
        texts.setdefault(heading, {})[text] = None
    return tuple((heading, "; ".join(found)[:LONGEST_TEXT]) for heading, found in texts.items())
