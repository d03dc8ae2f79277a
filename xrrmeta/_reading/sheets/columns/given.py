"""The columns that the `columns` setting names, and those that go with them."""

import re
from collections.abc import Sequence

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import name_key, quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.columns.arm_names import with_name_columns
from xrrmeta._reading.sheets.columns.sizes import Roles, named_arm
from xrrmeta._reading.sheets.columns.wide import WideFinder
from xrrmeta._reading.sheets.layout import SIZE_KINDS, ArmColumns, Block


def find_column(name: str, names: Sequence[str]) -> int:
    number = re.fullmatch(r"#(\d{1,4})( .*)?", name)
    matches = [i for i, other in enumerate(names) if other == name.strip()]
    if number and 0 < int(number[1]) <= len(names) and not (matches and number[2]):
        return int(number[1]) - 1
    key = name_key(name)
    matches = matches or [i for i, other in enumerate(names) if key and name_key(other) == key]
    if not matches:
        raise InputError(f"The `columns` setting names {quote(name)}, which is not a column.")
    if len(matches) > 1:
        numbers = " or ".join(f"#{index + 1}" for index in matches[:10])
        raise InputError(f"Several columns are named {quote(name)}; write {numbers} for one.")
    return matches[0]


def use_given_arms(roles: Roles, finder: WideFinder) -> bool:
    """Fills in the layout, if the setting names counts of a side or of a numbered arm."""
    layout, columns = finder.layout, finder.columns
    suffixes = {role.rpartition("_")[2] for role in roles}
    if numbers := sorted(filter(str.isdecimal, suffixes), key=int):
        found = [named_arm(roles, number, columns) for number in numbers]
        arms = tuple(arm for arm in found if arm and arm.names is not None)
        if len(arms) < max(len(numbers), 2) or suffixes & set(SIDES):
            raise InputError(
                "Numbered arms in the `columns` setting need arm_1, events_1 and n_1, the same "
                "for arm 2, and no treated or control columns."
            )
        layout.blocks, layout.sided = [Block(arms)], False
        return True
    if not suffixes & set(SIDES):
        return False
    sided = [_completed(roles, side, finder) for side in SIDES]
    keys = [columns[arm.events].topic for arm in sided]
    layout.blocks = [
        Block(with_name_columns(sided, [keys[0] - keys[1], keys[1] - keys[0]], columns))
    ]
    return True


def _completed(roles: Roles, side: str, finder: WideFinder) -> ArmColumns:
    if arm := named_arm(roles, side, finder.columns):
        return arm
    known = [arm for pair in finder.conventions()[:1] for arm in pair]
    sizes = [(kind, roles[role]) for kind in SIZE_KINDS if (role := f"{kind}_{side}") in roles]
    if (events := roles.get(f"events_{side}")) is not None:
        found = [arm for arm in known if arm.events == events]
        found = found or list(filter(None, [finder.sizes.arm_of(finder.columns[events])]))
    else:
        known = known or finder.sized_events()
        found = [arm for arm in known if set(arm.counts).isdisjoint(roles.values())]
        for kind, size in sizes[:1]:
            found = [arm._replace(kind=kind) for arm in known if arm.size == size]
    if len(found) != 1:
        raise InputError(f"The `columns` setting lacks the {side} arm's events or size.")
    return found[0]
