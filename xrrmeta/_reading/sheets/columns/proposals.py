"""Readings that the numbers allow, for a sheet whose names settle nothing. The likeliest first."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import combinations, permutations

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.columns import arithmetic
from xrrmeta._reading.sheets.columns.arm_names import holds_a_control, is_named_as_arms
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.labels import PLACES, study_column
from xrrmeta._reading.sheets.columns.measures import describe_columns
from xrrmeta._reading.sheets.columns.second_senses import unusual_topics
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.layout import ArmColumns, Layout, Options, SizeKind
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import order_of, side_of

_MOST_COLUMNS = 40
_MOST_PAIRS = 60
_MOST_SUMMED = 12
_MOST_EVENT_COLUMNS = 5
_LABEL_KEYS = frozenset(name for names in v.LABEL_NAMES.values() for name in names)

Scored = tuple[float, ArmColumns]


def propose(names: Sequence[str], sample: Sequence[Row]) -> Options:
    layout, columns = Layout(names), describe_columns(names, sample)
    if plain := unusual_topics(columns):
        columns = describe_columns(names, sample, plain)
    counts = [column for column in columns if _could_count(column)]
    if not any(column.is_spread or column.measure == "events" for column in columns):
        # A form that was made for means can be filled in with events.
        counts += [c for c in columns if "mean" in c.plain_words and c.holds_counts]
    if len(counts) < 4:  # Then even what sounds like no count may be one.
        counts += [c for c in columns if c not in counts and _could_count(c, whatever_name=True)]
    counts = sorted(counts, key=lambda column: not column.measure)[:_MOST_COLUMNS]
    continuous = any(column.is_spread for column in columns)
    if continuous and not any(column.measure in ("events", "") for column in counts):
        return []
    arms = sorted(_arms(counts, columns), reverse=True)[:_MOST_PAIRS]
    return [*_long(layout, columns, arms), *_wide(layout, columns, arms)]


def _could_count(column: Column, *, whatever_name: bool = False) -> bool:
    if column.holds_fractions:
        return column.measure != "other"
    is_other = column.measure == "other" and not column.plain_words & (v.EVENTS | v.OUTCOMES)
    if (is_other and not whatever_name) or column.measure == "percent" or column.key in _LABEL_KEYS:
        return False
    numbers = [number for number in column.numbers if number is not None]
    is_year = all(1900 < number < 2100 for number in numbers) and not column.measure
    is_serial = len(numbers) > 3 and numbers == list(range(1, len(numbers) + 1))
    return (column.holds_counts or column.measure == "time") and not is_year and not is_serial


def _arms(counts: list[Column], columns: Sequence[Column]) -> Iterator[Scored]:
    for column in counts:
        if column.holds_fractions:
            yield 5, ArmColumns(column.index, None)
    sized = [column.topic for column in counts if column.measure == "n" and column.topic]
    for events, size in permutations([c for c in counts if not c.holds_fractions], 2):
        if _are_ratings(events, size) or _is_contradicted(events, size, sized):
            continue
        score = _likeness(events.key, size.key) + 1 / abs(events.index - size.index)
        score += (events.measure == "events") + (size.measure in ("n", "nonevents", "time"))
        score -= 2 * (events.measure in ("n", "nonevents", "time")) + (size.measure == "events")
        score += 0.1 * (events.index < size.index)
        score += 0.5 * (len(size.key) > 1 and events.key[:-1] == size.key)
        within = events.is_within(size)
        if within and len(counts) <= _MOST_SUMMED:  # A third column may hold the non-events.
            score += 1.5 * any(arithmetic.sum_of([events, rest], [size]) for rest in counts)
        if size.measure == "time":
            yield score, ArmColumns(events.index, size.index, "time")
        elif within and (size.measure != "nonevents" or size.plain_words & v.SIZE):
            yield (
                score + (0 if size.measure == "events" else 0.5),
                ArmColumns(events.index, size.index),
            )
        # As `n12`, or `ne1` for no event.
        is_cell = re.fullmatch(r"n(\d\d|e\d)", size.key)
        if (
            is_cell
            or size.measure not in ("n", "time")
            or (events.measure == "events" and not within)
        ):
            summed = score > 1 and arithmetic.sum_of([events, size], columns) is not None
            is_rarer = sum(a - b for a, b in events.rows_with(size)) < 0
            yield score + summed + 0.3 * is_rarer, ArmColumns(events.index, size.index, "nonevents")


def _is_contradicted(events: Column, size: Column, sized: list[frozenset[str]]) -> bool:
    """Whether the names state that these are of different arms, or that the events are a size."""
    # N of revisions counts events, and `no_treated` may be the number treated.
    is_size = events.measure in ("n", "time") and events.evidence == Evidence.STATED
    sides = {side_of(events.topic - v.OUTCOMES), side_of(size.topic)}
    is_number = not size.measure and any(word.startswith("no ") for word in size.topic)
    is_anothers = size.topic in sized and not size.topic & events.topic
    return (
        (is_size and "n" not in events.plain_words)
        or (sides == set(SIDES) and not is_number)
        or (is_anothers and any(topic < events.topic for topic in sized))
    )


def _are_ratings(first: Column, second: Column) -> bool:
    """As for risk of bias. No review has so few patients in every study."""
    rows = first.rows_with(second)
    return len(rows) > 4 and max(map(sum, rows)) < 10 and second.measure != "time"


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first[:40], second[:40]).ratio() if first and second else 0


def _wide(layout: Layout, columns: Sequence[Column], arms: list[Scored]) -> Options:
    readings: list[tuple[float, ArmColumns, ArmColumns]] = []
    for (one, first), (other, second) in combinations(arms, 2):
        if first.kind == second.kind and set(first.counts).isdisjoint(second.counts):
            pairs = zip(first.counts, second.counts, strict=False)
            gaps = [(b - a, _likeness(columns[a].key, columns[b].key)) for a, b in pairs]
            parallel = len({gap for gap, _ in gaps}) == 1
            score = one + other + parallel + sum(likeness for _, likeness in gaps) / 2
            keys = (columns[index].key for index in (*first.counts, *second.counts))
            score += first.size is not None and second.size is not None and _differ_alike(*keys)
            score += 2 * _balance(columns[first.counts[-1]], columns[second.counts[-1]])
            readings.append((score, min(first, second), max(first, second)))
    readings.sort(reverse=True)
    # The best of each kind first, since the numbers seldom tell a size from non-events.
    best: dict[SizeKind, tuple[float, ArmColumns, ArmColumns]] = {}
    for reading in readings:
        best.setdefault(reading[1].kind, reading)
    options: Options = []
    for score, first, second in dict.fromkeys([*best.values(), *readings[:4]]):
        order = order_of(*(columns[arm.events].topic for arm in (first, second)), in_header=True)
        both = layout.both_ways(first, second)
        if score > readings[0][0] - (2 if (score, first, second) in best.values() else 1):
            is_known = order and order.evidence > Evidence.GUESS
            options += [both[not order.answer]] if order and is_known else both
    return options


def _differ_alike(events: str, size: str, other_events: str, other_size: str) -> bool:
    """Whether the same change leads from one arm's names to the other's."""

    def change(first: str, second: str) -> tuple[str, str]:
        while first and first[:1] == second[:1]:
            first, second = first[1:], second[1:]
        while first and first[-1:] == second[-1:]:
            first, second = first[:-1], second[:-1]
        return first, second

    return change(events, other_events) == change(size, other_size)


def _balance(first: Column, second: Column) -> float:
    """Near 1 for the sizes of two arms, which are alike."""
    ratios = [min(row) / max(row) for row in first.rows_with(second) if max(row) > 0]
    return sum(ratios) / len(ratios) if ratios else 0


def _is_code(column: Column) -> bool:
    # In a regression, x is the arm.
    is_free = not column.measure or column.key == "x"
    return is_free and set(column.values) in ({"0", "1"}, {"1", "2"})


def _recodes(column: Column, other: Column) -> bool:
    """As `arm_id` does `arm`."""
    pairs = set(zip(column.cells, other.cells, strict=True))
    return len(pairs) == len(set(column.cells)) == len(set(other.cells))


def _likeliest(arms: list[ArmColumns], columns: Sequence[Column]) -> list[ArmColumns]:
    """Where the size is plain, only the events are in doubt, and each candidate is offered."""
    if arms and columns[arms[0].counts[-1]].measure == "n":
        alike = [arm for arm in arms if (arm.size, arm.kind) == (arms[0].size, arms[0].kind)]
        if len(alike) > 1:
            return alike
    return arms[:2]


def _long(layout: Layout, columns: Sequence[Column], arms: list[Scored]) -> Options:
    study = study_column(columns) or next((c for c in columns if c.key in PLACES), columns[0])
    labels = [text for text in study.cells if text]
    if 2 * len(set(labels)) > len(study.cells) + 1:
        return []

    def tells_rows_apart(column: Column) -> int:
        return len(set(zip(study.cells, column.cells, strict=True)))

    names = [
        column
        for column in columns
        if column is not study
        and (
            column.is_text
            or is_named_as_arms(column)
            or column.plain_words & v.DOSE
            or _is_code(column)
        )
        if tells_rows_apart(column) > len(set(labels))
    ]
    names.sort(
        key=lambda c: (not holds_a_control(c), not is_named_as_arms(c), -tells_rows_apart(c))
    )
    recoded = {column.index for column in names[1:] if _recodes(column, names[0])}
    names = [column for column in names if column.index not in recoded]
    options = []
    for column, most in zip(names, (_MOST_EVENT_COLUMNS, 1), strict=False):
        taken = {study.index, column.index} | {i for i in recoded if is_named_as_arms(columns[i])}
        free = [arm for _, arm in arms if taken.isdisjoint(arm.counts)]
        for arm in _likeliest(free, columns)[:most]:
            option = layout.option(arm._replace(names=column.index))
            option["columns"]["study"] = layout.name(study.index)
            options.append(option)
    is_likely = names and (
        holds_a_control(names[0])
        or is_named_as_arms(names[0])
        or (_is_code(names[0]) and tells_rows_apart(names[0]) == len(labels))
    )
    return options if is_likely or len({i for _, arm in arms for i in arm.counts}) < 4 else []
