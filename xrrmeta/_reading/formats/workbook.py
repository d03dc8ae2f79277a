"""Excel and OpenDocument workbooks."""

import json
import subprocess
import sys
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet, cell_text, make_grid, quote, tidy
from xrrmeta._reading.files import limits
from xrrmeta._reading.files.archive import is_zip
from xrrmeta._reading.formats import workbook_process

_TOO_LARGE = (
    f"over the limit of {limits.MAX_CELLS:,} cells. Look for a stray cell far from the table."
)


_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def recognises(data: bytes) -> bool:
    """A zip that comes this far is a workbook."""
    return is_zip(data) or data.startswith(_OLD_EXCEL)


def read_sheets(data: bytes, wanted: str | None) -> list[Sheet]:
    """The sheets that hold anything, or the one that is wanted."""
    result = _run_calamine(data, wanted or "")
    if "limit exceeded" in result.get("error", ""):
        raise InputError(f"A sheet is {_TOO_LARGE}")
    if "error" in result:
        raise InputError(f"It cannot be opened as a workbook: {quote(result['error'], 200)}.")
    limits.refuse_above(limits.MAX_CELLS, result["cells"], "cells")
    if wanted and not result["sheets"]:
        names = ", ".join(map(quote, result["names"]))
        raise InputError(f"It has no sheet {wanted!r}. Its sheets are {names}.")
    sheets = [
        Sheet(
            tidy(sheet["name"]),
            sheet["hidden"],
            make_grid([cell_text(value) for value in row] for row in sheet["rows"]),
        )
        for sheet in result["sheets"]
    ]
    return [sheet for sheet in sheets if sheet.grid.rows]


def _run_calamine(data: bytes, wanted: str) -> Any:
    caps = [str(limits.MAX_WORKBOOK_MEMORY), str(limits.MAX_CELLS)]
    try:
        finished = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__, *caps, wanted],
            input=data,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired:
        seconds = limits.MAX_WORKBOOK_SECONDS
        raise InputError(f"It is over the limit of {seconds} seconds to open.") from None
    except subprocess.CalledProcessError:
        raise InputError(f"It is damaged, or a sheet is {_TOO_LARGE}") from None
    return json.loads(finished.stdout)
