"""The sheets of a workbook, by calamine.

Calamine lays a sheet out densely, so one stray cell far from the table can take gigabytes, and
it aborts the whole process when memory runs out.
"""

import io
from typing import Any


def read(data: bytes, max_cells: int, wanted: str) -> dict[str, Any]:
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
