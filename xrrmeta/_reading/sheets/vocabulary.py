"""What the words in a column's name say about it."""

import re
import unicodedata
from collections.abc import Set
from typing import Literal, NamedTuple

Side = Literal["treated", "control"]


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Treated events and size, then control's, as name keys; and what the sizes are.
CONVENTIONS = (
    ("eventstreated ntreated eventscontrol ncontrol", "n"),
    ("events1 size1 events2 size2", "n"),
    ("events1 total1 events2 total2", "n"),
    ("evente ne eventc nc", "n"),
    ("ai n1i ci n2i", "n"),
    ("x1i n1i x2i n2i", "n"),
    ("ee ne ec nc", "n"),
    ("et nt ec nc", "n"),
    ("ei ni ec nc", "n"),
    ("rt nt rc nc", "n"),
    ("xt nt xc nc", "n"),
    ("ai bi ci di", "nonevents"),
    ("a b c d", "nonevents"),
    ("tpos tneg cpos cneg", "nonevents"),
    ("tcases tnoncases ccases cnoncases", "nonevents"),
    ("tdeath tnodeath cdeath cnodeath", "nonevents"),
    ("x1i t1i x2i t2i", "time"),
    ("eventstreated timetreated eventscontrol timecontrol", "time"),
    ("evente timee eventc timec", "time"),
)

# Name keys, the likeliest first.
AUTHOR_NAMES = ("author", "authors", "firstauthor", "autor", "auteur")
LABEL_NAMES = {
    "study": (
        *("study", "studlab", "studyname", "studylabel", "studyorsubgroup", "authoryear", "trial"),
        *("trialname", "studyid", "slab", *AUTHOR_NAMES, "acronym", "studie", "estudio", "étude"),
        *("name", "label", "citation", "reference", "trialid", "id"),
    ),
    "year": ("year", "studyyear", "publicationyear", "yearofpublication", "pubyear", "yr", "jahr"),
    "review": ("review", "reviewid", "reviewname", "metaanalysis"),
    "comparison": ("comparison", "comparisonname"),
    "outcome": (
        "outcome",
        "outcomename",
        "outcomes",
        "endpoint",
        "analysis",
        "analysisname",
        "adverseevent",
    ),
    "subgroup": ("subgroup", "subgroupname", "subgroups", "stratum", "byvar"),
}
ARM_NAMES = _set("arm group studyarm treatmentarm treatmentgroup treatment trt intervention drug")

_EVENTS = _set(
    "event events ev evt evts case cases death deaths dead died mortality responders pos positive "
    "yes ereignisse eventos evenements"
)
_NONEVENTS = _set(
    "nonevent nonevents noncase noncases noevent noevents alive survived survivors neg negative"
)
# These count only in a name that has no other word for a measure.
_OUTCOMES = _set(
    "mi infarct infarcts infarction infarctions stroke strokes infection infections infected bleed "
    "bleeds bleeding fracture fractures relapse relapses recurrences complications ae aes sae saes "
    "failures successes responses"
)
_NEGATIONS = _set("no non not without")
_TIME = _set("time py pys pyr pyrs pyears ptime persontime personyears patientyears")
_TIME_UNITS = _set("years year yrs months weeks days")
_PEOPLE = _set("person patient patients participant participants subjects people pts")
_SIZE = _PEOPLE | _set("n total totals tot size sample samplesize denominator denom gesamt")
_SIZE_QUALIFIERS = _set("randomised randomized analysed analyzed enrolled itt at risk")
_NOT_A_COUNT = _set(
    "mean median sd se rate ratio percent percentage pct prop proportion age weight dose sex male "
    "males female females men women lost dropout dropouts withdrawn missing excluded per to "
    "definition description type duration gender prior previous baseline"
)
_FILLER = _set("arm group grp of in the with number num nr count counts")
_TREATED = _set(
    "treated treatment treat trt tx rx intervention interv int experimental experiment exp exptl "
    "active drug exposed test vaccine vaccinated verum tratamiento traitement"
)
_CONTROL = _set(
    "control controls ctrl ctl ctr cntrl con cont placebo plac pbo comparator comparison comp sham "
    "untreated unexposed unvaccinated usual standard conventional soc reference kontrolle controle"
)
# "Rhythm control" and "tight control" are treatments.
_CONTROLLED = _set(
    "rhythm tight strict intensive glucose glycemic glycaemic pressure bp pain birth source damage "
    "vector temperature weight self"
)


def words(name: str) -> list[str]:
    """The words of a name, in their own case."""
    plain = unicodedata.normalize("NFKD", name[:200])
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    plain = re.sub(r"(?i)\bno(\.\s|[ ._]+of(?![a-z]))|#|\(n ?= ?[\d,]+\)", " number ", plain)
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain))


class Meaning(NamedTuple):
    measure: str  # events, nonevents, time, n, "small n" (events or size), or empty.
    arm: frozenset[str]  # The other words, which may name an arm.


def meaning(name: str) -> Meaning:
    original = words(name)
    found = {word.casefold() for word in original}
    arm = frozenset(found - _EVENTS - _NONEVENTS - _TIME - _SIZE - _SIZE_QUALIFIERS - _FILLER)
    if found & _NOT_A_COUNT or found >= {"m", "f"}:
        return Meaning("", frozenset())
    lower = " ".join(original).casefold()
    negated = any(f"{no} {word}" in lower for no in found & _NEGATIONS for word in found & _EVENTS)
    if negated or found & _NONEVENTS or (found & _EVENTS and "free" in found):
        return Meaning("nonevents", arm - _NEGATIONS - {"free"})
    if found & _EVENTS:
        return Meaning("events", arm)
    if found & _TIME or (found & _TIME_UNITS and found & (_PEOPLE | {"total", "risk"})):
        return Meaning("time", arm - _TIME_UNITS - {"follow", "up"})
    if found & _SIZE:
        bare = "n" in original and found & (_SIZE | _SIZE_QUALIFIERS) == {"n"}
        return Meaning("small n" if bare else "n", arm)
    if found & _OUTCOMES and not found & (_NEGATIONS | {"free"}):
        return Meaning("events", arm - _OUTCOMES)
    if len(arm) > 1 and (letter := arm & {"r", "x"} or arm & {"e"}):
        return Meaning("events", arm - letter)
    return Meaning("", arm)


def side_of(arm: Set[str]) -> Side | None:
    """The arm that the words name by themselves."""
    if arm & _CONTROLLED:
        arm = arm - {"control"}
    if arm & _CONTROL or (arm & _NEGATIONS and arm & _TREATED):
        return "control"
    if arm & _TREATED or arm in ({"e"}, {"t"}, {"i"}, {"ig"}):
        return "treated"
    return "control" if arm in ({"c"}, {"cg"}) else None


def treated_first(first: Set[str], second: Set[str]) -> bool | None:
    """Whether the first of two arms is the treated one; None if their names do not say."""
    shared = (first & second) - _CONTROLLED
    first, second = first - shared, second - shared
    for order, (treated, control) in ((True, (first, second)), (False, (second, first))):
        if not treated and control and control <= _NEGATIONS:
            return order  # "Mask" and "No mask".
        if control == {"c"} and side_of(treated) != "treated":
            continue  # A lone C may be the third of arms A, B and C.
        if side_of(control) == "control" and side_of(treated) != "control" and treated:
            return order
    return None
