"""Prints the sheets of the workbook on standard input as JSON. Run as a program of its own.

Calamine lays a sheet out densely, so one stray cell far from the table can take gigabytes, and
it aborts the whole process when memory runs out. So it is kept apart, under a cap.
"""

import contextlib
import io
import json
import sys
from typing import Any


def read_sheets(data: bytes, max_cells: int, wanted: str) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in found]
    if wanted:
        by_name = [s for s in found if s.name.strip().casefold() == wanted.strip().casefold()]
        found = by_name or [s for number, s in enumerate(found, 1) if str(number) == wanted]
    sheets = []
    cells = 0
    for about in found:
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > max_cells:
            break
        hidden = about.visible != SheetVisibleEnum.Visible and not wanted
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append({"name": about.name, "hidden": hidden, "rows": rows})
    return {"names": names, "sheets": sheets, "cells": cells}


def main() -> None:
    max_memory, max_cells, wanted = sys.argv[1:]
    with contextlib.suppress(ImportError, OSError, ValueError):  # Not every system has the cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (int(max_memory), int(max_memory)))
    try:
        result = read_sheets(sys.stdin.buffer.read(), int(max_cells), wanted)
    except Exception as error:
        result = {"error": str(error) or type(error).__name__}
    sys.stdout.write(json.dumps(result, default=str))


if __name__ == "__main__":
    main()
