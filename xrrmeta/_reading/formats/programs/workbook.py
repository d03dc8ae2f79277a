"""The sheets of a workbook, by calamine, and the rows that are hidden or struck through.

Calamine lays a sheet out densely, so one stray cell far from the table can take gigabytes, and
it aborts the whole process when memory runs out.
"""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

Marks = dict[int, str]  # By the row's number.

_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\bs="(\d+)"[^>]*(?<!/)>(?!</)')
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>")
_MOST_MARKS = 500_000


def read(data: bytes, max_cells: int, wanted: str) -> dict[str, Any]:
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
    marks = _marks(data, workbook.sheet_names)
    return {"names": names, "sheets": sheets, "cells": cells, "marks": marks}


def _marks(data: bytes, names: list[str]) -> dict[str, Marks]:
    """Find each sheet's marked rows, which calamine does not report. xls and xlsb give none."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "content.xml" in archive.namelist():
            tables = re.split(rb"<table:table\s", archive.read("content.xml"))[1:]
            return dict(zip(names, map(_ods_marks, tables), strict=False))
        return _xlsx_marks(archive)
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):
        return {}


def _xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    def part(name: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(f"xl/{name}"))

    targets = {link.get("Id"): link.get("Target", "") for link in part("_rels/workbook.xml.rels")}
    struck = _struck_styles(part("styles.xml")) if "xl/styles.xml" in archive.namelist() else set()
    found = {}
    for sheet in part("workbook.xml").iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        target = targets[link].removeprefix("/").removeprefix("xl/")
        found[sheet.get("name", "")] = _sheet_marks(archive.read(f"xl/{target}"), struck)
    return found


def _struck_styles(styles: ElementTree.Element) -> set[bytes]:
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(it.get("val") not in ("0", "false") for it in font.iterfind("{*}strike"))
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % number for number, style in formats if style.get("fontId") in fonts}


def _sheet_marks(sheet: bytes, struck: set[bytes]) -> Marks:
    if not struck and not re.search(rb'hidden="[1t]', sheet):
        return {}
    marks, number = {}, 0
    parts = _ROW.split(sheet)
    for attributes, cells in zip(parts[1::2], parts[2::2], strict=True):
        stated = re.search(rb'\br="(\d+)"', attributes)
        number = int(stated[1]) if stated else number + 1
        if re.search(rb'\bhidden="[1t]', attributes):
            marks[number] = "hidden"
        elif struck.intersection(_FILLED_CELL.findall(cells)):
            marks[number] = "struck through"
    return marks


def _ods_marks(table: bytes) -> Marks:
    marks: Marks = {}
    first = 1
    for attributes in _ODS_ROW.findall(table):
        repeated = re.search(rb'number-rows-repeated="(\d+)"', attributes)
        end = first + (int(repeated[1]) if repeated else 1)
        if re.search(rb'visibility="(collapse|filter)"', attributes):
            marks |= dict.fromkeys(range(first, min(end, _MOST_MARKS)), "hidden")
        first = end
    return marks
