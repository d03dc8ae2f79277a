"""RevMan 5's CSV export, where comparisons, outcomes, subgroups and studies are all rows."""

from dataclasses import replace

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, name_key, quote
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.cells.notation import is_false
from xrrmeta._reading.outcomes.outcome import Entry, Outcome, Pooling, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.revman import study_estimates
from xrrmeta._reading.revman.export_outline import COUNTS, NUMBERS, Outline, outlines
from xrrmeta._reading.revman.published import (
    graph_labels,
    stated_analysis,
    stored_result,
    with_result,
)
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.reading import ReadSettings

_RESULT = ("Effect Estimate", "CI Start", "CI End")
_SWAP = "Swap event and non-event"
_EXPORT_AGAIN = "Export again with those fields, or give the .rm5 file."


def find_export(grid: Grid) -> NamedTable | None:
    marks = ("Data Type", *NUMBERS, "Group Label 1")
    tables = (NamedTable.find(grid, ("Total 1", mark)) for mark in marks)
    return next(filter(None, tables), None)


def read_export(table: NamedTable, file: str, review: str, settings: ReadSettings) -> Reading:
    try:
        table.require("Name", "Data Type", *COUNTS)
    except InputError as error:
        raise InputError(
            f"{error} Without them, a RevMan 5 export's sums cannot be told from its studies. "
            + _EXPORT_AGAIN
        ) from None
    outcomes = []
    for outline in outlines(table):
        heading = Analysis(review, outline.analysis, (), comparison=outline.comparison, file=file)
        outcomes.append(_outcome(table, heading, outline))
    notes = ["A CSV export from RevMan 5.", table.describe(COUNTS)]
    if not all(map(table.has, NUMBERS)):
        notes.append("It has no numbers for its analyses, so they are numbered in its order.")
    return validate(file, outcomes, settings, notes, table.grid.separator)


def _outcome(table: NamedTable, heading: Analysis, outline: Outline) -> Outcome:
    head = outline.whole.head
    if not (kind := table.get(head, "Data Type")):
        return Outcome(heading, skip_reason=f"no row from row {head.number} has its data type")
    heading = replace(
        heading,
        name=table.get(head, "Name"),
        treated_label=table.get(head, "Group Label 1"),
        control_label=table.get(head, "Group Label 2"),
        favours=graph_labels(
            *(table.get(head, f"{side} Graph Label") for side in ("Left", "Right"))
        ),
    )
    if not kind.upper().startswith("DIC"):
        return Outcome(heading, skip_reason=f"its data type is {quote(kind)}, not binary")
    outcome = Outcome(heading, may_be_empty=True, pooling=_pooling(table, outline))
    if outline.unclear:
        reason = (
            f"{outcome.place(head.number)}: the rows do not add up to their sums, and without "
            f"{', '.join(map(repr, NUMBERS))} nothing else tells sums from studies. {_EXPORT_AGAIN}"
        )
        outcome.report("invalid", reason, head.number)
        return outcome
    sections = {"": outline.whole}
    for section in outline.subgroups:
        name = table.get(section.head, "Name")
        name = f"{name} ({section.number})".strip() if name in sections else name
        sections[name] = section
        outcome.subgroup_results[name] = stored_result(_result(table, section.head))
    rows = sorted((row, name) for name, section in sections.items() for row in section.studies)
    for row, subgroup in rows:
        year = parse_year(table.get(row, "Year of study"))
        entry = Entry(table.get(row, "Name"), table.counts(row, COUNTS), row.number, year, subgroup)
        outcome.entries.append(entry._replace(fault=table.misalignment(row)))
    _add_authors_choices(table, head, [row for row, _ in rows], outcome)
    if outcome.pooling == "overall" and not outcome.swap_events:
        outcome.stated_totals = tuple(table.get(head, name) for name in COUNTS)
    return outcome


def _add_authors_choices(table: NamedTable, head: Row, rows: list[Row], outcome: Outcome) -> None:
    stated = study_estimates.stated_estimates(table, rows, outcome.entries, _RESULT[::2])
    scale = study_estimates.best_scale(stated)
    swap = table.get(head, _SWAP)
    outcome.swap_events = not is_false(swap) if swap else bool(scale and scale.swapped)
    if not swap:
        study_estimates.report_misfits(outcome, scale, stated, _RESULT[0])
    model = name_key(table.get(head, "Analysis Model"))
    measure, method = table.get(head, "Effect Measure"), table.get(head, "Statistical Method")
    published = stated_analysis(measure, method, random="random" in model)
    if published and (model or published.method == "Peto"):
        level = scale and scale.level(stated)
        published = published._replace(confidence_level=level or published.confidence_level)
    else:
        published = scale and study_estimates.implied_analysis(scale, stated)
        outcome.entries = [
            entry._replace(weight=table.number(row, "Weight"))
            for row, entry in zip(rows, outcome.entries, strict=True)
        ]
    outcome.heading = replace(
        outcome.heading, published=with_result(published, _result(table, head))
    )


def _pooling(table: NamedTable, outline: Outline) -> Pooling:
    totals = name_key(table.get(outline.whole.head, "Totals"))
    if totals.startswith("sub"):
        return "subgroups"
    if totals.startswith("no") or is_false(totals):
        return "none"
    # Where the export does not say, RevMan gives no estimate for what it did not pool.
    if totals.startswith(("total", "yes")) or _has_estimate(table, outline.whole.head):
        return "overall"
    if any(_has_estimate(table, section.head) for section in outline.subgroups):
        return "subgroups"
    studies = (row for section in (outline.whole, *outline.subgroups) for row in section.studies)
    return "none" if any(_has_estimate(table, row) for row in studies) else "overall"


def _result(table: NamedTable, row: Row) -> list[str]:
    return [table.get(row, name) for name in _RESULT]


def _has_estimate(table: NamedTable, row: Row) -> bool:
    return any(text.strip("0.,") for text in _result(table, row))
