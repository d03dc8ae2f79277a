"""Counts that each arm has and that are not read, though they could be an outcome."""

from collections.abc import Sequence

from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import ArmColumns, Layout
from xrrmeta._reading.sheets.naming import vocabulary as v

_NAMES_SHOWN = 3


def report_passed_over(layout: Layout, columns: Sequence[Column]) -> None:
    used = layout.used
    free = [c for c in columns if c.index not in used and c.measure in ("", "events") and c.values]
    free = [c for c in free if not c.topic & v.TRAITS and all(map(str.isdecimal, c.values))]

    def of_arm(arm: ArmColumns) -> dict[frozenset[str], Column]:
        size = columns[arm.counts[-1]]
        own = (c for c in free if size.topic and size.topic < c.topic and c.is_within(size))
        return {column.topic - size.topic: column for column in own}

    first, second = map(of_arm, layout.blocks[0].arms[:2])
    found = [repr(layout.name(column.index)) for stem, column in first.items() if stem in second]
    if found:
        more = " and more" * (len(found) > _NAMES_SHOWN)
        layout.guesses.append(
            f"There is no outcome in {', '.join(found[:_NAMES_SHOWN])}{more}. "
            "The `columns` setting would read one."
        )
