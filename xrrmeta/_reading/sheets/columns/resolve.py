"""The layout under one header. Arms are never assigned by position."""

from collections.abc import Iterable, Sequence

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.given import find_column, use_given_arms
from xrrmeta._reading.sheets.columns.labels import add_labels
from xrrmeta._reading.sheets.columns.long import use_arm_rows
from xrrmeta._reading.sheets.columns.measures import describe_columns
from xrrmeta._reading.sheets.columns.passed_over import passed_over
from xrrmeta._reading.sheets.columns.second_senses import unusual_topics
from xrrmeta._reading.sheets.columns.sizes import SizeFinder
from xrrmeta._reading.sheets.columns.wide import WideFinder
from xrrmeta._reading.sheets.layout import Layout, Unsettled
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.vocabulary import LABEL_NAMES
from xrrmeta._settings.reading import ReadSettings


def resolve(names: Sequence[str], sample: Sequence[Row], settings: ReadSettings) -> Layout:
    """Raises InputError, saying why, if the layout is not settled."""
    columns = describe_columns(names, sample)
    try:
        return _resolve(columns, sample, settings)
    except Unsettled as error:
        if not error.options and not any(column.measure == "events" for column in columns):
            _refuse_shares(c for c in columns if meaning(c.words).measure == "events")
        if error.options or not (plain := unusual_topics(columns)):
            raise
    return _resolve(describe_columns(names, sample, plain), sample, settings)


def _resolve(columns: list[Column], sample: Sequence[Row], settings: ReadSettings) -> Layout:
    names = [column.name for column in columns]
    wanted = dict(settings.columns)
    arm_values = _arm_values(wanted, names, sample)
    if arm_values or wanted.keys() & {"arm", "events"}:
        wanted = {role: name for role, name in wanted.items() if role not in SIDES}
    roles = {role: find_column(name, names) for role, name in wanted.items() if name}
    layout = Layout(names, labels={r: index for r, index in roles.items() if r in LABEL_NAMES})
    for index in layout.labels.values():
        columns[index].measure = "other"
    sizes = SizeFinder(layout, columns, settings.person_time)
    finder = WideFinder(sizes, settings)
    by_arm = arm_values or roles.keys() & {"arm", "events"}
    if not use_given_arms(roles, finder) and (by_arm or not finder.find()):
        use_arm_rows(roles, sizes, settings, arm_values)
    add_labels(layout, columns, unwanted={role for role, name in wanted.items() if not name})
    _refuse_impossible(layout, columns, settings)
    guessed = [
        f"{layout.name(index)!r} as {role}"
        for block in layout.blocks
        for role, index in layout.roles(block)
        if columns[index].is_guess and index not in roles.values()
    ]
    if guessed:
        layout.guesses.append(f"It reads {', '.join(guessed[:20])}, though no word says so.")
    layout.passed_over = list(passed_over(layout, columns))
    return layout


def _arm_values(wanted: dict[str, str], names: Sequence[str], sample: Sequence[Row]) -> list[str]:
    """`treated` and `control` name a column that holds 12/345, or else a value in the rows."""
    arms = {wanted[side].casefold() for side in SIDES if wanted.get(side)}
    if not wanted.keys() & {"arm", "events"}:
        arms -= {name.casefold() for name in names}
    found = arms and any(cell.casefold() in arms for row in sample for cell in row.cells)
    return sorted(arms) if found else []


def _refuse_shares(columns: Iterable[Column]) -> None:
    for column in (column for column in columns if column.holds_shares):
        raise InputError(
            f"{quote(column.name)} holds shares from 0 to 1, and not numbers of patients. "
            "Multiply each by its arm's size."
        )


def _refuse_impossible(layout: Layout, columns: list[Column], settings: ReadSettings) -> None:
    _refuse_shares(columns[arm.events] for arm in layout.arms)
    for block in layout.blocks:
        counts = [index for arm in block.arms for index in arm.counts]
        if len(set(counts)) < len(counts):
            raise InputError("The `columns` setting gives one column two meanings.")
    kinds = {arm.kind for arm in layout.arms}
    if "time" in kinds and len(kinds) > 1:
        raise InputError("One arm has a follow-up time and the other a number of patients.")
    if settings.person_time and "nonevents" in kinds:
        raise InputError("It has non-events, which cannot be read as `person_time`.")
