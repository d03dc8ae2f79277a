"""Notices of columns that hold counts and are not read."""

from collections.abc import Iterator, Sequence

from xrrmeta._reading.sheets.columns import arithmetic
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import Layout
from xrrmeta._reading.sheets.naming import vocabulary as v

_NAMES_SHOWN = 6
_NO_OUTCOME = v.TRAITS | v.DOSE | v.TIME_UNITS | v.ARM | v.LABEL - {"number"} | v.ENTERED


def passed_over(layout: Layout, columns: Sequence[Column]) -> Iterator[str]:
    used, arms = layout.used, layout.blocks[0].arms[:2]
    events = [columns[arm.events] for arm in layout.arms]
    sizes = [columns[arm.counts[-1]] for arm in arms]
    free = [c for c in columns if c.index not in used and c.values and not c.is_text]
    # Copies and sums of what is read are no other outcome.
    free = [c for c in free if all(c.cells != read.cells for read in (*events, *sizes))]
    found = {c for c in free if c.measure == "events" and not c.is_guess and not c.holds_shares}
    unnamed = [c for c in free if c.measure in ("", "events", "n") and c.holds_counts]
    within = [[c for c in unnamed if _could_be_outcome(c, size)] for size in sizes]
    if layout.by_arm:  # A count differs between a study's arms, and takes more than two values.
        studies = columns[layout.labels["study"]].cells
        rows = {c: set(zip(studies, c.cells, strict=True)) for c in within[0]}
        found |= {c for c in rows if len(rows[c]) > len({*studies}) and len({*c.values}) > 2}
    else:  # Each arm has one.
        stems = [
            {c.topic - size.topic: c for c in counts if frozenset() < size.topic < c.topic}
            for size, counts in zip(sizes, within, strict=True)
        ]
        found |= {it[stem] for it in stems for stem in stems[0].keys() & stems[1].keys()}
    names = [
        repr(layout.name(column.index))
        for column in free
        if column in found and not arithmetic.is_pooled(column, events)
        if layout.by_arm or not arithmetic.sum_of(events[:2], [column])
    ]
    if names:
        listed = ", ".join(names[:_NAMES_SHOWN]) + " and more" * (len(names) > _NAMES_SHOWN)
        yield f"The counts in {listed} are not read. If they are an outcome, `columns` reads them."
    times = [c for c in free if c.measure == "time" and (c.topic or layout.by_arm)]
    if len(times) == len(arms) and arms[0].kind != "time":
        listed = " and ".join(repr(layout.name(column.index)) for column in times)
        yield f"The sizes are patients. With `person_time` they would be the times in {listed}."


def _could_be_outcome(column: Column, size: Column) -> bool:
    """Tell a count of some of the patients from a trait, and from another count of nearly all."""
    rows, words = column.rows_with(size), column.topic - size.topic
    is_size = arithmetic.mostly(rows, lambda count, n: count > 0.8 * n)
    return bool(words) and not words & _NO_OUTCOME and column.is_within(size) and not is_size
