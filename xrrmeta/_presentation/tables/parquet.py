"""studies.parquet and pvalues.parquet, written a batch at a time."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from xrrmeta._common.atomic import replacement
from xrrmeta._findings import Curve
from xrrmeta._presentation.tables.curves import curve_points
from xrrmeta._records import Analysis
from xrrmeta._version import FORMAT_VERSION

_ANALYSES_A_BATCH = 2_000
_PVALUES_A_BATCH = 500_000
_LABELS = ("review", "analysis", "subgroup", "subset")
_NUMBERS = ("mu", "nu", "pvalue")
_PVALUES = pa.schema(
    [(name, pa.dictionary(pa.int32(), pa.string())) for name in _LABELS]
    + [(name, pa.float64()) for name in _NUMBERS]
    + [("replicates", pa.int32()), ("complete", pa.bool_())]
)


@contextmanager
def _writer(path: Path, schema: pa.Schema) -> Iterator[ParquetWriter]:
    versioned = schema.with_metadata({"xrrmeta_format_version": str(FORMAT_VERSION)})
    # Few p-values repeat, and looking for those that do is half the time.
    repeating = [name for name in schema.names if name != "pvalue"]
    with (
        replacement(path) as partial,
        ParquetWriter(partial, versioned, compression="zstd", use_dictionary=repeating) as out,
    ):
        yield out


@contextmanager
def writing_studies(
    studies_frame: Callable[[Iterable[Analysis]], Any], path: Path
) -> Iterator[Callable[[Analysis], None]]:
    """`studies_frame` comes from the readers, which also read this table back."""
    waiting: list[Analysis] = []

    def table() -> pa.Table:
        # Any batch may hold person-time.
        frame = studies_frame(waiting).astype({"n_treated": float, "n_control": float})
        waiting.clear()
        return pa.Table.from_pandas(frame, preserve_index=False)

    def add(analysis: Analysis) -> None:
        if len(waiting) == _ANALYSES_A_BATCH:
            out.write_table(table())
        waiting.append(analysis)

    with _writer(path, table().schema) as out:
        yield add
        out.write_table(table())


def write_pvalues(curves: Iterable[tuple[tuple[str, ...], Curve]], path: Path) -> None:
    """Each curve comes with its review, analysis, subgroup and subset."""
    waiting, size = [], 0
    with _writer(path, _PVALUES) as out:
        for labelled in curves:
            waiting.append(labelled)
            if (size := size + labelled[1].pvalue.size) >= _PVALUES_A_BATCH:
                out.write_table(_pvalue_table(waiting))
                waiting, size = [], 0
        if waiting:
            out.write_table(_pvalue_table(waiting))


def _pvalue_table(labelled: list[tuple[tuple[str, ...], Curve]]) -> pa.Table:
    names, curves = zip(*labelled, strict=True)
    owner, columns = curve_points(curves)
    labels = [
        pa.array(column, pa.string()).dictionary_encode().take(owner)
        for column in zip(*names, strict=True)
    ]
    return pa.table([*labels, *columns.values()], schema=_PVALUES)
