"""CSV that a spreadsheet will not run, strict JSON, and files that appear whole or not at all."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO

from xrrmeta._common.atomic import replacement
from xrrmeta._common.text import inert


class Gap:
    """A cell that is filled in later. No text can pass for its mark, which `inert` spells out."""

    MARK = "\0"

    def __str__(self) -> str:
        return self.MARK


_FORMULA = "[=+\\-@＝＋－＠]"
# Where a cell could start with a formula. A spreadsheet that splits lines at semicolons or bars
# does not see our quotes, which are not at the start of its cells.
_BEFORE_FORMULA = re.compile(rf'^(?=\s*{_FORMULA})|(?<=[;|])(?="*{_FORMULA}|[\s"]*[=＝])')
_NEEDS_QUOTES = re.compile('[,;|"]')


def csv_cell(value: Any) -> str:
    """None is empty. Text that could run as a formula gets an apostrophe before it."""
    if value is None:
        return ""
    return _text_cell(value) if isinstance(value, str) else str(value)


@lru_cache(maxsize=1024)
def _text_cell(value: str) -> str:
    text = _BEFORE_FORMULA.sub("'", inert(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_line(values: Iterable[Any]) -> str:
    return ",".join(map(csv_cell, values)) + "\n"


def csv_lines(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> str:
    return "".join([csv_line(map(row.__getitem__, columns)) for row in rows])


def write_csv(file: TextIO, rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> None:
    file.write(csv_line(columns))
    file.write(csv_lines(rows, columns))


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
