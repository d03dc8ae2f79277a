"""What each column counts, from its name and those of its neighbours."""

import re
from collections import defaultdict
from collections.abc import Sequence

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.sheets.columns import second_senses
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.repeated_names import aliases
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.sides import is_side_word, side_of
from xrrmeta._reading.sheets.naming.words import header_words

_EVENT_LETTERS = "rxdkey"  # The likeliest first.
_STATISTIC_LETTERS = frozenset("mvwyz")


def describe_columns(
    names: Sequence[str], sample: Sequence[Row], plain: frozenset[str] = frozenset()
) -> list[Column]:
    """The `plain` words name an arm or an outcome here, whatever they mean elsewhere."""
    columns = [Column(i, names[i], sample, alias) for i, alias in enumerate(aliases(names))]
    counts = [column for column in columns if column.name and column.could_be_counts]
    for column, own in zip(counts, header_words([c.alias for c in counts]), strict=True):
        column.words = own
    second_senses.read_cases_as_an_arm(counts)
    second_senses.drop_sides_within_outcomes(counts)
    second_senses.read_units_as_sizes(counts)
    for column in counts:
        letter = second_senses.arm_letter(column, counts)
        column.measure, column.topic = meaning(column.words, plain | letter)
        if "%" in column.name and column.measure != "other":
            # A percentage, unless it is written "12 (3.4)".
            is_count = column.holds_fractions or any("(" in text for text in column.values)
            column.measure = "events" if is_count and column.measure != "n" else "percent"
        if column.measure != "other" and column.holds_fractions:
            column.measure = "events"
        elif _is_a_share_of_patients(column):
            column.measure = "other"
    continuous = any(column.is_spread for column in counts)
    _pair_unknown_outcomes_with_negations(counts)
    _read_years_as_time(counts)
    _read_letters(counts, continuous)
    _leave_y_and_n_open(counts)
    _settle_open_measures(counts)
    if continuous:
        _infer_from_own_sizes(counts)
    else:
        _infer_from_shorter_names(counts)
    _name_the_arm_beside_a_control(counts)
    return columns


def _is_a_share_of_patients(column: Column) -> bool:
    """As `stroke`, where it holds the proportion who had one before."""
    numbers = [number for number in column.numbers if number]
    is_outcome = column.measure == "events" and not column.plain_words & v.EVENTS
    return is_outcome and 2 * sum(0 < number < 1 for number in numbers) > len(numbers)


def _pair_unknown_outcomes_with_negations(columns: list[Column]) -> None:
    """As `int_clot` and `int_no_clot`."""
    unknown = {column.topic: column for column in columns if not column.measure}
    in_arms = {word for column in columns if column.measure for word in column.topic}
    for topic, column in unknown.items():
        for word in topic - in_arms if len(topic) > 1 else ():
            present = word.removeprefix("no ")
            twin = unknown.get(topic - {word} | {present})
            if twin and twin is not column and present not in v.TREATED:
                twin.measure, column.measure, column.topic = "events", "nonevents", twin.topic


def _read_years_as_time(columns: list[Column]) -> None:
    """As `years1`, or BUGS's `E1` beside `r1`, where no column is a size."""
    if any(column.measure in ("n", "open", "time") for column in columns):
        return
    topics = {column.topic for column in columns}
    for column in columns:
        rest = column.topic - {"years", "yrs", "exposure"}
        if "E" in column.words and column.topic - {"e"} | {"r"} in topics:
            rest -= {"e"}
        if not column.measure and rest != column.topic and (rest or "E" in column.words):
            column.measure, column.topic, column.inferred = "time", rest, True


