"""Copies of the CSV files that Excel opens with their labels whole.

Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark. In the files themselves,
Python's csv module would read that mark as part of the first column's name.
"""

import codecs
import shutil
from pathlib import Path

from xrrmeta._common.atomic import replacement

EXCEL_ROWS = 1_048_576
FOLDER = "for-excel"

_TABLES = ("summary.csv", "comparators.csv", "problems.csv", "sensitivity.csv")


def write_excel_copies(outdir: Path) -> None:
    """Copy the tables that hold more than ASCII and fit in a sheet."""
    for name in _TABLES:
        table, copy = outdir / name, outdir / FOLDER / name
        if not _needs_copy(table):
            continue
        with replacement(copy) as partial, partial.open("wb") as out, table.open("rb") as file:
            out.write(codecs.BOM_UTF8)
            shutil.copyfileobj(file, out)


def _needs_copy(table: Path) -> bool:
    lines, ascii_only = 0, True
    with table.open("rb") as file:
        while lines <= EXCEL_ROWS and (block := file.read(1 << 20)):
            lines += block.count(b"\n")
            ascii_only = ascii_only and block.isascii()
    return lines <= EXCEL_ROWS and not ascii_only
