"""Data frames as JSON, a typed column at a time, so that a label such as "NA" stays text."""

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def from_r(columns: list[dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(dict(enumerate(column["values"] for column in columns)), dtype=object)
    # R, unlike a dict, lets two columns have one name.
    return frame.set_axis([column["name"] for column in columns], axis="columns")


def to_r(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    columns = []
    for name, series in frame.infer_objects().items():
        values = series.astype(object).where(series.notna(), None).tolist()
        kind = _r_type(series.dtype.kind, values)
        if kind == "double":
            values = [_number(value) for value in values]
        columns.append({"name": name, "type": kind, "values": values})
    return columns


def _r_type(kind: str, values: list[Any]) -> str:
    if kind == "b":
        return "logical"
    if kind in "iuf":
        return "double"
    # A column with no value at all has no type of its own, and R's NA is logical.
    return "character" if any(value is not None for value in values) else "logical"


def _number(value: float | None) -> float | str | None:
    """JSON has no infinity. R reads these words as it."""
    return value if value is None or math.isfinite(value) else ("Inf" if value > 0 else "-Inf")