def _name_the_arm_beside_a_control(columns: list[Column]) -> None:
    """Bare `events, n` beside the control's are the treated arm's, if they cannot be both arms'."""
    pairs = [[c for c in columns if c.measure == measure] for measure in ("events", "n")]
    if any(len(pair) != 2 for pair in pairs):
        return
    (events, other_events), (size, other_size) = (
        sorted(p, key=lambda c: len(c.topic)) for p in pairs
    )
    if (events.topic != size.topic and events.topic - v.OUTCOMES != size.topic) or size.topic:
        return
    if side_of(other_size.topic) != "control" or not other_size.topic <= other_events.topic:
        return
    rows = events.rows_with(size, other_events, other_size)
    if sum(a < c or n <= m for a, n, c, m in rows) > len(rows) // 10:
        for column in (events, size):
            column.topic, column.inferred = column.topic | {"treated"}, True


def _read_letters(columns: list[Column], continuous: bool) -> None:
    """As in `r_t`, `d_ctrl`, `x1` or a bare `k`, where no word names that arm's events."""
    have_events = {column.topic for column in columns if column.measure == "events"}
    sized = {column.topic for column in columns if column.measure in ("n", "open", "time")}
    unknown = {column.topic for column in columns if not column.measure}
    for letter in _EVENT_LETTERS[: -1 if continuous else None]:
        for column in columns:
            rest = column.topic - {letter}
            fits = letter in column.topic and (rest or rest in sized) and rest not in have_events
            # Beside `ulcer.c`, the e of `ulcer.e` is the arm.
            fits = fits and not (letter == "e" and "c" not in rest and rest | {"c"} in unknown)
            if not column.measure and fits and (column.holds_counts or _is_sparse(column)):
                column.measure, column.topic = "events", rest
                have_events.add(rest)
    _read_t_as_total(columns, have_events)


def _is_sparse(column: Column) -> bool:
    """Empty, or so short that one slip hides its counts. The slip is reported later."""
    whole = sum(map(str.isdecimal, column.values))
    return not column.values or 0 < whole == len(column.values) - 1


def _leave_y_and_n_open(columns: list[Column]) -> None:
    """In capitals they are as often yes and no as the events and the size."""
    answers = {column.topic: column for column in columns if "Y" in column.words}
    for column in columns:
        if "N" in column.words and (answer := answers.get(column.topic)):
            column.measure = answer.measure = ""
            column.topic, answer.topic = column.topic | {"y"}, answer.topic | {"y"}


def _read_t_as_total(columns: list[Column], have_events: set[frozenset[str]]) -> None:
    """It is more often a treatment's code, or the treated arm."""
    for column in columns:
        rest = column.topic - {"t"}
        if column.measure or "t" not in column.topic or not rest or not column.values:
            continue
        group = [other for other in columns if other.topic == rest and other.measure]
        alone = len(group) == 1 and group[0].measure in ("events", "open")
        if alone and not column.holds_counts and rest in have_events:
            column.measure, column.topic, column.inferred = "time", rest, True
        elif alone and group[0].is_within(column):
            column.measure, column.topic, column.inferred = "n", rest, True


def _settle_open_measures(columns: list[Column]) -> None:
    groups: dict[frozenset[str], list[Column]] = defaultdict(list)
    for column in columns:
        groups[column.topic].append(column)
    sized = [topic for topic, own in groups.items() if any(c.measure in ("n", "open") for c in own)]
    says_no = any(column.measure == "no" for column in columns)
    for topic, group in groups.items():
        events = [column for column in group if column.measure == "events"]
        has_no = any(column.measure in ("no", "nonevents") for column in group)
        for column in group:
            if column.measure == "no" and _is_a_serial_number(column, events):
                column.measure = "other"
            elif column.measure == "no" and events:
                column.measure = "nonevents"
            elif column.measure == "no":
                column.measure, column.inferred = "open", True
            elif _n_means_no(column, events, says_no and not has_no):
                column.measure, column.inferred = "nonevents", True
        undecided = [column for column in group if column.measure == "open"]
        if undecided and not events:
            _choose_events(group, undecided, [other for other in sized if other < topic])
        for column in undecided:
            column.measure = "n" if column.measure == "open" else column.measure


