"""Which rows of a RevMan 5 export are comparisons, outcomes, subgroups and studies."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.cells.notation import Notation

NUMBERS = ("Comparison Number", "Outcome Number", "Subgroup Number")
COUNTS = ("Events 1", "Total 1", "Events 2", "Total 2")
_ONLY_ON_OUTCOMES = (
    "Totals",
    "Swap event and non-event",
    "Statistical Method",
    "Effect Measure",
    "Analysis Model",
    "Group Label 1",
)


@dataclass
class Section:
    """A row of sums, and the studies under it."""

    head: Row
    number: str = ""
    studies: list[Row] = field(default_factory=list)


@dataclass
class Outline:
    """One outcome. The section `whole` holds the studies that are in no subgroup."""

    analysis: str
    comparison: str
    whole: Section
    subgroups: list[Section] = field(default_factory=list)
    unclear: bool = False


def outlines(table: NamedTable) -> list[Outline]:
    return _by_numbers(table) if all(map(table.has, NUMBERS)) else _by_sums(table)


def _by_numbers(table: NamedTable) -> list[Outline]:
    comparisons: dict[str, str] = {}
    grouped: dict[tuple[str, str], list[Row]] = {}
    for row in table.rows:
        comparison, number = (table.whole(row, name) for name in NUMBERS[:2])
        if number == "0":
            comparisons[comparison] = table.get(row, "Name")
        else:
            grouped.setdefault((comparison, number), []).append(row)
    found = []
    for (comparison, number), rows in grouped.items():
        whole = Section(next((row for row in rows if table.get(row, "Data Type")), rows[0]))
        sections = {"0": whole, "": whole}
        for row in rows:
            subgroup = table.whole(row, NUMBERS[2])
            if row is not whole.head and subgroup in sections:
                sections[subgroup].studies.append(row)
            elif row is not whole.head:
                sections[subgroup] = Section(row, subgroup)
        name = comparisons.get(comparison, "")
        found.append(Outline(f"{comparison}.{number}", name, whole, [*sections.values()][2:]))
    return found


def _by_sums(table: NamedTable) -> list[Outline]:
    comparisons: list[tuple[str, list[Section]]] = [("", [])]
    for row in table.rows:
        sections = comparisons[-1][1]
        if table.get(row, "Data Type"):
            sections.append(Section(row))
        elif not any(table.get(row, name) for name in (*COUNTS, "Effect Estimate")):
            comparisons.append((table.get(row, "Name"), []))
        elif sections:
            sections[-1].studies.append(row)
        else:
            sections.append(Section(row))
    if not comparisons[0][1]:
        del comparisons[0]
    found = []
    for number, (comparison, sections) in enumerate(comparisons, 1):
        position = index = 0
        while position < len(sections):
            index += 1
            whole = sections[position]
            stated = (table.whole(whole.head, name) for name in NUMBERS[:2])
            analysis = f"{next(stated) or number}.{next(stated) or index}"
            outline = Outline(analysis, comparison, whole)
            if whole.studies:
                _find_untyped_subgroups(table, outline)
            else:
                _find_typed_subgroups(table, outline, sections[position + 1 :][:1000])
                position += len(outline.subgroups)
            for place, subgroup in enumerate(outline.subgroups, 1):
                subgroup.number = str(place)
            found.append(outline)
            position += 1
    return found


def _sums(table: NamedTable, rows: Sequence[Row]) -> list[float]:
    return [sum(Notation().value(table.get(row, name)) or 0 for row in rows) for name in COUNTS]


def _rows_that_add_up(table: NamedTable, head: Row, rows: Sequence[Row]) -> int | None:
    """How many of the first rows have the head's counts as their sums."""
    left = _sums(table, [head])
    for taken, row in enumerate(rows, 1):
        left = [rest - count for rest, count in zip(left, _sums(table, [row]), strict=True)]
        if min(left) < 0 or not any(left):
            return None if any(left) else taken
    return None


def _find_typed_subgroups(table: NamedTable, outline: Outline, after: Sequence[Section]) -> None:
    """In some exports a subgroup has a data type, as an outcome does."""
    head = outline.whole.head
    marks = [name for name in _ONLY_ON_OUTCOMES if table.get(head, name)]
    for section in after:
        if all(table.get(section.head, name) for name in marks):
            break
        outline.subgroups.append(section)
    if not outline.subgroups and any(_sums(table, [head])):
        taken = _rows_that_add_up(table, head, [section.head for section in after])
        outline.subgroups = list(after[: taken or 0])
        outline.unclear = not taken


def _find_untyped_subgroups(table: NamedTable, outline: Outline) -> None:
    rows, stated = outline.whole.studies, _sums(table, [outline.whole.head])
    if stated == _sums(table, rows) and any(_sums(table, rows[:1])):
        return
    subgroups: list[Section] = []
    position = 0
    while position < len(rows):
        head, rest = rows[position], rows[position + 1 :][:2000]
        if any(_sums(table, [head])):
            taken = _rows_that_add_up(table, head, rest)
        elif any(stated) or any(any(_sums(table, [s.head])) for s in subgroups):
            taken = 0
        else:  # RevMan writes zeros for the sums of what it did not pool.
            empty = (i for i, row in enumerate(rest) if not any(_sums(table, [row])))
            taken = next(empty, len(rest))
        if taken is None:
            outline.unclear = any(stated) or bool(subgroups)
            return
        subgroups.append(Section(head, studies=rest[:taken]))
        position += 1 + taken
    outline.whole.studies, outline.subgroups = [], subgroups
