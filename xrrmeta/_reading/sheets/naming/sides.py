"""Which of two arms is the control, as far as their names say."""

from collections.abc import Iterator, Set
from itertools import product

from xrrmeta._reading.outcomes.arm_patterns import Side
from xrrmeta._reading.sheets.evidence import Clue, Evidence, weigh
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.words import folded

_TREATED_LETTERS = frozenset({"e", "t", "i", "ig", "eg", "tg", "ge", "gi"})
_CONTROL_LETTERS = frozenset({"c", "cg", "kg", "gc"})
# In a header these are short for control. In a cell they could be anything.
_SHORT = frozenset({"co", "con", "cont", "com", "comp", "ref", "pla", "plc", "pcb", "tau", "uc"})
FLAGS = (("1", "0"), ("true", "false"), ("yes", "no"), ("y", "n"))
_FLAGS = tuple(({yes}, {no}) for yes, no in FLAGS)
# Beside these, p is the placebo.
_LETTERS_BESIDE_PLACEBO = frozenset("tieavd")
_ABSENCE = ("no ", "non", "no", "un")
_NAMES_TREATED = v.SURELY_TREATED | {"treatment", "trt"}


def side_of(arm: Set[str]) -> Side | None:
    """The side that the words of a header name by themselves."""
    if _has_control_word(arm) or any(
        word.removeprefix("no ") in v.TREATED for word in _absent(arm)
    ):
        return "control"
    if arm & v.TREATED or (len(arm) == 1 and arm <= _TREATED_LETTERS):
        return "treated"
    return "control" if len(arm) == 1 and arm <= _CONTROL_LETTERS else None


def is_side_word(word: str) -> bool:
    return word in v.CARE or side_of({word}) is not None


def arm_words(name: str) -> frozenset[str]:
    """The words of an arm's name in a cell, with "no drug" as one."""
    found = [word for word in folded(name) if word not in v.GROUP] or list(folded(name))
    if len(found) == 1 and found[0].startswith("no") and found[0][2:] in v.TREATED:
        found = ["no", found[0][2:]]
    joined = []
    while found:
        word, *found = found
        joined.append(f"no {found.pop(0)}" if word in v.NEGATIONS and found else word)
    return frozenset(joined)


def is_flag(first: Set[str], second: Set[str]) -> bool:
    return (first, second) in _FLAGS or (second, first) in _FLAGS


def is_plain_control(arm: Set[str]) -> bool:
    """Placebo, usual care or no treatment, and nothing besides."""
    absent = {word for word in _absent(arm) if word.removeprefix("no ") in v.TREATED}
    return bool(arm & v.CONTROL or absent) and arm - absent <= v.CONTROL | v.CARE


def order_of(first: Set[str], second: Set[str], *, in_header: bool = False) -> Clue[bool] | None:
    """Say whether the first arm is the treated one, or None if the names do not say.

    Exchanging the names always gives the opposite answer.
    """
    return weigh(
        Clue(is_first, evidence, "by its name")
        for is_first, (treated, control) in ((True, (first, second)), (False, (second, first)))
        if not is_plain_control(treated)
        for signs in (_control_words, _absences, _likely_words)
        for evidence in signs(treated, control, in_header)
    )


# Each of these gives the evidence that `control` is the control.


def _control_words(treated: Set[str], control: Set[str], in_header: bool) -> Iterator[Evidence]:
    if is_plain_control(control):
        yield Evidence.STATED
    shared = treated & control
    if not (treated - shared) & v.TREATED:
        shared -= v.CONTROLLED
    treated, control = treated - shared, control - shared
    if in_header and not any(map(str.isdecimal, treated)):  # The first of several controls.
        control = control - {"1"}
    if control and control <= _CONTROL_LETTERS:
        # A lone C may be the third of arms A, B and C, or end the name "Vitamin C".
        is_named = in_header and any(len(word) > 2 and word.isalpha() for word in treated)
        if side_of(_unnumbered(treated)) == "treated" and (in_header or not shared):
            yield Evidence.CONVENTION
        elif is_named and not _could_be_control(treated):
            yield Evidence.GUESS
        return
    if not in_header:
        treated, control = treated - _SHORT, control - _SHORT
    if side_of(control) == "control" and side_of(treated) != "control":
        # In "infection control" the word is only part of a treatment's name.
        is_plain = is_plain_control(_unnumbered(control) if in_header else control)
        is_stated = is_plain or (in_header and treated & _NAMES_TREATED)
        yield Evidence.STATED if is_stated else Evidence.GUESS


def _absences(treated: Set[str], control: Set[str], in_header: bool) -> Iterator[Evidence]:
    """Find mask and no mask, or a drug added to what both arms have."""
    added = treated - control
    for word, prefix in product(control - treated, _ABSENCE):
        if word.startswith(prefix) and word.removeprefix(prefix) in added:
            yield Evidence.STATED if prefix == "no " else Evidence.GUESS
    is_absent = len(control) == 1 and _absent(control) and not _absent(treated)
    is_add_on = control and control < treated and all(w.isalpha() and len(w) > 2 for w in added)
    is_add_on = is_add_on and side_of(added - _SHORT) != "control"
    if not in_header and (is_absent or is_add_on or (treated, control) in _FLAGS):
        yield Evidence.GUESS


def _likely_words(treated: Set[str], control: Set[str], in_header: bool) -> Iterator[Evidence]:
    """Find surgery and conservative care, new and old, or a marker's positives and negatives."""
    is_named = treated <= v.TREATED | v.CARE and treated & _NAMES_TREATED
    if is_named and control and not control & v.TREATED:
        yield Evidence.GUESS
    treated, control = treated - control, control - treated
    is_likely = (
        (control & v.LIKELY_CONTROL and control <= v.LIKELY_CONTROL | v.CARE | {"list", "watchful"})
        or (control == {"p"} and treated <= _LETTERS_BESIDE_PLACEBO)
        or (in_header and control and treated <= v.LIKELY_TREATED)
        or any(
            treated & first and control & second and not (treated & second or control & first)
            for first, second in v.USUAL_COMPARISONS
        )
    )
    if is_likely and treated and not _could_be_control(treated):
        yield Evidence.GUESS


def _unnumbered(arm: Set[str]) -> set[str]:
    return {word for word in arm if not word.isdecimal()}


def _could_be_control(arm: Set[str]) -> bool:
    return bool(side_of(arm) == "control" or arm & v.LIKELY_CONTROL or _absent(arm))


def _has_control_word(arm: Set[str]) -> bool:
    return bool((arm - {"control"} if arm & v.CONTROLLED else arm) & v.CONTROL)


def _absent(arm: Set[str]) -> set[str]:
    return {word for word in arm if word.startswith("no ")}
