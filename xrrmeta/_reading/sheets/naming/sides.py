"""Which of two arms is the control, as far as their names say."""

from collections.abc import Set
from typing import NamedTuple

from xrrmeta._reading.outcomes.arm_patterns import Side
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


class Order(NamedTuple):
    first_is_treated: bool
    is_guess: bool = False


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


def order_of(first: Set[str], second: Set[str], *, in_header: bool = False) -> Order | None:
    """None if the names do not say. Exchanging them always gives the opposite answer."""
    for test in (_by_control_word, _by_absence, _by_treated_word, _by_likely_word):
        answers = [test(*pair, in_header) for pair in ((first, second), (second, first))]
        if (answers[0] is None) != (answers[1] is None):
            return Order(answers[0] is not None, is_guess=not any(answers))
    return None


# Each of these is None unless `control` is the control, and then says whether that is certain.


def _by_control_word(treated: Set[str], control: Set[str], in_header: bool) -> bool | None:
    if is_plain_control(treated):
        return None
    if is_plain_control(control):
        return True
    shared = treated & control
    if not (treated - shared) & v.TREATED:
        shared -= v.CONTROLLED
    treated, control = treated - shared, control - shared
    if in_header and not any(map(str.isdecimal, treated)):  # The first of several controls.
        control = {word for word in control if word != "1"}
    if control <= _CONTROL_LETTERS and control:
        # A lone C may be the third of arms A, B and C.
        if side_of({word for word in treated if not word.isdecimal()}) == "treated":
            return True
        is_named = in_header and any(len(word) > 2 and word.isalpha() for word in treated)
        return False if is_named and not _could_be_control(treated) else None
    if not in_header:
        treated, control = treated - _SHORT, control - _SHORT
    if side_of(control) == "control" and side_of(treated) != "control":
        return is_plain_control(control) or (in_header and bool(treated))
    return None


def _by_absence(treated: Set[str], control: Set[str], in_header: bool) -> bool | None:
    """Mask and no mask; or a drug added to what both arms have."""
    if is_plain_control(treated):
        return None
    for word in control - treated:
        for prefix in _ABSENCE:
            if word.startswith(prefix) and word.removeprefix(prefix) in treated - control:
                return prefix == "no "
    if in_header:
        return None
    if len(control) == 1 and _absent(control) and not _absent(treated):
        return False
    added = treated - control
    is_add_on = control and control < treated and all(w.isalpha() and len(w) > 2 for w in added)
    return False if is_add_on else None


def _by_treated_word(treated: Set[str], control: Set[str], in_header: bool) -> bool | None:
    named = treated <= v.TREATED | v.CARE and treated & (v.SURELY_TREATED | {"treatment", "trt"})
    if not in_header and (treated, control) in _FLAGS:
        return False
    return False if named and control and not control & v.TREATED else None


def _by_likely_word(treated: Set[str], control: Set[str], in_header: bool) -> bool | None:
    """Surgery and conservative care; new and old; a marker's positives and negatives."""
    treated, control = treated - control, control - treated
    if not treated or _could_be_control(treated):
        return None
    is_likely = (
        (control & v.LIKELY_CONTROL and control <= v.LIKELY_CONTROL | v.CARE | {"list", "watchful"})
        or (control == {"p"} and treated <= _LETTERS_BESIDE_PLACEBO)
        or (in_header and control and treated <= v.LIKELY_TREATED)
        or any(
            treated & first and control & second and not (treated & second or control & first)
            for first, second in v.USUAL_COMPARISONS
        )
    )
    return False if is_likely else None


def _could_be_control(arm: Set[str]) -> bool:
    return bool(side_of(arm) == "control" or arm & v.LIKELY_CONTROL or _absent(arm))


def _has_control_word(arm: Set[str]) -> bool:
    return bool((arm - {"control"} if arm & v.CONTROLLED else arm) & v.CONTROL)


def _absent(arm: Set[str]) -> set[str]:
    return {word for word in arm if word.startswith("no ")}
