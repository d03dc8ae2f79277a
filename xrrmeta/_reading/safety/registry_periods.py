"""A registry's groups can hold the same patients in different periods, which are never added."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._records import Arm

# Words for a time before or after the randomised period.
_OUTSIDE = re.compile(
    r"(second|2nd) course|re-?treat|re-?challeng|cross(ed)?.?over|switch|rescued|escape"
    r"|rescue (period|phase|arm|group)|open.?label|\b(ol|ole|lte)\b|extension|follow.?up"
    r"|(pre|post).?(treatment|randomi[sz]ation)|before randomi[sz]ation|(run|lead).?in\b|wash.?out"
    r"|screening|placebo ?(/|-+>|→|,? then |followed by |to (?!match))"
)
_UNIT = r"(?:week|wk|month|year)s?"
_POINT = rf"(?:baseline|day [01]|{_UNIT} ?\d+|\d+ ?{_UNIT}|\d+)"
_PERIOD = re.compile(
    rf"\b{_POINT} ?(?:-|–|to|through) ?(?:{_UNIT} ?\d+|\d+ ?{_UNIT})"
    rf"|\b{_UNIT} ?\d+ ?(?:-|–|to) ?\d+"
    rf"|\b(?:up to|through|after) (?:{_UNIT} ?\d+|\d+ ?{_UNIT})|\b(?:period|year) (?:\d|i+|[a-c])\b"
    r"|\b(?:titration|induction|maintenance|core|main|blind(?:ed)?|controlled|long.term)"
    r"(?: treatment)? (?:period|phase|study)"
)


class OnePeriod(NamedTuple):
    arms: list[Arm]
    warnings: list[str]
    # Why the trial cannot be used.
    fault: str = ""


def in_one_period(arms: Sequence[Arm], named: Collection[str]) -> OnePeriod:
    """Take the groups of other periods off their sides. Those that the user `named` stay."""
    arms, warnings = list(arms), []

    def set_aside(unwanted: list[int], why: str) -> None:
        if unwanted := [index for index in unwanted if arms[index].title not in named]:
            titles = ", ".join(quote(arms[index].title, 100) for index in unwanted)
            warnings.append(
                f"Not counted, as {why}: {titles}. `trial_arms` can name other groups in full."
            )
        for index in unwanted:
            arms[index] = arms[index]._replace(side="")

    outside = {i for i, arm in enumerate(arms) if arm.side and _OUTSIDE.search(arm.title.lower())}
    covered = {arm.side for index, arm in enumerate(arms) if index not in outside}
    if covered >= set(SIDES):
        covered.add("both")
    set_aside(
        [index for index in sorted(outside) if arms[index].side in covered],
        "they seem to lie outside the randomised period",
    )

    treated, control = (_periods(arms, side) for side in SIDES)
    if both := [period for period in treated if period in control]:
        # Records list their periods in order.
        others = [i for i, arm in enumerate(arms) if arm.side and _period(arm) != both[0]]
        set_aside(others, "they are of another period")
    elif treated and control:
        for side in SIDES:
            if len(_periods([arm for arm in arms if arm.title not in named], side)) > 1:
                fault = f"its {side} groups are of different periods; choose with `trial_arms`"
                return OnePeriod(arms, warnings, fault)
        warnings.append("Its treated and control groups seem to be of different periods. Check it.")
    return OnePeriod(arms, warnings)


def _period(arm: Arm) -> tuple[str, ...]:
    return tuple(re.sub(r"\W", "", words) for words in _PERIOD.findall(arm.title.lower()))


def _periods(arms: Sequence[Arm], side: str) -> list[tuple[str, ...]]:
    return list(dict.fromkeys(_period(arm) for arm in arms if arm.side == side))
