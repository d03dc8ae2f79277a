"""Step 2: from a file's bytes to its tables of cells. One file a format."""

from collections.abc import Callable

from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats import parquet, workbook
from xrrmeta._settings.reading import ReadSettings

# Whether the bytes are in this format, and their tables. What none claims is read as text.
_BINARY: list[tuple[Callable[[bytes], bool], Callable[[bytes, str | None], list[Sheet]]]] = [
    (workbook.recognises, workbook.read_sheets),
    (parquet.recognises, parquet.read_sheets),
]


def binary_sheets(data: bytes, settings: ReadSettings) -> list[Sheet] | None:
    """A format that holds one table gives it no name."""
    for recognises, read in _BINARY:
        if recognises(data):
            return read(data, settings.sheet)
    return None
