"""From text to cells: CSV, TSV and columns aligned with spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, make_grid
from xrrmeta._reading.cells.notation import looks_numeric
from xrrmeta._reading.files.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_LINES,
    refuse_above,
)

_SEPARATORS = "\t;,|"
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 60
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_PHRASE = re.compile(r'"([^"]*)"|(\S+(?: [^\s"]+)*)')


def split_text(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    refuse_above(MAX_LINES, text.count("\n"), "lines")
    if declared := re.match(r'"?sep=([^\w\n"])"?[^\w\n]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
    refuse_above(MAX_CELLS, text.count(separator) + text.count("\n"), "cells")
    grid = _split_aligned(text) if separator == " " else _split_delimited(text, separator)
    if separator == "\t":
        grid = _collapse_alignment_tabs(grid)
    if separator == " " or text.startswith('"'):
        grid = _make_room_for_row_names(grid)
    return grid


def _records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    # Cochrane's free-text cells can pass the module's own limit.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _find_separator(sample: str) -> str:
    """The one that sets the most numbers free. Commas also occur inside labels and numbers."""

    def score(rows: Iterator[list[str]]) -> tuple[int, int]:
        numbers = [
            sum(looks_numeric(cell.strip()) for cell in row[:MAX_COLUMNS])
            for row in islice(filter(any, rows), _SAMPLE_ROWS)
        ]
        return sum(count >= 2 for count in numbers), sum(numbers)

    marks = [mark for mark in _SEPARATORS if mark in sample]
    first_line = sample.lstrip().partition("\n")[0]
    if not marks:
        return " "
    if len(marks) == 1 and first_line.count(marks[0]) >= 3:
        return marks[0]
    scores = {mark: score(_records(sample, mark)) for mark in marks}
    best = max(scores, key=lambda mark: (scores[mark], sample.count(mark)))
    if first_line.count(best) >= 3 or (scores[best][0] and len(marks) == 1 and " " not in sample):
        return best
    by_spaces = score(line.split() for line in sample.split("\n"))[0]
    return best if 2 * scores[best][0] >= by_spaces else " "


def _split_delimited(text: str, separator: str) -> Grid:
    try:
        return make_grid(_guard_quotes(text, separator, strict=True), separator)
    except csv.Error:
        return make_grid(_guard_quotes(text, separator, strict=False), separator)


def _guard_quotes(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    """Refuse a stray quote that would swallow the rows after it."""
    records = _records(text, separator, strict=strict)
    if '"' not in text:
        yield from records
        return
    for number, record in enumerate(records, 1):
        for cell in record:
            if "\n" in cell and _holds_a_row(cell, separator):
                raise InputError(f"Row {number} opens a quotation mark and does not close it.")
        yield record


def _holds_a_row(cell: str, separator: str) -> bool:
    return any(
        sum(part.strip().isdigit() for part in line.split(separator)) >= 4
        or sum(bool(re.fullmatch(r" ?\d+/\d+", part)) for part in line.split(separator)) >= 2
        for line in cell[:_SAMPLE_CHARACTERS].split("\n")
    )


def _split_aligned(text: str) -> Grid:
    """Split at wide gaps if that gives even rows, so that labels may hold single spaces."""

    def split(part: str, pattern: re.Pattern[str]) -> Grid:
        lines = (islice(pattern.finditer(line), MAX_COLUMNS + 1) for line in io.StringIO(part))
        return make_grid(([cell[1] or cell[2] or "" for cell in line] for line in lines), " ")

    def evenness(pattern: re.Pattern[str]) -> int:
        rows = split(text[:_SAMPLE_CHARACTERS], pattern).rows[:_SAMPLE_ROWS]
        headers = {row.width for row in rows if not any(map(looks_numeric, row.cells))}
        return sum(row.width >= 3 and row.width in headers for row in rows)

    return split(text, max((_WORD, _PHRASE), key=evenness))


def _collapse_alignment_tabs(grid: Grid) -> Grid:
    filled = [[cell for cell in row.cells if cell] for row in grid.rows]
    if len({len(row.cells) for row in grid.rows}) == 1 or len(set(map(len, filled))) != 1:
        return grid
    if len({row.width for row in grid.rows}) == 1:
        return grid
    rows = zip(grid.rows, filled, strict=True)
    return Grid([Row(row.number, cells, len(cells)) for row, cells in rows], grid.separator)


def _make_room_for_row_names(grid: Grid) -> Grid:
    """R numbers the rows in a column that has no header."""
    if len(grid.rows) < 2:
        return grid
    header, *body = grid.rows
    if all(len(row.cells) == header.width + 1 and row.cells[0].isdigit() for row in body):
        return Grid([Row(header.number, ["", *header.cells], header.width + 1), *body], " ")
    return grid
