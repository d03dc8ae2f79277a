"""Step 2: from a file's bytes to its tables of cells. One file a format."""

from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats import parquet, r_data, sas, sas_transport, spss, stata, workbook
from xrrmeta._reading.formats.request import Keep, Request
from xrrmeta._settings.reading import ReadSettings

# Each has `recognises` and `read_sheets`. What none claims is read as text.
_BINARY = (workbook, parquet, stata, spss, sas, sas_transport, r_data)


def binary_sheets(
    data: bytes, settings: ReadSettings, keep: Keep | None = None
) -> list[Sheet] | None:
    """A format that holds one table gives it no name. `keep` applies to all but workbooks."""
    for form in _BINARY:
        if form.recognises(data):
            return list(form.read_sheets(data, Request(settings.sheet, settings.encoding, keep)))
    return None
