"""The table of a Stata, SPSS or SAS file, by pyreadstat."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat


def read(
    data: bytes,
    form: str,
    states_encoding: bool,
    max_rows: int,
    max_cells: int,
    columns: list[str] | None = None,
    only_names: bool = False,
    path: str | None = None,
    row_span: tuple[int, int] | None = None,
) -> list[dict[str, Any]]:
    """Read `data`, or the file at `path`. `row_span` is how many rows to skip, and to read."""

    def load(**options: Any) -> Any:
        # Latin-1 hands the bytes over as they are.
        encoding = None if states_encoding else "ISO-8859-1"
        reader = getattr(pyreadstat, f"read_{form}")
        # The parser cannot open every name that Python can.
        with Path(path).open("rb") if path else io.BytesIO(data) as file:
            return reader(file, encoding=encoding, output_format="dict", **options)

    def text(value: Any) -> Any:
        if states_encoding or not isinstance(value, str) or value.isascii():
            return value
        return value.encode("latin-1").decode(errors="surrogateescape")

    _, about = load(metadataonly=True)
    names = [name for name in about.column_names if columns is None or name in columns]
    if len(set(names)) < len(names) or None in names:
        raise ValueError("its variables do not each have a name of their own")
    table: dict[str, Any] = {"name": "", "names": list(map(text, names))}
    table["rows"] = about.number_rows or 0
    most = min(max_rows, max_cells // max(len(names), 1))
    if only_names or (table["rows"] > most and not row_span):
        return [table]

    # Not every file states its number of rows.
    skipped, limit = row_span or (0, 0 if table["rows"] else most + 1)
    values, about = load(usecols=columns, row_offset=skipped, row_limit=limit)
    table["rows"] = len(values[names[0]]) if names else 0
    if table["rows"] <= most:
        table["columns"] = [list(map(text, _labelled(values[n], n, about))) for n in names]
    table["descriptions"] = [text(about.column_names_to_labels.get(name)) for name in names]
    return [table]


def _labelled(values: Any, name: str, about: Any) -> list[Any]:
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if about.readstat_variable_types[name] == "float":
        # Stata's default type has 7 digits, so that its 123.4 would become 123.40000152.
        values = [float(str(np.float32(v))) if isinstance(v, float) else v for v in values]
    labels = about.variable_value_labels.get(name)
    return [labels.get(value) or value for value in values] if labels else values
