"""From trials whose sides are settled to one outcome a term, with one row a trial."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from operator import attrgetter

from xrrmeta._common.trials import ANY_SERIOUS, DEATHS
from xrrmeta._reading.cells.grid import cell_text, quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.safety import terms
from xrrmeta._reading.safety.trial_data import Listing, Seriousness, Tallies, Tally, TrialData
from xrrmeta._records import Analysis

_TOTALS = {"serious": ANY_SERIOUS, "other": terms.ANY_OTHER, "any": terms.ANY_EVENT}
_RESERVED = {terms.term_key(name) for name in (*_TOTALS.values(), DEATHS)}
_ABSENT_TERMS_SHOWN = 5


def table_gap(data: TrialData, kind: Seriousness) -> str:
    """Why the trial's terms of this kind are not used; empty when they are."""
    table = data.tables[kind]
    if table.gap:
        return table.gap
    for arm, total in zip(data.trial.arms, table.totals, strict=True):
        if arm.side and total.size is None:
            why = total.fault or "the number at risk is missing"
            return f"in the arm {quote(arm.title)}, {why}"
    for side in SIDES:
        if not any(total.size for total in _on_side(data, table.totals, side)):
            return f"nobody on the {side} side was at risk of them"
    return ""


def gives_a_row(data: TrialData, kinds: Sequence[Seriousness]) -> bool:
    """Whether any analysis would hold the trial."""

    def is_whole(tallies: Tallies) -> bool:
        sides = [_on_side(data, tallies, side) for side in SIDES]
        known = all(t.fault or None not in (t.events, t.size) for side in sides for t in side)
        return known and all(any(t.fault or t.size for t in side) for side in sides)

    totals = [data.deaths, *(data.tables[kind].totals for kind in (*kinds, "serious"))]
    return any(map(is_whole, filter(None, totals))) or not all(table_gap(data, k) for k in kinds)


def _on_side(data: TrialData, tallies: Tallies, side: str) -> list[Tally]:
    return [tally for arm, tally in zip(data.trial.arms, tallies, strict=True) if arm.side == side]


def pool(
    trials: Sequence[TrialData],
    kinds: Sequence[Seriousness],
    heading: Analysis,
    term_groups: Mapping[str, Sequence[str]],
) -> Iterator[Outcome]:
    """Give the totals, the groups of terms, and then each table's terms by organ class."""
    for kind in dict.fromkeys(("serious", *kinds)):
        counted = [data for data in trials if data.tables[kind].totals]
        yield _outcome(heading, _TOTALS[kind], "", counted, partial(_totals, kind))
    yield _outcome(heading, DEATHS, "", trials, attrgetter("deaths"))
    for kind in kinds:
        usable = [data for data in trials if not table_gap(data, kind)]
        suffix = " (non-serious)" if kind == "other" and len(kinds) > 1 else ""
        yield from _group_outcomes(usable, kind, heading, term_groups)
        yield from _term_outcomes(usable, kind, suffix, heading)


def _totals(kind: Seriousness, data: TrialData) -> Tallies:
    return data.tables[kind].totals


def _group_tallies(kind: Seriousness, index: int, data: TrialData) -> Tallies:
    return data.tables[kind].groups[index]


def _term_tallies(kind: Seriousness, key: str, data: TrialData) -> Tallies:
    table = data.tables[kind]
    if not (listings := table.by_term.get(key)):
        return table.unlisted
    if len(listings) == 1:
        return listings[0].tallies
    return tuple(map(_largest, zip(*(listing.tallies for listing in listings), strict=True)))


def _outcome(
    heading: Analysis,
    name: str,
    organ_class: str,
    trials: Sequence[TrialData],
    tallies_of: Callable[[TrialData], Tallies],
) -> Outcome:
    heading = replace(heading, analysis=name, name=name, organ_class=organ_class)
    entries = [_entry(data, tallies_of(data)) for data in trials]
    strata: dict[str, list[Entry]] = {}
    for data in trials:
        for column, parts in data.strata.items():
            strata.setdefault(column, []).extend(
                _entry(data, tallies_of(part))._replace(subgroup=label)
                for label, part in parts.items()
                if has_both_sides(data, part)
            )
    for rows in strata.values():
        rows.sort(key=lambda entry: _in_natural_order(entry.subgroup))
    return Outcome(heading, entries, strata=strata, may_be_empty=True)


