"""studies.parquet and pvalues.parquet, written a batch at a time."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from xrrmeta._common.atomic import replacement
from xrrmeta._findings import Curve, Finding
from xrrmeta._records import Analysis
from xrrmeta._version import FORMAT_VERSION

_ANALYSES_A_BATCH = 2_000
_PVALUES_A_BATCH = 500_000
_LABELS = ("review", "analysis", "subgroup", "subset")
_NUMBERS = ("mu", "nu", "pvalue")
_PVALUES = pa.schema(
    [(name, pa.dictionary(pa.int32(), pa.string())) for name in _LABELS]
    + [(name, pa.float64()) for name in _NUMBERS]
)


@contextmanager
def _writer(path: Path, schema: pa.Schema) -> Iterator[ParquetWriter]:
    versioned = schema.with_metadata({"xrrmeta_format_version": str(FORMAT_VERSION)})
    with replacement(path) as partial, ParquetWriter(partial, versioned, compression="zstd") as out:
        yield out


def write_studies(
    analyses: Iterator[Analysis], studies_frame: Callable[[Iterable[Analysis]], Any], path: Path
) -> None:
    """`studies_frame` comes from the readers, which also read this table back."""

    def table(batch: Iterable[Analysis]) -> pa.Table:
        # Any batch may hold person-time.
        frame = studies_frame(batch).astype({"n_treated": float, "n_control": float})
        return pa.Table.from_pandas(frame, preserve_index=False)

    with _writer(path, table([]).schema) as out:
        while batch := list(islice(analyses, _ANALYSES_A_BATCH)):
            out.write_table(table(batch))


def writing_pvalues(findings: Iterable[Finding], path: Path) -> Iterator[Finding]:
    """Pass the findings on, and write their curves on the way."""
    curves: list[tuple[tuple[str, ...], Curve]] = []
    size = 0
    with _writer(path, _PVALUES) as out:
        for finding in findings:
            for labels, curve in _curves(finding):
                curves.append((labels, curve))
                size += curve.pvalue.size
            if size >= _PVALUES_A_BATCH:
                out.write_table(_pvalue_table(curves))
                curves, size = [], 0
            yield finding
        if curves:
            out.write_table(_pvalue_table(curves))


def _curves(finding: Finding) -> Iterator[tuple[tuple[str, ...], Curve]]:
    analysis = finding.analysis
    for subset, interval in (
        ("", finding.interval),
        *((f"leave_one_out: {label}", interval) for label, interval in finding.leave_one_out),
        *((f"cumulative: {label}", interval) for label, interval in finding.cumulative),
    ):
        if interval:
            yield (analysis.review, analysis.analysis, analysis.subgroup, subset), interval.curve


def _pvalue_table(curves: list[tuple[tuple[str, ...], Curve]]) -> pa.Table:
    owner = np.repeat(np.arange(len(curves)), [curve.pvalue.size for _, curve in curves])
    mu = np.concatenate([np.repeat(curve.mu, curve.nu.shape[1]) for _, curve in curves])
    nu = np.concatenate([curve.nu.ravel() for _, curve in curves])
    pvalue = np.concatenate([curve.pvalue.ravel() for _, curve in curves])
    evaluated = ~np.isnan(pvalue)
    labels = [
        pa.array(column, pa.string()).dictionary_encode().take(owner[evaluated])
        for column in zip(*(labels for labels, _ in curves), strict=True)
    ]
    return pa.table([*labels, mu[evaluated], nu[evaluated], pvalue[evaluated]], schema=_PVALUES)
