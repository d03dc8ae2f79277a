"""What one column's name says that it holds, before its neighbours are considered."""

from collections.abc import Set
from typing import Literal, NamedTuple

from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.words import Words

# "open" is the events or the size, as n is, and "no" is the non-events or a number.
Measure = Literal["events", "nonevents", "n", "time", "open", "no", "percent", "other", ""]

DEATH = "death"
_MEASURE_WORDS = v.EVENTS | v.NONEVENTS | v.TIME | v.SIZE | v.NUMBER | v.ANALYSED | v.ENTERED
_EVENT_LETTERS = frozenset("er")
_COUNTED = v.EVENTS | v.OUTCOMES


class Meaning(NamedTuple):
    measure: Measure
    # The other words, which may name an arm or an outcome. "No mask" is one word.
    topic: frozenset[str] = frozenset()


def outcome_word(word: str) -> str:
    """One spelling for each outcome that we know."""
    if word in v.DEATHS:
        return DEATH
    singulars = (word.removesuffix("es"), word.removesuffix("s"), word)
    return next(form for form in singulars if form in v.OUTCOMES) if word in v.OUTCOMES else word


def meaning(original: Words, plain: Set[str] = frozenset()) -> Meaning:
    """The `plain` words are part of the topic, whatever they mean elsewhere."""
    found, negation = _with_negations_joined([word.casefold() for word in original])
    measure, topic = _meaning(found - plain, negation, has_small_n="n" in original)
    return Meaning(measure, topic if measure == "other" else topic | (found & plain))


def _meaning(found: set[str], negation: Measure, *, has_small_n: bool) -> Meaning:
    if found & v.PERCENT:
        return Meaning("percent", _topic(found - v.PERCENT))
    is_dose = found & v.DOSE and not found & (_COUNTED | v.SIZE | v.NONEVENTS)
    is_risk = "risk" in found and not found & ({"at"} | v.SIZE | v.NUMBER)
    if found & v.NOT_A_COUNT or is_dose or is_risk or found >= {"m", "f"}:
        return Meaning("other")
    topic = _topic(found)
    if negation == "nonevents" or found & v.NONEVENTS or (found & _COUNTED and "free" in found):
        return Meaning("nonevents", topic - {"free"})
    if negation == "no" and not found & v.SIZE:
        return Meaning("no", topic)
    if found & v.EVENTS:
        return Meaning("events", topic)
    if found & v.TIME or (found & v.TIME_UNITS and found & (v.PEOPLE | {"total", "risk"})):
        return Meaning("time", topic - v.TIME_UNITS - {"follow", "up"})
    counts_people = found & (v.SIZE | v.ANALYSED | v.ENTERED)
    if found & v.OUTCOMES:
        if topic - v.OUTCOMES - _EVENT_LETTERS:  # Otherwise the e of `death_e` is the arm.
            topic -= _EVENT_LETTERS
        return Meaning("open" if counts_people - {"all"} else "events", topic)
    if counts_people:
        is_open = (counts_people == {"n"} and has_small_n) or (
            "outcome" in found and counts_people <= v.PEOPLE
        )
        return Meaning("open" if is_open else "n", topic)
    return Meaning("open" if found & v.NUMBER else "", topic)


def _topic(found: set[str]) -> frozenset[str]:
    return frozenset(map(outcome_word, found - _MEASURE_WORDS - v.FILLER))


def _with_negations_joined(words: list[str]) -> tuple[set[str], Measure]:
    found: set[str] = set()
    negation: Measure = ""
    while words:
        word, *words = words
        after = words[0] if words else ""
        if word not in v.NEGATIONS:
            found.add(word)
        elif after in _COUNTED or not after:
            negation = "no" if word == "no" else "nonevents"
        elif word == "no" and after in _MEASURE_WORDS | v.FILLER | v.CONTROL:
            found.add("number")
        else:
            found.add(f"no {words.pop(0)}")
    return found, negation
