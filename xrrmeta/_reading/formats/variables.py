"""What the files of statistics packages share: tables of named, typed and labelled variables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet, cell_text, make_grid, quote, tidy
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats import isolation
from xrrmeta._reading.formats.request import Request

# Above this, it repays a second process to learn which columns are wanted.
_LARGE_BYTES = 2_000_000


def parsed_tables(kind: str, program: str, data: bytes, **options: Any) -> Any:
    """Each has a `name`, `names`, a number of `rows` and, unless it is over a limit, `columns`."""
    caps = {"max_rows": limits.MAX_ROWS, "max_cells": limits.MAX_CELLS}
    try:
        return isolation.parse(program, data, **caps, **options)
    except isolation.Rejected as error:
        raise InputError(f"It cannot be opened as {kind}: {quote(str(error), 200)}.") from None
    except isolation.Stopped:
        raise InputError(
            f"It is {kind} that is damaged, or over the limit of "
            f"{limits.MAX_WORKBOOK_MEMORY:,} bytes of memory to open."
        ) from None


def readstat_sheet(
    kind: str, form: str, data: bytes, request: Request, *, states_encoding: bool
) -> Sheet:
    def load(**options: Any) -> Any:
        options |= {"form": form, "states_encoding": states_encoding}
        return parsed_tables(kind, "readstat.py", data, **options)[0]

    columns = None
    if request.keep and len(data) > _LARGE_BYTES:
        columns = request.keep(load(only_names=True)["names"])
    return sheet_of(load(columns=columns), request)


def sheet_of(table: Any, request: Request) -> Sheet:
    limits.refuse_above(limits.MAX_ROWS, table["rows"], "rows")
    if "columns" not in table:
        raise InputError(f"It is over the limit of {limits.MAX_CELLS:,} cells.")
    if any(len(column) != table["rows"] for column in table["columns"]):
        raise InputError("It is damaged: its columns differ in length.")

    cell = partial(variable_text, encoding=request.encoding)
    names = list(map(cell, table["names"]))
    wanted = set(request.columns(names))
    kept = [number for number, name in enumerate(names) if name in wanted]
    columns = ([names[number], *map(cell, table["columns"][number])] for number in kept)
    grid = replace(make_grid(zip(*columns, strict=True), first=0), is_data_file=True)
    return Sheet(tidy(cell(table["name"])), False, grid)


def chosen(names: Sequence[str], request: Request) -> list[int]:
    """Which of a file's tables to read: all, or the one that the `sheet` setting names."""
    if not request.sheet or len(names) == 1:
        return list(range(len(names)))
    wanted = request.sheet.strip().casefold()
    by_name = [number for number, name in enumerate(names) if name.casefold() == wanted]
    if found := by_name or [number for number in range(len(names)) if str(number + 1) == wanted]:
        return found
    shown = ", ".join(map(quote, names[:20]))
    raise InputError(f"It has no table {request.sheet!r}. Its tables are {shown}.")


def variable_text(value: Any, encoding: str | None) -> str:
    """Give a variable's value as a cell."""
    if not isinstance(value, str):
        return cell_text(value)
    return value if value.isascii() else _decoded(value, encoding)


def _decoded(text: str, encoding: str | None) -> str:
    """The parsers pass on bytes that are not UTF-8 as lone surrogates."""
    try:
        text.encode()
    except UnicodeError:
        return text.encode(errors="surrogateescape").decode(encoding or "cp1252", "replace")
    return text
