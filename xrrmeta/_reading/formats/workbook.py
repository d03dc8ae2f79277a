"""Excel and OpenDocument workbooks."""

from dataclasses import replace

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet, cell_text, make_grid, quote, tidy
from xrrmeta._reading.files import limits
from xrrmeta._reading.files.archive import is_zip
from xrrmeta._reading.formats import isolation
from xrrmeta._reading.formats.request import Request

_TOO_LARGE = (
    f"over the limit of {limits.MAX_CELLS:,} cells. Look for a stray cell far from the table."
)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def recognises(data: bytes) -> bool:
    """A zip that comes this far is a workbook."""
    return is_zip(data) or data.startswith(_OLD_EXCEL)


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    """The sheets that hold anything, or the one that is wanted."""
    wanted = request.sheet or ""
    try:
        result = isolation.parse("workbook.py", data, max_cells=limits.MAX_CELLS, wanted=wanted)
    except isolation.Stopped:
        raise InputError(f"It is damaged, or a sheet is {_TOO_LARGE}") from None
    except isolation.Rejected as error:
        if "limit exceeded" in str(error):
            raise InputError(f"A sheet is {_TOO_LARGE}") from None
        raise InputError(f"It cannot be opened as a workbook: {quote(str(error), 200)}.") from None
    limits.refuse_above(limits.MAX_CELLS, result["cells"], "cells")
    if wanted and not result["sheets"]:
        names = ", ".join(map(quote, result["names"]))
        raise InputError(f"It has no sheet {wanted!r}. Its sheets are {names}.")
    sheets = []
    for sheet in result["sheets"]:
        grid = make_grid([cell_text(value) for value in row] for row in sheet["rows"])
        marks = {int(row): mark for row, mark in result["marks"].get(sheet["name"], {}).items()}
        sheets.append(Sheet(tidy(sheet["name"]), sheet["hidden"], replace(grid, marks=marks)))
    return [sheet for sheet in sheets if sheet.grid.rows]
