"""Joins the batches' Parquet files into one table, holding only a batch at a time."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow.parquet import ParquetFile, ParquetWriter

from xrrmeta._common.atomic import replacement


def parquet_writer(sink: Any, schema: pa.Schema) -> ParquetWriter:
    """Open a writer with the options of our tables."""
    # Looking for repeats among ν and p would be half the time, and save nothing.
    repeating = [name for name in schema.names if name not in ("nu", "pvalue")]
    return ParquetWriter(
        sink, schema, compression="zstd", use_dictionary=repeating, write_statistics=["review"]
    )


def join_parquet(pieces: Iterable[bytes], path: Path) -> None:
    """Write one or more Parquet files of the same schema as a single file."""
    with replacement(path) as partial, partial.open("wb") as file, ExitStack() as stack:
        out = None
        for piece in pieces:
            table = ParquetFile(pa.BufferReader(piece)).read(use_threads=False)
            out = out or stack.enter_context(parquet_writer(file, table.schema))
            if table.num_rows:
                out.write_table(table)
