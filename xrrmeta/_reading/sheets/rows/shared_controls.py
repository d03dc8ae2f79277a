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
    rows = [(entry, _counts(entry, notation)) for entry in outcome.entries]
    groups: dict[tuple[object, ...], list[tuple[Entry, Counts]]] = defaultdict(list)
    for entry, counts in rows:
        if entry.scope == "both" and not entry.fault and counts:
            groups[label_key(entry.label), entry.year, counts[2:]].append((entry, counts))
    for group in [*groups.values(), *filter(_look_alike, pairwise(rows))]:
        if _is_shared([counts for _, counts in group]):
            first, last = (quote(entry.label) for entry, _ in (group[0], group[-1]))
            names = f"The {len(group)} rows of {first}" if first == last else f"{first} and {last}"
            reason = f"{names} have the same control counts. {_ADVICE}"
            outcome.report("warning", reason, group[0 if first == last else -1][0].row)


def _look_alike(pair: tuple[tuple[Entry, Counts], ...]) -> bool:
    """Tell "Ames 2001a" and "Ames 2001b", whose labels say that they are two studies."""
    (first, counts), (second, others) = pair
    if first.label == second.label or not counts or not counts[2] or counts[2:] != others[2:]:
        return False
    names = {word for entry in (first, second) for word in folded(entry.label)[:1]}
    return len(names) == 1 and not names & (v.STUDY | {"row"})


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
