"""A table as cells of text, whichever format it came from."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from statistics import mode
from typing import Literal, NamedTuple

from xrrmeta._reading.files.limits import MAX_COLUMNS, MAX_ROWS, refuse_above

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
# Digits with a point, a comma or a stroke, as East Asian keyboards type them.
_WIDE_NUMBER = re.compile(r"\d+([\uff0c\uff0e\uff0f]\d+)+")
_CONTROL_CODE = re.compile("[\x00-\x1f\x7f-\x9f]")


class StoredNumber(str):
    """The text of a cell that held a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Row(NamedTuple):
    number: int  # As a spreadsheet would show it.
    cells: list[str]  # Without the empty ones at the end.
    width: int  # With them.

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. `separator` is empty where the format has true cells."""

    rows: list[Row]
    separator: str = ""
    # From Stata, SPSS, SAS or R.
    is_data_file: bool = False
    # "hidden" or "struck through", by the number of a workbook's row.
    marks: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def usual_width(self) -> int:
        return mode(row.width for row in self.rows)


def make_grid(rows: Iterable[Sequence[str]], separator: str = "", first: int = 1) -> Grid:
    kept: list[Row] = []
    for number, given in enumerate(rows, first):
        if not any(given):
            continue
        cells = [
            cell if cell.isascii() and " " not in cell and cell.isprintable() else tidy(cell)
            for cell in given
        ]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(number, cells, len(given)))
            refuse_above(MAX_COLUMNS, len(cells), "columns")
            refuse_above(MAX_ROWS, len(kept), "rows")
    return Grid(kept, separator)


def tidy(text: str) -> str:
    if not text.isascii():
        # Half a surrogate pair, as in a file name of another encoding, could not be saved.
        text = text.encode(errors="replace").decode()
        form: Literal["NFC", "NFKC"] = "NFKC" if _WIDE_NUMBER.fullmatch(text) else "NFC"
        text = unicodedata.normalize(form, text.translate(_INVISIBLE))
    return _CONTROL_CODE.sub("\ufffd", " ".join(text.split()))


def cell_text(value: object) -> str:
    """A typed value as a cell. None and NaN are empty."""
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if not isinstance(value, Real | Decimal):
        return "" if str(value) in ("<NA>", "NaT") else str(value)
    try:
        number = float(value)
    except (OverflowError, ValueError):
        return "inf"
    if math.isnan(number):
        return ""
    if abs(number) < 1e15 and (isinstance(value, Integral) or number.is_integer()):
        return str(int(number))
    return StoredNumber(repr(number))


def name_key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name[:200].casefold().replace("%", "percent"))


def label_key(label: str) -> str:
    """The same for a study, arm or outcome that was typed in two ways."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".") or label


def quote(text: str, length: int = 60) -> str:
    return repr(text if len(text) <= length else text[:length] + "…")


def quote_some(names: Iterable[str], most: int) -> str:
    """Quote the first few of some names, and count the others."""
    quoted = list(map(quote, dict.fromkeys(names)))
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most:,} more" if quoted[most:] else "")


def misalignment(grid: Grid, header: Row, row: Row, last_count: int) -> str:
    """Why the row's cells may lie under the wrong names; empty where they cannot."""
    if not grid.separator or row.width == header.width:
        return ""
    sizes = f"it has {row.width} cells and the header has {header.width}"
    if grid.separator == " ":
        return f"{sizes}; quote labels that hold spaces, and write NA for a missing value"
    # An empty last column hides a shift, which then shows only as a spare separator.
    spare = row.width > max(header.width, grid.usual_width)
    if len(row.cells) > header.width or (spare and len(row.cells) > last_count + 1):
        return f"{sizes}; put quotes around a value that holds {grid.separator!r}"
    return ""


class Sheet(NamedTuple):
    name: str
    hidden: bool
    grid: Grid
