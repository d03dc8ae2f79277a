"""A table of patient-level data, from which only the columns asked for are read."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, name_key, tidy
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.files.limits import MAX_ADAM_ROWS, refuse_above

Row = dict[str, str]
# Each row's number, and its cells in the columns that were asked for.
NumberedRows = Iterator[tuple[int, Sequence[str]]]

# A title may stand above the header.
_HEADER_SEARCH_ROWS = 10
# R writes a missing value as NA, and SAS a missing number as a point.
_MISSING = ("NA", ".")
_NO_PATIENT = {"", "USUBJID", *_MISSING}
_MOST_REMEMBERED = 200_000


class RowPart(NamedTuple):
    """Some columns, and what makes a value from a row's number and its text under them."""

    variables: Sequence[str]
    parse: Callable[[int, Row], Any]


def variable_name(heading: str) -> str:
    """Give a column's name as CDISC writes it, without what R makes of a byte-order mark."""
    return name_key(re.sub(r"^(ï\.\.|ï»¿|X\.U\.FEFF\.)", "", heading)).upper()


class PatientTable:
    """`read` gives the cells at some positions. `name` is the dataset's, if the file states it."""

    def __init__(
        self, headings: Sequence[str], read: Callable[[list[int]], NumberedRows], name: str = ""
    ) -> None:
        self.variables = list(map(variable_name, headings))
        self.name = name
        self._read = read

    def has(self, variable: str) -> bool:
        return variable in self.variables

    def matching(self, pattern: str) -> list[str]:
        return [variable for variable in self.variables if re.fullmatch(pattern, variable)]

    def require(self, *variables: str) -> None:
        if absent := [repr(variable) for variable in variables if not self.has(variable)]:
            raise InputError(f"It lacks the columns {', '.join(absent)}.")

    def rows(
        self, variables: Iterable[str], labels: Collection[str] = ()
    ) -> Iterator[tuple[int, Row]]:
        """Give each row's number and its text under those of the variables that the table has.

        Under the variables that are `labels`, NA is kept, since it may be North America.
        """
        present = self._present(variables)
        label_places = [(name, at) for at, name in enumerate(present) if name in labels]
        # The cache also lets equal texts be held once.
        text_of = lru_cache(maxsize=_MOST_REMEMBERED)(_text)
        for number, cells in self._cells(present):
            row = dict(zip(present, map(text_of, cells), strict=True))
            for name, at in label_places:
                row[name] = tidy(cells[at])
            yield number, row

    def parsed_rows(self, *parts: RowPart) -> Iterator[list[Any]]:
        """Give what each part makes of each row.

        A million rows have few different values in a part's columns, so each is parsed once.
        """
        present = self._present(name for part in parts for name in part.variables)
        readers = []
        for variables, parse in parts:
            places = {name: present.index(name) for name in self._present(variables)}
            key_of = itemgetter(*places.values()) if places else len
            readers.append((key_of, dict[Any, Any](), places, parse))
        for number, cells in self._cells(present):
            values = []
            for key_of, known, places, parse in readers:
                if (key := key_of(cells)) not in known:
                    if len(known) >= _MOST_REMEMBERED:
                        known.clear()
                    row = {name: _text(cells[at]) for name, at in places.items()}
                    known[key] = parse(number, row)
                values.append(known[key])
            yield values

    def _present(self, variables: Iterable[str]) -> list[str]:
        return list(filter(self.has, dict.fromkeys(variables)))

    def _cells(self, variables: list[str]) -> NumberedRows:
        """Read these columns, without empty rows and repeated headers. USUBJID is among them."""
        patient_at, count = variables.index("USUBJID"), 0
        for number, cells in self._read(list(map(self.variables.index, variables))):
            name = cells[patient_at].strip()
            if name in _NO_PATIENT and (name == "USUBJID" or not any(map(_text, cells))):
                continue
            if (count := count + 1) > MAX_ADAM_ROWS:
                refuse_above(MAX_ADAM_ROWS, count, "rows of patient-level data")
            yield number, cells
        if not count:
            raise InputError("It has a header and no patients.")


def _text(cell: str) -> str:
    text = tidy(cell)
    return "" if text in _MISSING else text


def find_patient_table(grid: Grid) -> PatientTable | None:
    for position, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]):
        # Every table of a run passes here, so the quick test comes first.
        if "usubjid" in "".join(row.cells).lower() and "USUBJID" in map(variable_name, row.cells):
            return _from_cells(NamedTable(grid, position))
    return None


def _from_cells(table: NamedTable) -> PatientTable:
    def read(positions: list[int]) -> NumberedRows:
        for row in table.rows:
            if why := table.misalignment(row):
                raise InputError(f"Row {row.number} cannot be trusted: {why}.")
            yield row.number, list(map(row.cell, positions))

    return PatientTable(table.header.cells, read)
