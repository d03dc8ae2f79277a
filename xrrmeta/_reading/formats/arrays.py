"""Counts that are given in Python as four arrays."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import cell_text
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._records import Analysis
from xrrmeta._settings.reading import ReadSettings


def analysis_from_counts(
    events_treated: Any, n_treated: Any, events_control: Any, n_control: Any, settings: ReadSettings
) -> Analysis:
    """One analysis, its studies labelled from 1. Raises InputError where it would be invalid."""
    given = {
        "events_treated": events_treated,
        "n_treated": n_treated,
        "events_control": events_control,
        "n_control": n_control,
    }
    columns = {name: _cells(name, values) for name, values in given.items()}
    if len(set(map(len, columns.values()))) > 1:
        lengths = ", ".join(f"{name} has {len(cells)}" for name, cells in columns.items())
        raise InputError(f"The counts differ in length: {lengths}.")
    outcome = Outcome(Analysis("data", "1", (), person_time=settings.person_time))
    for row, cells in enumerate(zip(*columns.values(), strict=True), 1):
        counts = tuple(Count(cell, name, row) for name, cell in zip(columns, cells, strict=True))
        outcome.entries.append(Entry(str(row), counts, row))
    (analysis,) = validate("", [outcome], settings).analyses
    if analysis.invalid_reason:
        raise InputError(analysis.invalid_reason)
    return analysis


def _cells(name: str, values: Any) -> list[str]:
    if isinstance(values, Mapping | Set) or getattr(values, "ndim", 1) > 1:
        raise InputError(f"{name} must be a sequence with one number a study.")
    if hasattr(values, "to_pylist"):
        values = values.to_pylist()
    elif hasattr(values, "tolist"):
        values = values.tolist()  # A masked value becomes None.
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        values = [values]
    cells = [cell_text(value) for value in islice(values, MAX_STUDIES + 1)]
    if len(cells) > MAX_STUDIES:
        raise InputError(f"{name} is over the limit of {MAX_STUDIES:,} studies.")
    return [cell.strip() if type(cell) is str else cell for cell in cells]
