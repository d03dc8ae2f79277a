"""Sheets with one row an arm."""

from collections.abc import Sequence
from itertools import accumulate

from xrrmeta._reading.outcomes.arm_patterns import matches
from xrrmeta._reading.sheets.columns.arm_names import NAMING, holds_a_control, is_named_as_arms
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.labels import study_column
from xrrmeta._reading.sheets.columns.sizes import Roles, SizeFinder, named_arm
from xrrmeta._reading.sheets.layout import SIZE_KINDS, ArmColumns, Block, Unsettled
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import (
    FLAGS,
    arm_words,
    is_plain_control,
    order_of,
    side_of,
)
from xrrmeta._settings.reading import ReadSettings

UNSETTLED = "The names do not settle the events and the size of each arm."


def use_arm_rows(
    roles: Roles, sizes: SizeFinder, settings: ReadSettings, wanted_arms: Sequence[str]
) -> None:
    layout, columns = sizes.layout, sizes.columns
    arms = _counts(roles, sizes)
    if not arms:
        raise Unsettled(UNSETTLED)
    used = {*roles.values(), *(index for arm in arms for index in arm.counts)}
    free = [column for column in columns if column.index not in used]
    study = columns[roles["study"]] if "study" in roles else study_column(free)
    names = roles.get("arm")
    if names is None:
        found = _arm_column([c for c in free if c is not study], study, settings, wanted_arms)
        if not found and (found := _answer_column(free, study)):
            layout.guesses.append(f"{layout.name(found.index)!r} says which arm a row is.")
        if not found and any(side_of(column.topic) for column in free if column.measure):
            raise Unsettled(UNSETTLED)
        if not found:
            raise Unsettled(
                f"It has the counts of one arm, {layout.name(arms[0].events)!r}, and no column "
                "that says which arm a row is: two arms are needed."
            )
        names = found.index
    layout.sided = False
    for arm in arms:
        named = (arm._replace(names=names),)
        outcome = layout.name(arm.events) if len(arms) > 1 else ""
        layout.blocks.append(Block(named if "events" in roles else sizes.checked(named), outcome))


def _counts(roles: Roles, sizes: SizeFinder) -> list[ArmColumns]:
    columns = sizes.columns
    if arm := named_arm(roles, "", columns):
        return [arm]
    if "events" in roles:
        events = [columns[roles["events"]]]
    else:
        events = [c for c in columns if c.measure == "events" and c.index not in roles.values()]
        events = [c for c in events if not side_of(c.topic - v.OUTCOMES)]
        events = [c for c in events if not _is_one_of_some_flags(c, columns)] or events
        events = [c for c in events if not c.is_guess] or events or _only_other_count(sizes)
    for kind in SIZE_KINDS:
        if kind in roles:
            return [ArmColumns(column.index, roles[kind], kind) for column in events]
    return [arm for column in events if (arm := sizes.arm_of(column, bare=True))]


def _is_one_of_some_flags(column: Column, columns: Sequence[Column]) -> bool:
    """As `ae` among the components of a therapy, each of which is there or not."""
    run = columns[max(column.index - 3, 0) : column.index + 4]
    flags = [c for c in run if set(c.values) == {"0", "1"}]
    return len(column.values) > 20 and column in flags and sum(not c.measure for c in flags) > 2


def _only_other_count(sizes: SizeFinder) -> list[Column]:
    """Beside the size, the study and the arm, one more column of counts can only be the events."""
    totals = [size for size in sizes.sizes if size.measure == "n" and not size.topic]
    labels = v.STUDY | v.ARM | v.LABEL | v.TIME_UNITS | v.STRATUM | {"na", "follow", "followup"}
    flag = _answer_column(sizes.columns, study_column(sizes.columns))
    others = [
        column
        for column in sizes.columns
        if column.words
        and not column.measure
        and not column.plain_words & labels
        and column is not flag
        if column.holds_counts and len(totals) == 1 and column.is_within(totals[0])
    ]
    if len(others) != 1 or any(column.is_spread for column in sizes.columns):
        return []
    sizes.layout.guesses.append(f"{others[0].name!r} holds the events, as no other column can.")
    return others


def _arm_column(
    columns: Sequence[Column], study: Column | None, settings: ReadSettings, wanted: Sequence[str]
) -> Column | None:
    """With one row an arm, the column that best says which arm a row is."""
    patterns = [*wanted, *(settings.treated_arms or ()), *(settings.control_arms or ())]

    def varies(column: Column) -> bool:
        if study is None or column.plain_words <= v.GROUP:
            return True
        rows = list(zip(_filled_down(study.cells), column.cells, strict=True))
        return len(set(rows)) > len({label for label, _ in rows})

    def merit(column: Column) -> tuple[int, bool, bool, bool, bool, str]:
        names = sorted({text.casefold() for text in column.values})
        is_role = len(names) == 2 and order_of(*map(arm_words, names)) is not None
        return (
            sum(any(matches(name, [pattern]) for name in names) for pattern in patterns),
            is_role and column.is_text,
            holds_a_control(column),
            is_role,
            column.is_text and column.plain_words <= NAMING,
            column.name if column.is_text else "",
        )

    found = [c for c in columns if c.values and (is_named_as_arms(c) or holds_a_control(c))]
    return max(filter(varies, found), key=merit, default=None)


def names_one_arm_a_row(columns: Sequence[Column]) -> bool:
    """Whether, in some column, most studies have a control and another arm."""
    if not (study := study_column(columns)):
        return False
    labels = _filled_down(study.cells)
    for column in filter(holds_a_control, columns):
        rows = set(zip(labels, column.cells, strict=True))
        controls = {label for label, name in rows if is_plain_control(arm_words(name))}
        others = {label for label, name in rows if name and not is_plain_control(arm_words(name))}
        if 2 * len(controls & others) > len(set(labels)):
            return True
    return False


def _answer_column(columns: Sequence[Column], study: Column | None) -> Column | None:
    """The one column, such as `aspirin`, in which every study has a yes and a no."""
    if study is None:
        return None
    labels = _filled_down(study.cells)
    both = [
        sorted((label, answer) for label in set(labels) for answer in answers) for answers in FLAGS
    ]
    found = [
        column
        for column in columns
        if not column.plain_words & (v.NOT_A_COUNT | v.OUTCOME | v.OUTCOMES | v.TRAITS | v.STRATUM)
        and sorted(zip(labels, map(str.casefold, column.cells), strict=True)) in both
    ]
    return found[0] if len(found) == 1 else None


def _filled_down(cells: list[str]) -> list[str]:
    return [*accumulate(cells, lambda above, cell: str(cell or above))]
