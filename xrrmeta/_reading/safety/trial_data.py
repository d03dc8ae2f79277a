"""A trial's adverse events by arm, whichever kind of file they came from."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xrrmeta._records import Trial

# Only patient-level data can give "any", since a patient may be in both of the others.
Seriousness = Literal["serious", "other", "any"]


class Tally(NamedTuple):
    """An arm's patients with the event, and its patients or years at risk. None is missing."""

    events: int | None = None
    size: float | None = None
    # Why the numbers cannot be right.
    fault: str = ""


# One for each of the trial's arms, in their order.
Tallies = tuple[Tally, ...]


class Listing(NamedTuple):
    term: str
    organ_class: str
    tallies: Tallies


class EventTable(NamedTuple):
    """It lists every term that a patient had, unless `gap` says why it is not used."""

    totals: Tallies
    listings: tuple[Listing, ...] = ()
    gap: str = ""


@dataclass(frozen=True)
class TrialData:
    """`trial` has no sides yet, and is left out only for what no choice of arms could mend."""

    trial: Trial
    tables: dict[Seriousness, EventTable] = field(default_factory=dict)
    deaths: Tallies = ()
    year: int | None = None
    enrolled: int | None = None
    # The sponsor's own name for a registered trial, which its ADaM data would go by.
    sponsor_id: str = ""
    updated: str = ""
