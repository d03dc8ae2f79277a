"""Tables with one row an arm."""

from collections.abc import Sequence
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, quote
from xrrmeta._reading.cells.notation import looks_numeric
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._reading.sheets import vocabulary
from xrrmeta._reading.sheets.columns import SIDES, Layout
from xrrmeta._reading.sheets.summary_rows import is_total_label
from xrrmeta._settings.reading import ReadSettings

_ANY_OTHER = "any other arm"


class Arms(NamedTuple):
    """The values in the arm column that mark each arm."""

    treated: str
    control: str

    def side(self, value: str) -> str | None:
        for side, name in zip(SIDES, self, strict=True):
            if value.casefold() == name.casefold():
                return side
        if value and not is_total_label(value) and _ANY_OTHER in self:
            return SIDES[self.index(_ANY_OTHER)]
        return None


def settle_arms(layout: Layout, rows: Sequence[Row], settings: ReadSettings) -> Arms:
    index = layout.roles["arm"]
    values: dict[str, str] = {}
    for row in rows:
        value = row.cell(index)
        has_counts = any(looks_numeric(row.cell(column)) for column in layout.count_columns)
        if value and has_counts and not is_total_label(value):
            values.setdefault(value.casefold(), value)
    found = f"Column {layout.name(index)!r} holds {', '.join(map(quote, [*values.values()][:20]))}."
    treated, control = (settings.columns.get(side, "").strip() for side in SIDES)
    for name in filter(None, (treated, control)):
        if name.casefold() not in values:
            raise InputError(f"The `columns` setting names the arm {quote(name)}. {found}")
    if treated and treated.casefold() == control.casefold():
        raise InputError("The `columns` setting names one arm as both treated and control.")
    if treated or control:
        rest = [value for key, value in values.items() if key != (treated or control).casefold()]
        other = rest[0] if len(rest) == 1 else _ANY_OTHER
        return Arms(treated or other, control or other)
    if len(values) == 2:
        first, second = values.values()
        order = vocabulary.treated_first(_words(first), _words(second))
        if order is not None:
            return Arms(first, second) if order else Arms(second, first)
    raise InputError(
        f"It has one row an arm, and the names do not say which two arms to compare. {found} "
        f"The `columns` setting settles it: 'arm={layout.name(index)},treated=VALUE,control=VALUE'."
    )


def _words(value: str) -> set[str]:
    return {word.casefold() for word in vocabulary.words(value)}


def pair_arms(outcome: Outcome, values: Sequence[str], arms: Arms) -> None:
    """Replace the outcome's entries, one an arm, by one a study."""
    studies: dict[tuple[str, int | None, str], dict[str, list[Entry]]] = {}
    for entry, value in zip(outcome.entries, values, strict=True):
        if side := arms.side(value):
            key = (entry.label.casefold(), entry.year, entry.subgroup)
            studies.setdefault(key, {}).setdefault(side, []).append(entry)
        elif entry.fault:
            outcome.report("invalid", f"{outcome.place(entry.row)}: {entry.fault}.", entry.row)
        else:
            reason = f"Arm {quote(value)} of {quote(entry.label)} is left out: it is not compared."
            outcome.report("left_out", reason, entry.row)
    outcome.entries = []
    for sides in studies.values():
        first = next(iter(sides.values()))[0]
        if crowded := next((side for side, rows in sides.items() if len(rows) > 1), None):
            rows = ", ".join(str(entry.row) for entry in sides[crowded][:10])
            fault = (
                f"{quote(first.label)} has several {crowded} arms (rows {rows}); "
                "combine them, or tell them apart by an outcome or subgroup column"
            )
            outcome.entries.append(first._replace(counts=first.counts * 2, fault=fault))
        elif len(sides) < 2:
            reason = f"{quote(first.label)} is left out: it has only a {next(iter(sides))} arm."
            outcome.report("left_out", reason, first.row)
        else:
            treated, control = (sides[side][0] for side in SIDES)
            counts, fault = treated.counts + control.counts, treated.fault or control.fault
            row = control.row if control.fault else first.row
            outcome.entries.append(first._replace(counts=counts, fault=fault, row=row))
