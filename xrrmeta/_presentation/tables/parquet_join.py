"""Joins the batches' rows into one Parquet table, holding only a batch at a time."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from xrrmeta._common.atomic import replacement


def join_parquet(pieces: Iterable[bytes], path: Path) -> None:
    """Write one or more Arrow streams of the same schema as a single Parquet file."""
    with replacement(path) as partial, partial.open("wb") as file, ExitStack() as stack:
        out = None
        for piece in pieces:
            table = pa.ipc.open_stream(piece).read_all()
            # Looking for repeats among ν and p would be half the time, and save nothing.
            repeating = [name for name in table.schema.names if name not in ("nu", "pvalue")]
            options = {"use_dictionary": repeating, "write_statistics": ["review"]}
            out = out or stack.enter_context(
                ParquetWriter(file, table.schema, compression="zstd", **options)
            )
            if table.num_rows:
                out.write_table(table)
