"""A trial's adverse events by arm, whichever kind of file they came from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from xrrmeta._reading.safety.terms import term_key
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


@dataclass(frozen=True)
class EventTable:
    """It lists every term that a patient had, unless `gap` says why it is not used."""

    totals: Tallies
    listings: tuple[Listing, ...] = ()
    gap: str = ""
    # One for each of the `term_groups`, in their order. Only patient-level data give them.
    groups: tuple[Tallies, ...] = ()

    @cached_property
    def by_term(self) -> dict[str, list[Listing]]:
        """The listings under each term's key. A registry can list a term twice."""
        found: dict[str, list[Listing]] = {}
        for listing in self.listings:
            found.setdefault(term_key(listing.term), []).append(listing)
        return found

    @cached_property
    def unlisted(self) -> Tallies:
        """The tallies of a term that no patient had."""
        return tuple(Tally(0, total.size) for total in self.totals)


@dataclass(frozen=True)
class TrialData:
    """`trial` has no sides yet, and is left out only for what no choice of arms could mend."""

    trial: Trial
    tables: dict[Seriousness, EventTable] = field(default_factory=dict)
    deaths: Tallies = ()
    year: int | None = None
    enrolled: int | None = None
    # Its other names, such as the sponsor's for a registered trial.
    other_ids: tuple[str, ...] = ()
    updated: str = ""
    # Its former NCT numbers.
    aliases: tuple[str, ...] = ()
    # It holds an earlier study's patients.
    is_extension: bool = False
    # The titles of a record's groups whose description speaks of patients who switched.
    mixed_groups: tuple[str, ...] = ()
    # For each column of `subgroup_by` and each of its values, the counts of those patients alone.
    strata: dict[str, dict[str, "TrialData"]] = field(default_factory=dict)

    @property
    def is_patient_level(self) -> bool:
        return "any" in self.tables
