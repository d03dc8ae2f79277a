"""CSV that a spreadsheet will not run, strict JSON, and files that appear whole or not at all."""

import csv
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from xrrmeta._common.atomic import replacement
from xrrmeta._common.text import inert

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class CsvTable:
    """A CSV file that is written a few rows at a time. None is an empty cell."""

    def __init__(self, file: TextIO, columns: Sequence[str]) -> None:
        self._columns = columns
        self._writer = csv.writer(file, lineterminator="\n")
        self._writer.writerow(columns)

    def add(self, rows: Iterable[Mapping[str, Any]]) -> None:
        self._writer.writerows([_cell(row[name]) for name in self._columns] for row in rows)


def write_csv(file: TextIO, rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> None:
    CsvTable(file, columns).add(rows)


def _cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = inert(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def json_safe(value: Any) -> Any:
    """The value with None for NaN and infinity, which JSON does not have."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: json_safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_safe(item) for item in value]
    return value


def to_json(value: Any) -> str:
    """Strict JSON, in ASCII so that it is safe on a terminal."""
    return json.dumps(json_safe(value), indent=2, allow_nan=False)


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Open a text file that takes the place of `path` once it is complete."""
    with replacement(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        yield file
