"""Counts that are given in Python as four arrays."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import cell_text
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.outcomes.selection import selected
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._records import Analysis
from xrrmeta._settings.reading import ReadSettings


def analysis_from_counts(
    events_treated: Any,
    n_treated: Any,
    events_control: Any,
    n_control: Any,
    settings: ReadSettings,
    labels: Any = None,
) -> Analysis:
    """Make one analysis, or raise InputError where it would be invalid. Labels default to 1, 2…"""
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
    rows = list(zip(*columns.values(), strict=True))
    names = [""] * len(rows) if labels is None else _cells("labels", labels)
    if len(names) != len(rows):
        raise InputError(f"labels has {len(names)} elements, and the counts have {len(rows)}.")
    outcome = Outcome(Analysis("data", "1", (), person_time=settings.person_time))
    for row, (label, cells) in enumerate(zip(names, rows, strict=True), 1):
        counts = tuple(Count(cell, name, row) for name, cell in zip(columns, cells, strict=True))
        outcome.entries.append(Entry(str(label or row), counts, row))
    reading = selected(validate("", [outcome], settings), settings)
    if not reading.analyses:
        raise InputError(reading.problems[-1].reason)
    if reason := reading.analyses[0].invalid_reason:
        raise InputError(reason)
    return reading.analyses[0]


def _cells(name: str, values: Any) -> list[str]:
    element = "name" if name == "labels" else "number"
    if isinstance(values, Mapping | Set) or getattr(values, "ndim", 1) > 1:
        raise InputError(f"{name} must be a sequence with one {element} a study.")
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
