"""What is missing from the roles that a user gave a sheet's columns, and what looks wrong."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from xrrmeta._app.wording import role_name
from xrrmeta._reading.cells.grid import quote

SIDES = ("treated", "control")
LABEL_ROLES = ("study", "year", "review", "comparison", "outcome", "subgroup")
_SIZES = ("n", "nonevents", "time")

Roles = dict[int, str]


def side_of(role: str) -> str:
    return next((side for side in SIDES if role.endswith(side)), "")


def layout_of(role: str) -> str:
    """Name the layout that a role of counts belongs to. A label belongs to none."""
    if role in LABEL_ROLES:
        return ""
    return "sides" if side_of(role) else "numbered" if "_" in role else "rows"


def count_roles(roles: Roles) -> Roles:
    return {index: role for index, role in roles.items() if role not in LABEL_ROLES}


def lacking_role(roles: Roles) -> str:
    """Say what must still be chosen before these roles can be read. Empty if nothing."""
    times = Counter(count_roles(roles).values())
    if repeated := [role for role in times if times[role] > 1]:
        return (
            f"More than one column is “{role_name(repeated[0])}”. Roles that you choose read one "
            "outcome, so set the other outcomes' columns to “Not used”."
        )
    kinds = set(map(layout_of, times))
    if len(kinds) > 1:
        return "These roles mix two layouts. Use those of one group in the lists."
    if kinds == {"numbered"}:
        ends = sorted({"_1", "_2", *("_" + role.rpartition("_")[2] for role in times)})
    else:
        ends = [""] if kinds == {"rows"} else [f"_{side}" for side in SIDES if side not in times]
    missing = []
    for end in ends:
        needed = ["events" + end] if side_of(end) else ["arm" + end, "events" + end]
        missing += [role for role in needed if role not in times]
        sizes = [size + end for size in _SIZES if size + end in times]
        if len(sizes) > 1:
            return f"Choose one of “{role_name(sizes[0])}” and “{role_name(sizes[1])}”."
        missing += [] if sizes else ["n" + end]
    listed = ", ".join(f"“{role_name(role)}”" for role in missing)
    return f"Still to choose: {listed}." if missing else ""


def doubts_about_pairs(roles: Roles, names: Sequence[str]) -> Iterator[str]:
    """Say where events seem to lie over the other arm's size, or to be of two outcomes."""
    column = {role: index for index, role in roles.items()}
    events = [column.get(f"events_{side}", -1) for side in SIDES]
    sizes = [max(column.get(f"{size}_{side}", -1) for size in _SIZES) for side in SIDES]
    if -1 in events + sizes:
        return
    event_words, size_words = ([_words(names[at]) for at in pair] for pair in (events, sizes))
    # The words that tell the two sizes apart name the arms.
    arm_words = [size_words[0] - size_words[1], size_words[1] - size_words[0]]
    fits = [bool(event_words[arm] & arm_words[arm]) for arm in (0, 1)]
    crosses = [not fits[arm] and bool(event_words[arm] & arm_words[1 - arm]) for arm in (0, 1)]
    if not any(fits + crosses):
        crosses[0] = (events[0] < events[1]) != (sizes[0] < sizes[1])
    for arm in (0, 1):
        if crosses[arm]:
            yield (
                f"The events in {quote(names[events[arm]])} would be counted out of "
                f"{quote(names[sizes[arm]])}, which seems to belong to the other arm."
            )
    outcomes = [event_words[arm] - size_words[arm] for arm in (0, 1)]
    if all(fits) and outcomes[0] - outcomes[1] and outcomes[1] - outcomes[0]:
        yield (
            f"{quote(names[events[0]])} would be compared with {quote(names[events[1]])}, which "
            "seems to be another outcome."
        )


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+|\d+", re.sub(r"^#\d+", "", name).casefold()))
