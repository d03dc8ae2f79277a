"""Rows that add up other rows, and are not studies."""

import math
import re
from collections.abc import Iterable

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.cells.notation import Notation
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._reading.problems import guess

_TOTAL = re.compile(
    r"((grand|sub|overall|pooled)[- ]?)?"
    r"(totals?|totale?|totaal|sum|summe|suma|summary|gesamt|insgesamt|overall|pooled|combined|all"
    r"|mean|average|median|(fixed|common|random)[- ]effects?( model)?"
    r"|σ|итого|всего|合计|合計|总计)"
    r"( (of |for )?(all )?(\d{1,3} )?(studies|trials|events|patients|participants|data|n))?"
    r"( ?\([^()]*\))?[ :*.]*",
    re.IGNORECASE,
)
_NAMED_TOTAL = re.compile(
    r"((sub-?)?totals?|overall|pooled|sum)\b.*|.*\b(sub-?)?total", re.IGNORECASE
)
WHOLE_STUDY = re.compile(r"overall|total|all( patients| participants)?", re.IGNORECASE)
_STALE = 0.2  # How far an unlabelled total may be from the sums.

Values = list[float | None]


def is_total_label(label: str) -> bool:
    return len(label) < 80 and _TOTAL.fullmatch(label) is not None


class _Sum:
    def __init__(self, table: Iterable[Values] = ()) -> None:
        self.rows = 0
        self.sums = [0.0] * 4
        self.largest = [0.0] * 4
        for values in table:
            self.add(values)

    def add(self, values: Values) -> None:
        self.rows += 1
        for position, value in enumerate(values):
            self.sums[position] += value or 0
            self.largest[position] = max(self.largest[position], value or 0)

    def equals(self, values: Values) -> bool:
        pairs = [(v, s) for v, s in zip(values, self.sums, strict=True) if v is not None]
        return len(pairs) >= 2 and any(self.sums) and all(math.isclose(*pair) for pair in pairs)

    def exceeds(self, values: Values) -> bool:
        """Whether one row alone is larger in both arms, so that these cannot be the sums."""
        return all((values[size] or math.inf) < self.largest[size] for size in (1, 3))

    def resembles(self, values: Values, tolerance: float) -> bool:
        """Whether both sizes are about the sums, as in a total that an edit has left behind."""
        sizes = ((values[size] or 0, self.sums[size], self.largest[size]) for size in (1, 3))
        near = (n > most and math.isclose(n, total, rel_tol=tolerance) for n, total, most in sizes)
        return self.rows > 2 and all(near)


def drop_totals(outcome: Outcome, notation: Notation) -> None:
    """Leave out the rows that are totals by name or by arithmetic, and label the unlabelled."""
    entries = outcome.entries
    table = [[notation.value(count.text) for count in entry.counts] for entry in entries]
    whole = _Sum(it for at, it in enumerate(table) if not is_total_label(entries[at].label))
    everything, section = _Sum(), _Sum()
    kept: list[Entry] = []
    for entry, values in zip(entries, table, strict=True):
        # A total that stands first adds up the rows below it.
        parts = [_Sum(table[1:])] if entry is entries[0] else [section, everything]
        summed = max((part.rows for part in parts if part.equals(values)), default=0)
        is_like = any(part.resembles(values, 0 if entry.label else _STALE) for part in parts)
        label, is_last = entry.label or f"Row {entry.row}", entry is entries[-1]
        if (is_like and not entry.label) or _is_total(entry, values, summed, section, last=is_last):
            reason = f"{quote(label)} is left out: it is a total, not a study."
            outcome.report("left_out", reason, entry.row)
            if not summed and not whole.equals(values):
                reason = f"The counts in {quote(label)} are not the sums of the studies' counts."
                outcome.report("warning", reason, entry.row)
            section = _Sum()
            continue
        is_like |= is_last and not entry.label and everything.resembles(values, 1)
        if is_like or is_total_label(label) or (summed >= 2 and is_last):
            reason = f"{quote(label)} is read as a study. If it is a total, remove it."
            outcome.report("warning", guess(reason), entry.row)
        kept.append(entry._replace(label=label))
        everything.add(values)
        section.add(values)
    outcome.entries = kept


def _is_total(entry: Entry, values: Values, summed: int, section: _Sum, *, last: bool) -> bool:
    """`summed` is the number of rows that the entry adds up, if it does."""
    if is_total_label(entry.label):
        could_be_name = entry.label.isupper() or entry.label in ("All", "Sum")  # As of a trial.
        return bool(summed) or not (could_be_name and section.exceeds(values))
    if not entry.label or _NAMED_TOTAL.fullmatch(entry.label[:80]):
        return summed >= (1 if entry.label else 2)
    # In a language we do not know, the arithmetic must be beyond chance.
    has_events = bool(values[0] or values[2])
    return last and summed >= 3 and has_events and not re.search(r"\d|\b\w$", entry.label)
