"""A batch's rows of studies.parquet and pvalues.parquet, each as an Arrow stream.

Arrays are made from buffers, since `pyarrow.array` would first spend half a second on pandas.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from xrrmeta._findings import Curve, Finding
from xrrmeta._presentation.tables.curves import curve_points
from xrrmeta._version import FORMAT_VERSION

_LABELS = ("review", "analysis", "subgroup", "subset")
_NUMBERS = ("mu", "nu", "pvalue")
_PVALUES = pa.schema(
    [(name, pa.dictionary(pa.int32(), pa.string())) for name in _LABELS]
    + [(name, pa.float64()) for name in _NUMBERS]
    + [("replicates", pa.int32()), ("complete", pa.bool_())]
    + [("id", pa.dictionary(pa.int32(), pa.string()))]
)


def studies_piece(columns: Mapping[str, Sequence[Any]], types: Mapping[str, str]) -> bytes:
    """`types` are those of pandas."""
    arrays = [_column(values, types[name]) for name, values in columns.items()]
    return _encoded(pa.Table.from_arrays(arrays, list(columns)))


def pvalues_piece(findings: Sequence[Finding]) -> bytes:
    if not (labelled := [each for finding in findings for each in _curves(finding)]):
        return _encoded(pa.Table.from_batches([], _PVALUES))
    names, curves = zip(*labelled, strict=True)
    owner, columns = curve_points(curves)
    *labels, ids = [_labels(column, owner) for column in zip(*names, strict=True)]
    arrays = [*labels, *map(_numbers, columns.values()), ids]
    return _encoded(pa.Table.from_arrays(arrays, schema=_PVALUES))


def _curves(finding: Finding) -> Iterator[tuple[tuple[str, ...], Curve]]:
    """List a finding's curves, each with its review, analysis, subgroup, subset and id."""
    analysis = finding.analysis
    names = analysis.review, analysis.analysis, analysis.subgroup
    for subset, interval in (
        ("", finding.interval),
        ("any_heterogeneity", finding.any_heterogeneity),
        *((f"leave_one_out: {label}", result) for label, result in finding.leave_one_out),
        *((f"cumulative: {label}", result) for label, result in finding.cumulative),
    ):
        if interval and interval.studies_used:
            yield (*names, subset, analysis.id), interval.curve


def _encoded(table: pa.Table) -> bytes:
    table = table.replace_schema_metadata({"xrrmeta_format_version": str(FORMAT_VERSION)})
    options = pa.ipc.IpcWriteOptions(compression=pa.Codec("zstd", -1), use_threads=False)
    with pa.ipc.new_stream(sink := pa.BufferOutputStream(), table.schema, options=options) as out:
        out.write_table(table)
    return bytes(sink.getvalue())


def _column(values: Sequence[Any], kind: str) -> pa.Array:
    if kind == "string":
        return _texts(values, pa.large_string())
    if kind == "Int64":
        present = np.array([value is not None for value in values], np.bool_)
        return _numbers(np.array([value or 0 for value in values], np.int64), _bits(present))
    return _numbers(np.array(values, kind))


def _labels(names: Sequence[str], owner: NDArray[np.intp]) -> pa.Array:
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    indices = np.array([codes[name] for name in names], np.int32)[owner]
    return pa.DictionaryArray.from_arrays(_numbers(indices), _texts(list(codes), pa.string()))


def _texts(values: Sequence[str], kind: pa.DataType) -> pa.Array:
    encoded = [value.encode() for value in values]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32 if kind == pa.string() else np.int64)
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(kind, len(values), buffers)


def _numbers(values: NDArray[Any], present: Any = None) -> pa.Array:
    data = _bits(values) if values.dtype == np.bool_ else pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [present, data])


def _bits(flags: NDArray[np.bool_]) -> Any:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))