def has_both_sides(data: TrialData, stratum: TrialData) -> bool:
    """Whether this part of a trial has both treated and control patients."""
    arms = zip(data.trial.arms, stratum.trial.arms, strict=True)
    return {arm.side for arm, part in arms if part.patients} >= set(SIDES)


def _in_natural_order(label: str) -> tuple[float, bool, str]:
    """Order labels by their first number, so that "<65" comes before "65-80" and ">80"."""
    number = re.search(r"\d{1,9}", label)
    return int(number[0]) if number else math.inf, not label.startswith(("<", "≤")), label


def _group_outcomes(
    trials: Sequence[TrialData],
    kind: Seriousness,
    heading: Analysis,
    term_groups: Mapping[str, Sequence[str]],
) -> Iterator[Outcome]:
    recorded = {key for data in trials if term_groups for key in data.tables["any"].by_term}
    for index, (name, members) in enumerate(term_groups.items()):
        is_taken = terms.term_key(name) in recorded | _RESERVED
        tallies_of = partial(_group_tallies, kind, index)
        outcome = _outcome(heading, name + " (group)" * is_taken, terms.GROUPS, trials, tallies_of)
        if absent := [quote(term) for term in members if terms.term_key(term) not in recorded]:
            shown = ", ".join(absent[:_ABSENT_TERMS_SHOWN])
            shown += " and more" * (len(absent) > _ABSENT_TERMS_SHOWN)
            outcome.report(
                "warning",
                f"No patient had {len(absent):,} of this group's {len(members):,} terms: {shown}.",
            )
        yield outcome


def _term_outcomes(
    trials: Sequence[TrialData], kind: Seriousness, suffix: str, heading: Analysis
) -> Iterator[Outcome]:
    listed: dict[str, dict[int, list[Listing]]] = defaultdict(dict)
    for index, data in enumerate(trials):
        for key, listings in data.tables[kind].by_term.items():
            listed[key][index] = listings
    names = _names(listed)
    for key in sorted(listed, key=lambda key: tuple(map(str.casefold, names[key]))):
        organ_class, term = names[key]
        term += suffix or (" (as listed)" if key in _RESERVED else "")
        outcome = _outcome(heading, term, organ_class, trials, partial(_term_tallies, kind, key))
        for index, listings in listed[key].items():
            if len(listings) > 1:
                outcome.report(
                    "warning",
                    f"{trials[index].trial.id} lists this term {len(listings)} times. Patients may "
                    "overlap, so each arm's largest count is used, which may be too low.",
                )
        yield outcome


def _names(listed: dict[str, dict[int, list[Listing]]]) -> dict[str, tuple[str, str]]:
    """Each term's organ class and spelling, as most trials give them."""
    listings = {
        key: [x for of_trial in trials.values() for x in of_trial] for key, trials in listed.items()
    }
    classes: dict[str, Counter[str]] = defaultdict(Counter)
    for listing in (x for alike in listings.values() for x in alike):
        classes[terms.term_key(listing.organ_class)][listing.organ_class] += 1
    spelt = {key: terms.usual_spelling(spellings) for key, spellings in classes.items()}
    return {
        key: (
            terms.usual_spelling(
                Counter(spelt[terms.term_key(x.organ_class)] for x in alike if x.organ_class)
            ),
            terms.usual_spelling(Counter(x.term for x in alike)),
        )
        for key, alike in listings.items()
    }


def _largest(tallies: Sequence[Tally]) -> Tally:
    return max(tallies, key=lambda t: (t.fault, t.events is None, t.events or 0, t.size or 0))


def _entry(data: TrialData, tallies: Tallies) -> Entry:
    counts: list[Count] = []
    fault = ""
    for side in SIDES:
        events, sizes = [], []
        for arm, tally in zip(data.trial.arms, tallies, strict=True):
            if arm.side != side:
                continue
            events.append(tally.events)
            sizes.append(tally.size)
            if tally.fault:
                place = f"{data.trial.id} ({data.trial.file}), arm {quote(arm.title)}"
                fault = f"{place}: {tally.fault}"
        counts += _sum(f"events_{side}", *events), _sum(f"n_{side}", *sizes)
    return Entry(data.trial.id, tuple(counts), None, data.year, fault=fault)


# A trial's terms have the same sizes, and few different counts.
@lru_cache(maxsize=10_000)
def _sum(column: str, *values: float | None) -> Count:
    return Count(cell_text(None if None in values else sum(filter(None, values))), column, None)
