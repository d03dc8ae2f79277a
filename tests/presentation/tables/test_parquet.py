"""Pieces of Parquet, and their joining."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from xrrmeta._presentation.tables.parquet import pvalues_piece, studies_piece
from xrrmeta._presentation.tables.parquet_join import join_parquet

TYPES = {"review": "string", "year": "Int64", "size": "float64", "person_time": "bool"}
TYPES |= {f"count {number}": "int64" for number in range(14)}


def random_columns(random, rows):
    return {name: random.integers(0, 10**9, rows).tolist() for name in TYPES} | {
        "review": random.choice(["", "Ärzte", "试验", "x" * 300], rows).tolist(),
        "year": random.choice([None, 0, 1999], rows).tolist(),
        "size": random.random(rows).tolist(),
        "person_time": (random.random(rows) < 0.5).tolist(),
    }


@pytest.mark.parametrize("sizes", [[3], [0], [0, 9, 0, 1], [5] * 15, [2] * 140, [20_000, 7]])
def test_joined_pieces_read_as_their_rows_in_order(sizes, tmp_path):
    random, path = np.random.default_rng(len(sizes)), tmp_path / "joined.parquet"
    parts = [random_columns(random, size) for size in sizes]
    join_parquet((studies_piece(part, TYPES) for part in parts), path)
    rows = {name: [value for part in parts for value in part[name]] for name in TYPES}
    file = pq.ParquetFile(path)
    assert file.read().to_pydict() == rows
    assert (file.metadata.num_rows, file.num_row_groups) == (sum(sizes), np.count_nonzero(sizes))
    assert file.schema_arrow.metadata == {b"xrrmeta_format_version": b"2"}
    chosen = pq.read_table(path, filters=[("review", "==", "试验")])
    assert chosen.num_rows == rows["review"].count("试验")


def test_a_batch_without_events_has_the_columns_of_pvalues(tmp_path):
    join_parquet([pvalues_piece([])], tmp_path / "empty.parquet")
    table = pq.read_table(tmp_path / "empty.parquet")
    assert (table.num_rows, table.schema.field("pvalue").type) == (0, pa.float64())
