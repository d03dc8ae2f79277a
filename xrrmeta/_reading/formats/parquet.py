"""Parquet files."""

from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Sheet, cell_text, make_grid, quote
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats.request import Request

_LONGEST_TEXT = 10_000


def recognises(data: bytes) -> bool:
    return data.startswith(b"PAR1")


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    return [Sheet("", False, _read_parquet(data, request))]


def _read_parquet(data: bytes, request: Request) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        names = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        names = request.columns(names)
        _check_size(file.metadata, len(names))
        # As dictionaries, a long text that repeats is held once.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=names)
        table = file.read(columns=names, use_threads=False)
        table.validate(full=True)
        columns = [[cell for chunk in col.chunks for cell in column_cells(chunk)] for col in table]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise InputError(f"It cannot be opened as Parquet: {quote(str(error), 200)}.") from None
    return make_grid([table.column_names, *zip(*columns, strict=True)], first=0)


def _check_size(metadata: Any, columns: int) -> None:
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    unpacked = sum(group.total_byte_size for group in groups)
    limits.refuse_above(limits.MAX_ROWS, metadata.num_rows, "rows")
    limits.refuse_above(limits.MAX_CELLS, metadata.num_rows * columns, "cells")
    limits.refuse_above(limits.MAX_UNPACKED_BYTES, unpacked, "bytes when unpacked")


def column_cells(chunk: Any) -> list[str]:
    if not hasattr(chunk, "dictionary"):
        return [cell_text(value) for value in chunk.to_pylist()]
    texts = [cell_text(value) for value in chunk.dictionary.to_pylist()]
    texts = [text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] for text in texts]
    return ["" if index is None else texts[index] for index in chunk.indices.to_pylist()]
