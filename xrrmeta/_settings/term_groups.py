"""Reads the table of `group,term` that the `term_groups` setting names."""

import csv
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

_MOST_BYTES = 10_000_000
_HEADER = "should have the columns `group` and `term`"


def read_term_groups(table: Any) -> Any:
    """Give each group's terms, from a CSV file, a DataFrame, a mapping or a list of pairs.

    The setting then holds the terms and not the file's name, so an edit to the file is a change.
    """
    if isinstance(table, str | PathLike):
        return _from_rows(_file_rows(Path(table)))
    if hasattr(table, "itertuples"):
        return _from_rows([list(table.columns), *table.fillna("").itertuples(index=False)])
    if isinstance(table, Mapping):
        lists = (
            (g, terms if isinstance(terms, list | tuple | set) else [terms])
            for g, terms in table.items()
        )
        table = [(group, term) for group, terms in lists for term in terms or [""]]
    if isinstance(table, list | tuple) and all(isinstance(row, list | tuple) for row in table):
        return _from_rows([("group", "term"), *table]) if table else {}
    return {} if table is None else table


def is_term_groups_header(cells: Iterable[str]) -> bool:
    return sorted(cell.strip().casefold() for cell in cells) == ["group", "term"]


def _file_rows(path: Path) -> list[list[str]]:
    try:
        with path.expanduser().open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror})") from None
    if len(data) > _MOST_BYTES:
        raise ValueError(f"is over the limit of {_MOST_BYTES:,} bytes")
    try:
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise ValueError("should be a CSV file, so save the table as one")
    lines = text.strip().splitlines() or [""]
    try:
        return list(csv.reader(lines, delimiter=max(",;\t", key=lines[0].count), strict=True))
    except csv.Error as error:
        raise ValueError(f"is not valid CSV ({error})") from None


def _from_rows(rows: Iterable[Iterable[Any]]) -> dict[str, list[str]]:
    header, *body = ([" ".join(str(cell or "").split()) for cell in row] for row in rows)
    names = [name.casefold() for name in header]
    if not {"group", "term"} <= set(names):
        raise ValueError(_HEADER)
    groups: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for number, cells in enumerate(body, 2):
        if any(cells[len(names) :]):
            raise ValueError(
                f"has a spare cell in row {number}; put quotes around a term with a comma"
            )
        if any(cells):
            group, term = (
                dict(zip(names, cells, strict=False)).get(name) for name in ("group", "term")
            )
            if not (group and term):
                raise ValueError(f"lacks a group or a term in row {number}")
            groups.setdefault(spellings.setdefault(group.casefold(), group), []).append(term)
    if not groups:
        raise ValueError("lists no terms")
    return groups
