"""Words that a header uses in another sense than usual, as its other names show."""

from collections import defaultdict
from collections.abc import Sequence

from xrrmeta._reading.outcomes.arm_patterns import Side
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.sides import side_of
from xrrmeta._reading.sheets.naming.words import Words

_SIGNS = frozenset({"pos", "neg", "positive", "negative"})
_GROUPS_OF_PEOPLE = v.NOT_A_COUNT & {
    *("male", "males", "female", "females", "men", "women", "smokers", "std", "prior", "previous"),
    *("history", "weight"),
} | {"patient", "patients", "screened"}
_ARMS_ELSEWHERE = _SIGNS | _GROUPS_OF_PEOPLE


def _folded(column: Column) -> Words:
    return tuple(word.casefold() for word in column.words)


def reword(columns: Sequence[Column]) -> None:
    """Replace such words by plain ones. No two of these rules concern the same word."""
    for rule in (_read_cases_as_an_arm, _drop_sides_within_outcomes, _read_units_as_sizes):
        rule(columns)


def _read_cases_as_an_arm(columns: Sequence[Column]) -> None:
    """Cases are events, unless they stand where other names have the controls."""
    folded = [set(_folded(column)) for column in columns]
    controls = [name for name in folded if name & v.CONTROL]
    if controls and not any(name & v.CASES for name in controls):
        for column, name in zip(columns, folded, strict=True):
            if name & v.CASES and any(
                name - v.CASES == control - v.CONTROL for control in controls
            ):
                column.words = tuple(
                    "treated" if word.casefold() in v.CASES else word for word in column.words
                )


def _drop_sides_within_outcomes(columns: Sequence[Column]) -> None:
    """In `treatment_failure_t` and `treatment_failure_c`, only the last word names an arm."""
    twins: dict[tuple[Words, Words], list[tuple[Side, Column]]] = defaultdict(list)
    for column in columns:
        its_words = _folded(column)
        for place in (0, len(its_words) - 1) if len(its_words) > 2 else ():
            if side := side_of({its_words[place]}):
                twins[its_words[:place], its_words[place + 1 :]].append((side, column))
    for (before, after), found in twins.items():
        shared = {*before, *after}
        sided = shared & (v.TREATED | v.CONTROL)
        ends = {_folded(column)[0 if after else -1] for _, column in found}
        is_pair = sorted(side for side, _ in found) == ["control", "treated"] and not ends & shared
        if is_pair and sided and meaning(tuple(shared - sided)).topic:
            for _, column in found:
                column.words = tuple(w for w in column.words if w.casefold() not in sided)


def _read_units_as_sizes(columns: Sequence[Column]) -> None:
    """As `eyes_treated`, where no word for a size is to be found."""
    if any(v.SIZE.intersection(_folded(column)) for column in columns):
        return
    for column in columns:
        units = v.UNITS.intersection(_folded(column))
        if units and column.holds_counts and meaning(column.words).measure in ("", "open"):
            column.words = tuple("size" if w.casefold() in units else w for w in column.words)
            column.evidence = Evidence.GUESS


def arm_letter(column: Column, columns: Sequence[Column]) -> frozenset[str]:
    """The e of `late_death_e`, which beside `late_death_c` is the arm and not the events."""
    its_words = _folded(column)
    if "e" not in its_words or not v.OUTCOMES.intersection(its_words):
        return frozenset()
    twin = tuple("c" if word == "e" else word for word in its_words)
    return frozenset("e" if any(_folded(other) == twin for other in columns) else "")


def unusual_topics(columns: Sequence[Column]) -> frozenset[str]:
    """Words such as smokers, that have events and a size of their own; and dropouts."""
    beside: dict[str, set[str]] = defaultdict(set)
    leaving: set[str] = set()
    for column in columns:
        its_words = _folded(column)
        leaving |= v.LEAVING.intersection(its_words)
        for word in _ARMS_ELSEWHERE.intersection(its_words):
            rest = meaning(tuple(other for other in its_words if other != word))
            is_letter = not rest.measure and rest.topic & set("rdex")
            beside[word].add("events" if is_letter else rest.measure)
    sizes = {"n", "open", "time"}
    return frozenset(
        leaving | {w for w, measures in beside.items() if "events" in measures and measures & sizes}
    )
