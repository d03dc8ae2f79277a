"""One column: what its name says, and what its first cells hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from xrrmeta._reading.cells.grid import Row, name_key
from xrrmeta._reading.cells.notation import (
    Notation,
    is_missing,
    looks_numeric,
    plain_number,
    split_fraction,
)
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.naming.meaning import Measure
from xrrmeta._reading.sheets.naming.vocabulary import BASELINE, SPREAD
from xrrmeta._reading.sheets.naming.words import Words, folded

_LEADING = re.compile(r" ?\([\d., %]{1,10}\)$|%$")


@dataclass(eq=False)
class Column:
    index: int
    name: str
    sample: Sequence[Row]
    # The name, with an arm's number where the header repeats it for each arm.
    alias: str
    words: Words = ()
    measure: Measure = ""
    topic: frozenset[str] = frozenset()
    evidence: Evidence = Evidence.STATED  # For the measure and the topic.
    # Other columns that could as well be what this one is taken for.
    rivals: Sequence["Column"] = ()

    @property
    def is_guess(self) -> bool:
        return self.evidence == Evidence.GUESS

    @cached_property
    def key(self) -> str:
        return name_key(self.name)

    @cached_property
    def plain_words(self) -> frozenset[str]:
        return frozenset(folded(self.alias))

    @property
    def is_spread(self) -> bool:
        """A standard deviation, which shows that the sheet has a continuous outcome."""
        its_words = {word.casefold() for word in self.words}
        return bool(its_words & SPREAD) and not its_words & BASELINE

    @cached_property
    def cells(self) -> list[str]:
        return [row.cell(self.index) for row in self.sample]

    @cached_property
    def values(self) -> list[str]:
        return [text for text in self.cells if not is_missing(text)]

    @cached_property
    def numbers(self) -> list[float | None]:
        """One a row. Of "12 (3.4%)" it is 12."""
        texts = [text if text.isdecimal() else _LEADING.sub("", text) for text in self.cells]
        found = map(Notation().value, texts)
        return [plain_number(t) if n is None else n for t, n in zip(texts, found, strict=True)]

    @cached_property
    def is_text(self) -> bool:
        return 2 * sum(not looks_numeric(text) for text in self.values) > len(self.values)

    @cached_property
    def holds_fractions(self) -> bool:
        fractions = sum(not t.isdecimal() and split_fraction(t) is not None for t in self.values)
        return 2 * fractions > len(self.values)

    @cached_property
    def could_be_counts(self) -> bool:
        """Enough for a column that is named as counts, whose faults are reported later."""
        return not self.values or any(t[0].isdigit() or looks_numeric(t) for t in self.values)

    @cached_property
    def holds_counts(self) -> bool:
        whole = sum(n is not None and n >= 0 and n == int(n) for n in self.numbers)
        return whole > 0.7 * len(self.values)

    @cached_property
    def holds_shares(self) -> bool:
        """Whether it holds proportions of patients. Halves alone are corrections for no events."""
        numbers = {number for number in self.numbers if number is not None}
        return bool(numbers - {0, 0.5, 1}) and min(numbers) >= 0 and max(numbers) <= 1

    def rows_with(self, *others: "Column") -> list[tuple[float, ...]]:
        """The rows in which all of these have a number."""
        rows = zip(self.numbers, *(other.numbers for other in others), strict=True)
        return [row for row in rows if None not in row]

    def statistics_with(self, *counts: "Column") -> list[tuple[float, ...]]:
        """As `rows_with`, for a column in which 1.492 is not 1,492."""
        stated = (plain_number(text.rstrip("% ").replace("−", "-")) for text in self.cells)
        rows = zip(stated, *(column.numbers for column in counts), strict=True)
        return [row for row in rows if None not in row]

    def is_within(self, size: "Column") -> bool:
        """Whether this could count the events among those patients, but for a slip or two."""
        rows = self.rows_with(size)
        slips = sum(events > n for events, n in rows)
        return slips <= len(rows) // 10 and any(events < n for events, n in rows)
