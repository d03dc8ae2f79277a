"""A table of patient-level data, from which only the columns asked for are read."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, name_key, tidy
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.files.limits import MAX_ADAM_ROWS, refuse_above

# Each row's number, and its cells in the columns that were asked for.
NumberedRows = Iterator[tuple[int, Sequence[str]]]

# A title may stand above the header.
_HEADER_SEARCH_ROWS = 10
# R writes a missing value as NA, and SAS a missing number as a point.
_MISSING = ("NA", ".")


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
    ) -> Iterator[tuple[int, dict[str, str]]]:
        """Give each row's number and its text under those of the variables that the table has.

        Under the variables that are `labels`, NA is kept, since it may be North America.
        """
        present = list(filter(self.has, dict.fromkeys(variables)))
        label_places = [(name, at) for at, name in enumerate(present) if name in labels]
        # The cache also lets equal texts be held once.
        text_of = lru_cache(maxsize=200_000)(_text)
        count = 0
        for number, cells in self._read(list(map(self.variables.index, present))):
            row = dict(zip(present, map(text_of, cells), strict=True))
            for name, at in label_places:
                row[name] = tidy(cells[at])
            if any(row.values()) and row["USUBJID"] != "USUBJID":
                count += 1
                refuse_above(MAX_ADAM_ROWS, count, "rows of patient-level data")
                yield number, row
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
