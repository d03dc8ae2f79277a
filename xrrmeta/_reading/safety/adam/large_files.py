"""Patient-level files too large to hold, which are read from disk a little at a time."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import cell_text, quote
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats import parquet, sas, sas_transport
from xrrmeta._reading.formats.variables import parsed_tables, variable_text
from xrrmeta._reading.safety.adam.dataset_json import dataset_table, is_dataset_json
from xrrmeta._reading.safety.adam.patient_table import NumberedRows, PatientTable

LARGE_BYTES = 2_000_000
_START_BYTES, _SIGNATURE_BYTES = 1_000_000, 4
_CELLS_AT_ONCE = 3_000_000
_PARQUET_ROWS_AT_ONCE = 100_000
_SEPARATORS = ",\t;|"


def open_large(path: Path, encoding: str | None) -> PatientTable | None:
    """Open a large table that has USUBJID. None for any other file, which is read whole."""
    try:
        if not path.is_file():
            return None
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(_START_BYTES if size > LARGE_BYTES else _SIGNATURE_BYTES)
    except OSError:  # Reading it whole reports why.
        return None
    # Parquet is compressed, so even a small file may hold a large table.
    if parquet.recognises(start):
        table = _parquet(path)
    elif size <= LARGE_BYTES or b"USUBJID" not in start.upper():
        return None
    elif sas.recognises(start):
        table = _sas(path, "a SAS data set", "sas7bdat", encoding)
    elif sas_transport.recognises(start):
        is_alone = sas_transport.holds_one_whole_table(path)
        table = _sas(path, "a SAS transport file", "xport", encoding) if is_alone else None
    else:
        table = _text(path, encoding)
    if not (table and table.has("USUBJID")):
        return None
    limits.refuse_above(limits.MAX_ADAM_BYTES, size, "bytes of patient-level data")
    return table


def _text(path: Path, encoding: str | None) -> PatientTable | None:
    def opened() -> IO[str]:
        # Bytes that are not UTF-8 are decoded cell by cell, as in a SAS file.
        return path.open(encoding=encoding or "utf-8-sig", errors="surrogateescape", newline="")

    def pieces() -> Iterator[str]:
        with opened() as file:
            yield from iter(partial(file.read, _START_BYTES), "")

    with opened() as file:
        start = file.read(_START_BYTES)
    if is_dataset_json(start):
        return dataset_table(start, pieces)
    header = start.splitlines()[0]
    separator = max(_SEPARATORS, key=header.count)
    records = partial(csv.reader, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        headings = next(records([header]), [])
    except csv.Error:
        return None

    def read(positions: list[int]) -> NumberedRows:
        number = 0
        with opened() as file:
            try:
                for number, cells in enumerate(records(file), 1):
                    # R's write.table numbers the rows in a column that has no heading.
                    if len(cells) == len(headings) + 1 and cells[0] == str(number - 1):
                        del cells[0]
                    if len(cells) == len(headings):
                        wanted = [cells[position] for position in positions]
                        if not "".join(wanted).isascii():
                            wanted = [variable_text(cell, encoding) for cell in wanted]
                        if number > 1:
                            yield number, wanted
                    elif "".join(cells).strip(" \x1a\0"):
                        raise InputError(
                            f"Row {number} cannot be trusted: it has {len(cells)} cells and the "
                            f"header has {len(headings)}."
                        )
            except csv.Error as error:
                raise InputError(f"Row {number + 1} cannot be trusted: {error}.") from None

    return PatientTable(headings, read)


def _parquet(path: Path) -> PatientTable | None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    damage = (pa.ArrowException, OSError, ValueError, OverflowError, KeyError)
    try:
        names = [field.name for field in pq.read_schema(path) if not pa.types.is_nested(field.type)]
    except damage:
        return None

    def read(positions: list[int]) -> NumberedRows:
        columns, first = [names[position] for position in positions], 1
        try:
            with pq.ParquetFile(path, read_dictionary=columns) as file:
                for batch in file.iter_batches(_PARQUET_ROWS_AT_ONCE, None, columns, False):
                    batch.validate(full=True)
                    cells = (parquet.column_cells(batch[name]) for name in columns)
                    yield from enumerate(zip(*cells, strict=True), first)
                    first += len(batch)
        except damage as error:
            raise InputError(f"It cannot be opened as Parquet: {quote(str(error), 200)}.") from None

    return PatientTable(names, read)


def _sas(path: Path, kind: str, form: str, encoding: str | None) -> PatientTable:
    options = {"path": str(path), "form": form, "states_encoding": form != "xport"}
    load = partial(parsed_tables, kind, "readstat.py", b"", **options)
    names = load(only_names=True)[0]["names"]

    def read(positions: list[int]) -> NumberedRows:
        columns = [names[position] for position in positions]
        first, count = 0, min(_CELLS_AT_ONCE // len(columns), limits.MAX_ROWS)
        while True:
            table = load(columns=columns, row_span=(first, count))[0]
            by_name = dict(zip(table["names"], table["columns"], strict=True))
            cells = ([variable_text(value, encoding) for value in by_name[n]] for n in columns)
            yield from enumerate(zip(*cells, strict=True), first + 1)
            if table["rows"] < count:
                return
            first += count

    return PatientTable(list(map(cell_text, names)), read)