def _is_a_serial_number(column: Column, events: list[Column]) -> bool:
    """As `No.` or `Arm no`, ahead of the counts and with no yes beside it."""
    if not events or any(other.plain_words & v.YES for other in events):
        return False
    is_first = all(column.index < other.index for other in events)
    return is_first and column.plain_words - {"no"} <= v.GROUP


def _n_means_no(column: Column, events: list[Column], says_no: bool) -> bool:
    if column.measure not in ("n", "open") or "n" not in column.plain_words or len(events) != 1:
        return False
    return says_no and events[0].plain_words - column.plain_words == {"yes"}


def _choose_events(
    group: list[Column], undecided: list[Column], wider: list[frozenset[str]]
) -> None:
    """Among columns such as n, in a group that has no other events."""
    names_outcome = bool(undecided[0].topic & v.OUTCOMES)
    small = [c for c in undecided if "n" in c.words or not v.SIZE & c.plain_words]
    if any(column.measure == "n" for column in group):
        chosen = undecided
    elif len(undecided) > 1:
        chosen = small if len(small) == 1 else []
    else:
        chosen = undecided if any(wider) or (wider and names_outcome) else []
        undecided[0].inferred |= bool(chosen) and not names_outcome
    for column in chosen:
        column.measure = "events"


def _is_genotype(column: Column) -> bool:
    """As `case_AG` or `control_C/T`, whose letters are neither events nor arms."""
    return bool(re.search(r"[\W_]([ACGT]{2}|[A-Z]/[A-Z])$", column.name))


def _infer_from_own_sizes(columns: list[Column]) -> None:
    """Among means, a count has a size that names its outcome, as `falls_e` has `n_falls_e`."""
    measured = [{w.casefold() for w in column.words} for column in columns if column.is_spread]
    sizes = {c.topic: c for c in columns if c.measure == "n" and len(c.topic) > 1}
    for column in columns:
        size = sizes.get(column.topic)
        if size and not column.measure and not any(column.topic <= own for own in measured):
            is_whole = column.values and all(map(str.isdecimal, column.values))
            if is_whole and column.is_within(size):
                column.measure, column.inferred = "events", True


def _infer_from_shorter_names(columns: list[Column]) -> None:
    """As `ulcer_trt` beside `n_trt`, or beside `trt`."""
    unknown = [c for c in columns if not c.measure and c.topic and c.holds_counts]
    unknown = [c for c in unknown if not c.topic & _STATISTIC_LETTERS and not _is_genotype(c)]
    if any("m" in column.topic for column in columns):  # Beside a mean, s is its spread.
        unknown = [column for column in unknown if "s" not in column.topic]
    sizes = [column for column in columns if column.measure == "n" and column.topic]
    sized = {size.topic for size in sizes}
    for bare in unknown:
        # With more in its name, as `control_GG` has, it counts only some of the arm.
        is_arm = side_of(bare.topic) and all(map(is_side_word, bare.topic))
        if is_arm and not any(topic <= bare.topic for topic in sized):
            longer = (c for c in columns if c.measure in ("events", "") and bare.topic <= c.topic)
            if any(column.holds_counts and column.is_within(bare) for column in longer):
                bare.measure, bare.inferred = "n", True
                sizes.append(bare)
    _read_bare_arms_as_sizes(columns, sizes)
    for column in unknown:
        if not column.measure and "t" not in column.topic - {w for s in sizes for w in s.topic}:
            fitting = (size for size in sizes if size.topic <= column.topic)
            if any(map(column.is_within, fitting)):
                column.measure, column.inferred = "events", True


def _read_bare_arms_as_sizes(columns: list[Column], sizes: list[Column]) -> None:
    """As `aspirin` beside `aspirin_deaths`, where the control's size is named so too."""
    if len(sizes) != 1 or not sizes[0].inferred:
        return
    for events in (column for column in columns if column.measure == "events"):
        for bare in columns:
            is_its = not bare.measure and bare.topic and bare.topic == events.topic - v.OUTCOMES
            if is_its and bare.holds_counts and events.is_within(bare):
                bare.measure, bare.inferred = "n", True
