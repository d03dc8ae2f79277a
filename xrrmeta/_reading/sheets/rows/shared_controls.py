"""A trial of three arms, written as two rows that each repeat its control."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from xrrmeta._reading.cells.grid import label_key, quote
from xrrmeta._reading.cells.notation import Notation
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._reading.outcomes.swap import swapped_entry
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.words import folded

_ADVICE = "If that is one arm, it counts again in each: sum their treated arms in one row."

Counts = tuple[float, ...]


def report_shared_controls(outcome: Outcome, notation: Notation, *, swapped: bool) -> None:
    """Warn of rows that repeat one control. They stay, since equal counts prove nothing."""
    if swapped:
        outcome = replace(outcome, entries=list(map(swapped_entry, outcome.entries)))
    groups: dict[tuple[object, ...], list[tuple[Entry, Counts]]] = defaultdict(list)
    for entry in outcome.entries:
        if entry.scope == "both" and not entry.fault and (counts := _counts(entry, notation)):
            groups[label_key(entry.label), entry.year, counts[2:]].append((entry, counts))
    for group in groups.values():
        if _is_shared([counts for _, counts in group]):
            first = group[0][0]
            reason = f"The {len(group)} rows of {quote(first.label)} have the same control counts."
            outcome.report("warning", f"{reason} {_ADVICE}", first.row)
    _report_look_alikes(outcome, notation)


def _report_look_alikes(outcome: Outcome, notation: Notation) -> None:
    """As "Ames 2001a" and "Ames 2001b", whose labels say that they are two studies."""
    for first, second in pairwise(outcome.entries):
        if first.label == second.label or first.counts[2].text != second.counts[2].text:
            continue
        names = {word for entry in (first, second) for word in folded(entry.label)[:1]}
        rows = [_counts(entry, notation) for entry in (first, second)]
        is_alike = len(names) == 1 and not names & (v.STUDY | {"row"}) and all(rows)
        if is_alike and rows[0][2] and rows[0][2:] == rows[1][2:] and _is_shared(rows):
            reason = (
                f"{quote(first.label)} and {quote(second.label)} have the same control counts. "
                + _ADVICE
            )
            outcome.report("warning", reason, second.row)


def _counts(entry: Entry, notation: Notation) -> Counts:
    """Events and size of each arm; empty if any is unknown."""
    values = [notation.value(count.text) for count in entry.counts]
    known = [value for value in values if value is not None]
    if len(known) < 4:
        return ()
    for size in (1, 3):
        known[size] += known[size - 1] * entry.counts[size].is_nonevents
    return tuple(known)


def _is_shared(rows: list[Counts]) -> bool:
    if len(rows) < 2 or len(set(rows)) < len(rows):
        return False
    _, _, events, size = rows[0]
    treated = [row[1] for row in rows]
    # One size throughout and no control events are as well two outcomes.
    if not events and len(set(treated)) == 1:
        return False
    # Authors who split the control among the rows leave it that many times smaller.
    return bool(size * len(rows) ** 1.5 > sum(treated))
