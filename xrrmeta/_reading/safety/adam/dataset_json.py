"""CDISC's Dataset-JSON: versions 1.0 and 1.1, and 1.1 with one row a line (NDJSON)."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import cell_text
from xrrmeta._reading.files.discovery import DATASET_JSON_KEYS, RECORD_START_BYTES
from xrrmeta._reading.safety.adam.patient_table import NumberedRows, PatientTable

_ROWS_START = re.compile(r'"(?:rows|itemData)"\s*:\s*\[|\}[ \t\r]*\n\s*(?=\[)')
_BETWEEN_ROWS = re.compile(r"[\s,]*")
_COLUMNS_START = re.compile(r'"(?:columns|items)"\s*:\s*(?=\[)')
_LONGEST_ROW = 10_000_000
_DAMAGED = "It is Dataset-JSON that is damaged or cut short"


def is_dataset_json(text: str) -> bool:
    start = text[:RECORD_START_BYTES]
    return start.lstrip().startswith("{") and any(key in start for key in DATASET_JSON_KEYS)


def dataset_table(start: str, pieces: Callable[[], Iterable[str]]) -> PatientTable | None:
    """Open the dataset whose text `pieces` gives. None if `start` lacks its columns' names."""
    if not (columns_at := _COLUMNS_START.search(start)):
        return None
    try:
        columns, end = json.JSONDecoder().raw_decode(start, columns_at.end())
        headings = [str(column["name"]) for column in columns]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{_DAMAGED}: its columns' names cannot be read.") from None
    about = start[: columns_at.start()] + start[end:]
    name = re.search(r'"name"\s*:\s*"(AD\w+|[A-Z]{2})"', about)
    stated = re.search(r'"records"\s*:\s*(\d{1,12})', about)
    rows_at = _ROWS_START.search(start)

    def read(positions: list[int]) -> NumberedRows:
        number = 0
        for number, row in enumerate(_rows(pieces(), rows_at.end()) if rows_at else (), 1):
            if len(row) != len(headings):
                raise InputError(f"Row {number} has {len(row)} values for {len(headings)} columns.")
            yield number, [cell_text(row[position]) for position in positions]
        if stated and int(stated[1]) != number:
            raise InputError(f"{_DAMAGED}: it states {int(stated[1]):,} rows, and has {number:,}.")

    return PatientTable(headings, read, name[1] if name else "")


def _rows(pieces: Iterable[str], position: int) -> Iterator[list[Any]]:
    """Parse one row at a time, so that the whole text is never held."""
    decoder, text = json.JSONDecoder(), ""
    for piece in pieces:
        text += piece
        while (position := _BETWEEN_ROWS.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            if text[position] != "[":
                return
            try:
                row, position = decoder.raw_decode(text, position)
            except (ValueError, RecursionError):
                break  # The rest of the row is in the next piece.
            yield row
        text, position = text[position:], 0
        if len(text) > _LONGEST_ROW:
            break
    if text:
        raise InputError(f"{_DAMAGED}.")
