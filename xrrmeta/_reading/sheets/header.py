"""Finds the header of a plain table, below any title and over up to three rows."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, name_key
from xrrmeta._reading.cells.notation import is_missing, looks_numeric
from xrrmeta._reading.sheets.columns.resolve import resolve
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.layout import Layout, Unsettled
from xrrmeta._reading.sheets.naming import vocabulary
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.sides import side_of
from xrrmeta._reading.sheets.naming.words import words
from xrrmeta._settings.reading import ReadSettings

_SEARCH_ROWS = 50
_SEARCH_NAMES = 5_000
_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 20_000
_WIDE_HEADER, _COUNTS_IN_WIDE_HEADER = 30, 4
_LABEL_KEYS = {name for names in vocabulary.LABEL_NAMES.values() for name in names}
# What pandas, R and readxl write for an empty name.
_NO_NAME = re.compile(r"Unnamed: \d+(_level_\d)?|X?\.\.\.\d+|X(\.\d+)?")
_COUNTS = ("events", "nonevents", "n", "time", "open", "no")


class Header(NamedTuple):
    names: list[str]
    positions: range  # Of its rows in the grid. Empty where the sheet has none.

    def sample(self, grid: Grid) -> list[Row]:
        most = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(self.names))
        return grid.rows[self.positions.stop :][:most]


def find_header(grid: Grid, settings: ReadSettings) -> tuple[Header, Layout | InputError]:
    """The header with its layout, or else the likeliest header and why it gives none."""
    width = max(len(row.cells) for row in grid.rows)
    top = grid.rows[:_SEARCH_ROWS]
    # A DataFrame's or a data file's header is row 0, whatever it looks like.
    data = (i for i, row in enumerate(top) if row.number and _is_data(row, below_header=i > 0))
    first_data = next(data, len(top))
    candidates = list(_candidates(top, width))
    above = [header for header in candidates if header.positions.stop <= first_data]
    if any(name.startswith("#") for name in settings.columns.values()) or not candidates:
        # Numbers fit under any title, so take the header that would be shown in a refusal.
        candidates = [_likeliest(above, width, first_data % len(top))]
    refusals: dict[range, InputError] = {}
    found: tuple[Header, Layout] | None = None
    for header in candidates[: _SEARCH_NAMES // width]:
        if found and header.positions.stop != found[0].positions.stop:
            break
        try:
            layout = resolve(header.names, header.sample(grid), settings)
        except InputError as error:
            refusals[header.positions] = error
            continue
        if not found or _says_more(layout, found[1]):
            found = header, layout
    if found:
        return _with_units(*found, grid), found[1]
    hopeful = [h for h in candidates if getattr(refusals.get(h.positions), "options", None)]
    header = _likeliest(hopeful or above, width, first_data % len(top))
    cause = "It has no header that names the columns of a table."
    return header, refusals.get(header.positions, Unsettled(cause))


def _says_more(taller: Layout, lower: Layout) -> bool:
    """Whether the row above names what the row below leaves open, and is not just a title."""

    def doubts(layout: Layout) -> int:
        repeated = (layout.names.count(layout.names[i]) > 1 for i in layout.count_columns)
        return len(layout.guesses) + sum(repeated)

    counts = taller.count_columns, lower.count_columns
    exchanged = counts[0] != counts[1] and set(counts[0]) == set(counts[1])
    # A word in a title is a guess at best, and outranks nothing but the arms' numbers.
    is_stated = taller.order and taller.order.evidence == Evidence.STATED
    if exchanged and not is_stated:
        return taller.sided and not any(len(arm.title) > 2 for arm in lower.arms)
    return doubts(taller) < doubts(lower) or (exchanged and taller.sided)


def _likeliest(headers: Sequence[Header], width: int, first_data: int) -> Header:
    def likeness(header: Header) -> int:
        # Another row must say more, or a title would become part of the names.
        distinct = {name for name in header.names if name}
        known = {
            (sense.measure, side_of(sense.topic)) for sense in map(meaning, map(words, distinct))
        }
        return 2 * (len(distinct) + len(known)) - len(header.positions)

    return max(headers, key=likeness, default=Header([""] * width, range(first_data, first_data)))


def _is_data(row: Row, *, below_header: bool = False) -> bool:
    numbers = sum(map(looks_numeric, row.cells))
    if below_header:  # Its words may be those of a header, such as "placebo" and "deaths".
        return numbers >= 2
    # A wide header can have numbers for names, such as those of a checklist's items.
    is_wide = len(set(row.cells)) > _WIDE_HEADER and 2 * numbers < len(set(row.cells))
    enough = min(numbers, _COUNTS_IN_WIDE_HEADER) if is_wide else numbers
    return numbers >= 2 and sum(map(_names_a_count, row.cells)) < max(2, enough)


def _names_a_count(name: str) -> bool:
    sense = meaning(words(name))
    return (
        len(name) < 60
        and not is_missing(name)
        and bool(sense.measure in _COUNTS or side_of(sense.topic))
    )


def _candidates(rows: Sequence[Row], width: int) -> Iterator[Header]:
    above: list[Row] = []
    for position, row in enumerate(rows):
        if sum(map(bool, row.cells)) < 2 or (row.number and _is_data(row)):
            above = []
            continue
        names = [row.cell(index) for index in range(width)]
        yield Header(names, range(position, position + 1))
        for height, upper in enumerate(above, 1):
            names = _join_rows(upper, names)
            yield Header(names, range(position - height, position + 1))
        above = [row, *above[:1]]


def _join_rows(upper: Row, lower: list[str]) -> list[str]:
    """A merged cell's text is in its first column and stands for those after it."""
    names = []
    spanning = ""
    first = next(index for index, name in enumerate(lower) if name)
    for index, name in enumerate(lower):
        written = "" if _NO_NAME.fullmatch(upper.cell(index)) else upper.cell(index)
        # What stands over the studies' names is a title, and no arm's name.
        is_title = index <= first and name_key(lower[first]) in _LABEL_KEYS
        spanning = "" if is_title or name_key(written) in _LABEL_KEYS else written or spanning
        if not name or name_key(name) in _LABEL_KEYS:
            names.append(name or written)
        else:
            names.append(f"{spanning or written} {name}".strip())
    return names


def _with_units(header: Header, layout: Layout, grid: Grid) -> Header:
    """With the next row, if that only says things like "n/N" under the names."""
    for row in header.sample(grid)[:1] if header.positions else ():
        below = [meaning(words(row.cell(index))) for index in layout.count_columns]
        if all(sense.measure in _COUNTS and not sense.topic for sense in below):
            start, stop = header.positions.start, header.positions.stop
            return header._replace(positions=range(start, stop + 1))
    return header
