"""The data frames and matrices of an unpacked R file, by rdata's parser. No R code is run."""

import datetime
import importlib.util
import math
import sys
import warnings
from collections.abc import Iterator
from typing import Any

_DEEPEST_LIST = 3
_NULL = ("NIL", "NILVALUE")


def read(data: bytes, max_rows: int, max_cells: int) -> list[dict[str, Any]]:
    parse_data = _import_parser()
    workspace = data.startswith(b"RD")
    # The parser recurses once for each object of a workspace.
    sys.setrecursionlimit(10_000)
    with warnings.catch_warnings(action="ignore"):
        parsed = parse_data(data, extension=".rda" if workspace else ".rds")
    reader = _Reader(parsed.extra.encoding, max_rows, max_cells)
    objects = reader.pairs(parsed.object) if workspace else {"": parsed.object}
    return [table for name, item in objects.items() for table in reader.tables(name, item)]


def _import_parser() -> Any:
    """Import rdata's parser, if possible without running the package's `__init__.py`.

    That file imports pandas and xarray, which the parser does not use: 0.82 s against 0.14 s.
    """
    if "rdata" not in sys.modules and (spec := importlib.util.find_spec("rdata")):
        sys.modules["rdata"] = importlib.util.module_from_spec(spec)
        try:
            return importlib.import_module("rdata.parser").parse_data
        except Exception:  # Another version's parser may need what `__init__.py` defines.
            for name in [name for name in sys.modules if name.partition(".")[0] == "rdata"]:
                del sys.modules[name]
    return importlib.import_module("rdata.parser").parse_data


def _resolved(item: Any) -> Any:
    return item.referenced_object if item.info.type.name == "REF" else item


class _Reader:
    def __init__(self, encoding: str | None, max_rows: int, max_cells: int) -> None:
        self.encoding = encoding or "utf-8"
        self.max_rows = max_rows
        self.cells_left = max_cells

    def tables(self, name: str, item: Any, depth: int = 0) -> Iterator[dict[str, Any]]:
        kind, attributes = item.info.type.name, self.pairs(item.attributes)
        names = self.plain(attributes.get("names"))
        if kind == "VEC" and "data.frame" in self.plain(attributes.get("class")):
            yield self.frame(name, item, names, attributes)
        elif kind in ("INT", "REAL", "STR") and len(self.plain(attributes.get("dim"))) == 2:
            if "dimnames" in attributes and self.plain(attributes["dimnames"].value[1]):
                yield self.matrix(name, item, attributes)
        # A list with a class, such as a fitted model, holds working copies of the data.
        elif kind == "VEC" and "class" not in attributes and depth < _DEEPEST_LIST:
            for number, member in enumerate(item.value):
                part = (names and names[number]) or str(number + 1)
                yield from self.tables(f"{name} {part}".strip(), member, depth + 1)

    def frame(self, name: str, item: Any, names: list[Any], attributes: Any) -> dict[str, Any]:
        kept = [
            (heading, column)
            for heading, column in zip(names, item.value, strict=True)
            if column.info.type.name in ("LGL", "INT", "REAL", "STR")
            and math.prod(self.plain(self.pairs(column.attributes).get("dim"))[1:]) == 1
        ]
        rows = len(kept[0][1].value) if kept else 0
        table = self.sized(name, [heading for heading, _ in kept], rows)
        if "columns" in table:
            table["columns"] = [self.labelled(column) for _, column in kept]
            table["descriptions"] = [
                " ".join(map(str, self.plain(self.pairs(column.attributes).get("label"))))
                for _, column in kept
            ]
            self.add_row_names(table, attributes.get("row.names"))
        return table

    def matrix(self, name: str, item: Any, attributes: Any) -> dict[str, Any]:
        rows, width = self.plain(attributes["dim"])
        row_names, names = attributes["dimnames"].value
        table = self.sized(name, self.plain(names), rows)
        if "columns" in table:
            values = self.plain(item)
            table["columns"] = [values[i * rows : (i + 1) * rows] for i in range(width)]
            self.add_row_names(table, row_names)
        return table

    def sized(self, name: str, names: list[Any], rows: int) -> dict[str, Any]:
        """A table has no `columns` if it is over a limit."""
        self.cells_left -= rows * len(names)
        table = {"name": name, "names": names, "rows": rows}
        return table | {"columns": []} if rows <= self.max_rows and self.cells_left >= 0 else table

    def add_row_names(self, table: dict[str, Any], row_names: Any) -> None:
        """As an unnamed first column, where write.csv puts them."""
        names = self.plain(row_names)
        if any(isinstance(name, str) and not name.isdecimal() for name in names):
            table["names"].insert(0, "")
            table["columns"].insert(0, names)
            table.get("descriptions", []).insert(0, "")

    def labelled(self, column: Any) -> list[Any]:
        """A factor's levels, and the value labels and declared missing values that haven keeps."""
        values, attributes = self.plain(column), self.pairs(column.attributes)
        classes = self.plain(attributes.get("class"))
        if "factor" in classes:
            levels = dict(enumerate(self.plain(attributes["levels"]), 1))
            return [None if code is None else levels[code] for code in values]
        if "Date" in classes:
            start = datetime.date(1970, 1, 1)
            finite = (v if v is not None and abs(v) < 700_000 else None for v in values)
            return [None if v is None else start + datetime.timedelta(v) for v in finite]
        if "integer64" in classes:  # Its integers are stored in the bits of doubles.
            return [None if v == -(2**63) else v for v in column.value.view("int64").tolist()]
        labels: dict[Any, Any] = {}
        if codes := attributes.get("labels"):
            words = self.plain(self.pairs(codes.attributes).get("names"))
            pairs = zip(self.plain(codes), words, strict=False)
            labels = {code: word for code, word in pairs if word}
        labels |= dict.fromkeys(self.plain(attributes.get("na_values")))
        if missing := self.plain(attributes.get("na_range")):
            values = [None if v is None or missing[0] <= v <= missing[1] else v for v in values]
        return [labels.get(value, value) for value in values] if labels else values

    def plain(self, item: Any) -> list[Any]:
        if item is None or item.info.type.name not in ("LGL", "INT", "REAL", "STR"):
            return []
        if item.info.type.name == "STR":
            return [self.text(string) for string in item.value]
        return list(item.value.tolist())

    def pairs(self, item: Any) -> dict[str, Any]:
        found = {}
        while item is not None and item.info.type.name not in _NULL:
            member, rest = item.value
            found[self.text(_resolved(item.tag).value) or ""] = _resolved(member)
            item = rest
        return found

    def text(self, string: Any) -> str | None:
        if string.value is None:
            return None
        latin1, utf8 = string.info.gp & 4, string.info.gp & 8
        encoding = "cp1252" if latin1 else "utf-8" if utf8 else self.encoding
        try:
            return str(string.value.decode(encoding))
        except (LookupError, UnicodeError):
            return str(string.value.decode(errors="surrogateescape"))
