"""What every format's reader produces: an outcome's rows, not yet checked."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from xrrmeta._records import SUBGROUP_COLUMN, Analysis, Problem

Scope = Literal["both", "overall", "subgroup"]
Pooling = Literal["overall", "subgroups", "none"]


class Count(NamedTuple):
    text: str
    column: str
    row: int | None
    is_nonevents: bool = False  # In the place of a size.


class Entry(NamedTuple):
    """A study as written. Its counts are treated events and size, then control's."""

    label: str
    counts: tuple[Count, ...]
    row: int | None
    year: int | None = None
    subgroup: str = ""
    scope: Scope = "both"
    fault: str = ""  # Why the row cannot be trusted, if its reader saw a reason.
    weight: float = 0.0  # In the authors' own analysis.
    # The events and sizes of further arms, which are added to the treated arm and to the control.
    more_arms: tuple[tuple[Count, ...], tuple[Count, ...]] = ((), ())
    other_columns: tuple[tuple[str, str], ...] = ()  # As `Study` has them.


@dataclass
class Outcome:
    heading: Analysis  # Without studies.
    entries: list[Entry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    pooling: Pooling = "overall"
    swap_events: bool = False
    stated_totals: tuple[str, ...] = ()
    # The authors' estimate and limits for each subgroup.
    subgroup_results: dict[str, tuple[float, ...]] = field(default_factory=dict)
    # The heading of the column that `Entry.subgroup` comes from.
    subgroup_column: str = SUBGROUP_COLUMN
    # From patient-level data: for each column of `subgroup_by`, each study's part of each subgroup.
    strata: dict[str, list[Entry]] = field(default_factory=dict)
    skip_reason: str = ""
    may_be_empty: bool = False  # Reviews often list outcomes that no study reported.

    def problem(self, kind: Any, reason: str, row: int | None = None, column: str = "") -> Problem:
        at = self.heading
        return Problem(kind, reason, at.file, at.review, at.analysis, at.subgroup, row, column)

    def report(self, kind: Any, reason: str, row: int | None = None, column: str = "") -> None:
        self.problems.append(self.problem(kind, reason, row, column))

    def place(self, row: int | None = None, column: str = "") -> str:
        parts = [self.heading.file, f"row {row}" if row else "", column and f"column {column!r}"]
        return "In " + (", ".join(filter(None, parts)) or "the data")


def parse_year(text: str) -> int | None:
    match = re.search(r"(?<!\d)(1[,. ']?[89]|2[,. ']?0)\d\d(?!\d)", text)
    return int(re.sub(r"\D", "", match[0])) if match else None
