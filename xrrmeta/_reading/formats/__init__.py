"""Step 2: from a file's bytes to its tables of cells. One file a format."""

from xrrmeta._common.declarations import load
from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats.request import Keep, Request
from xrrmeta._settings.reading import ReadSettings

# The modules of this folder that read a binary format. What none recognises is read as text.
_BINARY = ("workbook", "parquet", "stata", "spss", "sas", "sas_transport", "r_data")


def binary_sheets(
    data: bytes, settings: ReadSettings, keep: Keep | None = None
) -> list[Sheet] | None:
    """Read the sheets of a file in a binary format, or return None if it is in none.

    A format that holds one table gives it no name. `keep` applies to all but workbooks.
    """
    for form in [load(f"{__name__}.{name}", "recognises", "read_sheets") for name in _BINARY]:
        if form.recognises(data):
            return list(form.read_sheets(data, Request(settings.sheet, settings.encoding, keep)))
    return None
