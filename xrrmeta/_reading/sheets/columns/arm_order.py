"""Which of a row's two arms is the treated one. It is never the first for being first."""

import re
from collections.abc import Sequence

from xrrmeta._reading.outcomes.arm_patterns import chosen_side
from xrrmeta._reading.sheets.columns.arithmetic import stating_effect
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.evidence import Clue, Evidence, weigh
from xrrmeta._reading.sheets.layout import ArmColumns, Layout, Unsettled, choices_of_arms
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import order_of
from xrrmeta._settings.reading import ReadSettings

Arms = Sequence[ArmColumns]

_USUAL = "as is usual for arm 1"
BUGS = f"{_USUAL}. Check this: in BUGS's layout, arm 1 is often the control"


def by_setting(arms: Arms, settings: ReadSettings) -> Clue[bool] | None:
    first, second = (chosen_side(arm.title, settings) for arm in arms)
    is_first = first == "treated" or second == "control"
    return Clue(is_first, Evidence.STATED) if first != second else None


def by_names(
    arms: Arms, keys: Sequence[frozenset[str]], columns: Sequence[Column]
) -> Clue[bool] | None:
    """Weigh the `keys`, which are the words that tell the arms apart."""
    clue = order_of(*keys, in_header=True)
    if not clue or clue.evidence != Evidence.CONVENTION:
        return clue
    # A letter that follows the same word in each of its counts may end a name, as in Vitamin C.
    names = [columns[index].name for arm in arms for index in arm.counts]
    ends = [re.search(r"(?i)([^\W\d_]{3,})([ _.-])[ceti](?![^\W_])", name) for name in names]
    words = {end[1].casefold() for end in ends if end}
    if not all(ends) or len(words) > 1 or words <= v.KNOWN - v.TREATED:
        return clue
    return None if ends[0] and ends[0][2] == " " else clue._replace(evidence=Evidence.GUESS)


def by_numbers(
    events: Sequence[Column], keys: Sequence[frozenset[str]], outcomes: Sequence[Column]
) -> Clue[bool] | None:
    """Formulas number the treated arm 1, but "Group 1" or y1 could be either."""
    numbers = ["".join(word for word in key if word.isdecimal()) for key in keys]
    words = events[0].plain_words | events[1].plain_words
    every = {word.casefold() for column in outcomes for word in column.words}
    is_usual = every & (v.EVENTS | v.OUTCOMES | {"e", "r", "x"}) or words <= {"n", "1", "2"}
    is_usual = sorted(numbers) == ["0", "1"] or (numbers == ["1", "2"] and is_usual)
    if not is_usual or words & (v.GROUP | v.TREATED | {"g"}):
        return None
    is_bugs = events[0].name.casefold() == "r1" and events[1].index == events[0].index + 1
    return Clue(numbers[0] == "1", Evidence.GUESS, BUGS if is_bugs else _USUAL)


def put_in_order(
    layout: Layout,
    columns: Sequence[Column],
    arms: Arms,
    names: Clue[bool] | None,
    numbers: Clue[bool] | None = None,
    *,
    is_alone: bool = True,
) -> Arms:
    """Give the treated arm and then the control, and record the evidence, or else ask.

    Where the names say nothing, the arms' numbers and the sheet's own effects are weighed.
    `is_alone` says that the sheet has no other outcome, which `columns` would drop.
    """
    shown = {way: stating_effect(arms if way else arms[::-1], columns) for way in (True, False)}
    effects = {way: repr(column.name) for way, column in shown.items() if column}
    hints = [Clue(way, Evidence.GUESS, f"as in the effects of {it}") for way, it in effects.items()]
    clue = names or weigh([*hints, *filter(None, [numbers])])
    arms = arms[::-1] if clue and not clue.answer else arms
    titles = [arm.title for arm in arms]
    have_names = all(len(title) > 2 for title in titles) and titles[0] != titles[1]
    first, second = titles if have_names else (layout.name(arm.events) for arm in arms)
    cause = f"Nothing says which arm is treated: {first!r} or {second!r}."
    options = layout.both_ways(*arms) if is_alone else []
    if arms[0].names is None and titles[0] != titles[1]:
        choices = choices_of_arms(*titles)
        options = choices + options if have_names else options + choices
    if not clue:
        if numbers and (against := effects.get(not numbers.answer)):
            cause += f" The effects in {against} are of arm 2 against arm 1."
        elif titles == ["2", "1"]:
            cause = f"{cause[:-1]}, and the order contradicts the usual one."
        raise Unsettled(cause, options or layout.both_ways(*arms))
    if against := effects.get(not clue.answer):
        reason = f"The arms' names are right, though the effects in {against} are the inverse."
        layout.guesses.append(reason)
        if clue.evidence == Evidence.CONVENTION:
            cause = f"The effects in {against} are the inverse of what the names give."
            clue = clue._replace(evidence=Evidence.GUESS)
    if clue.evidence == Evidence.GUESS:
        role = "the treated arm" if have_names else "the treated arm's events"
        reason = f"{first!r} is read as {role}, {clue.why}. With `swap_arms` it is the other."
        layout.guess_arms(reason, cause, options)
    layout.order = clue
    return arms
