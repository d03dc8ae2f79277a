"""RevMan 5's CSV export, where comparisons, outcomes, subgroups and studies are all rows."""

from dataclasses import replace

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, quote
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.outcomes.outcome import Entry, Outcome, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.reading import ReadSettings

_NUMBERS = ("Comparison Number", "Outcome Number", "Subgroup Number")
_COUNTS = ("Events 1", "Total 1", "Events 2", "Total 2")


def find_export(grid: Grid) -> NamedTable | None:
    marks = ("Data Type", *_NUMBERS, "Group Label 1")
    tables = (NamedTable.find(grid, ("Total 1", mark)) for mark in marks)
    return next(filter(None, tables), None)


def read_export(table: NamedTable, file: str, review: str, settings: ReadSettings) -> Reading:
    try:
        table.require(*_NUMBERS, "Name", "Data Type", *_COUNTS)
    except InputError as error:
        raise InputError(
            f"{error} Without them, a RevMan 5 export's sums cannot be told from its studies. "
            "Export again with those fields, or give the .rm5 file."
        ) from None
    comparisons: dict[str, str] = {}
    grouped: dict[tuple[str, str], list[Row]] = {}
    for row in table.rows:
        comparison, number = (table.whole(row, name) for name in _NUMBERS[:2])
        if number == "0":
            comparisons[comparison] = table.get(row, "Name")
        else:
            grouped.setdefault((comparison, number), []).append(row)
    outcomes = []
    for (comparison, number), rows in grouped.items():
        name = comparisons.get(comparison, "")
        heading = Analysis(review, f"{comparison}.{number}", (), comparison=name, file=file)
        outcomes.append(_outcome(table, heading, rows))
    notes = ["A CSV export from RevMan 5.", table.describe(_COUNTS)]
    return validate(file, outcomes, settings, notes, table.grid.separator)


def _outcome(table: NamedTable, heading: Analysis, rows: list[Row]) -> Outcome:
    head = next((row for row in rows if table.get(row, "Data Type")), None)
    if head is None:
        return Outcome(heading, skip_reason=f"no row from row {rows[0].number} has its data type")
    heading = replace(
        heading,
        name=table.get(head, "Name"),
        treated_label=table.get(head, "Group Label 1"),
        control_label=table.get(head, "Group Label 2"),
    )
    kind = table.get(head, "Data Type")
    if not kind.upper().startswith("DIC"):
        return Outcome(heading, skip_reason=f"its data type is {quote(kind)}, not binary")
    outcome = Outcome(heading, may_be_empty=True)
    subgroups = {"0": "", "": ""}
    subgroup_pooled = False
    for row in rows:
        if row is head:
            continue
        number, name = table.whole(row, "Subgroup Number"), table.get(row, "Name")
        if number not in subgroups:  # A subgroup's first row holds its name and its sums.
            is_new = name not in subgroups.values()
            subgroups[number] = name if is_new else f"{name} ({number})".strip()
            subgroup_pooled |= _has_estimate(table, row)
            continue
        year = parse_year(table.get(row, "Year of study"))
        entry = Entry(name, table.counts(row, _COUNTS), row.number, year, subgroups[number])
        outcome.entries.append(entry._replace(fault=table.misalignment(row)))
    # The export has no field for it, but RevMan gives no estimate for what it did not pool.
    if subgroup_pooled and not _has_estimate(table, head):
        outcome.pooling = "subgroups"
    else:
        outcome.stated_totals = tuple(table.get(head, name) for name in _COUNTS)
    return outcome


def _has_estimate(table: NamedTable, row: Row) -> bool:
    return any(table.get(row, name).strip("0.,") for name in ("Effect Estimate", "CI End"))
