"""What each column counts, from its name and those of its neighbours."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.sides import is_side_word, side_of
from xrrmeta._reading.sheets.naming.words import header_words, words

_EVENT_LETTERS = "rxdkey"  # The likeliest first.
_STATISTIC_LETTERS = frozenset("msvwyz")


def describe_columns(names: Sequence[str], sample: Sequence[Row]) -> list[Column]:
    columns = [Column(i, names[i], sample, alias) for i, alias in enumerate(_numbered(names))]
    counts = [column for column in columns if column.name and column.could_be_counts]
    for column, own in zip(counts, header_words([c.alias for c in counts]), strict=True):
        column.words = own
    _read_cases_as_an_arm(counts)
    for column in counts:
        column.measure, column.topic = meaning(column.words)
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
    _read_letters(counts, continuous)
    _leave_y_and_n_open(counts)
    _settle_open_measures(counts)
    if not continuous:
        _infer_from_shorter_names(counts)
    return columns


def _is_a_share_of_patients(column: Column) -> bool:
    """As `stroke`, where it holds the proportion who had one before."""
    numbers = [number for number in column.numbers if number]
    is_outcome = column.measure == "events" and not column.plain_words & v.EVENTS
    return is_outcome and 2 * sum(0 < number < 1 for number in numbers) > len(numbers)


def _numbered(names: Sequence[str]) -> list[str]:
    """`events, n, events, n` are two arms, also where pandas or R has made it `events.1`."""
    known = set(names)
    stems = [s if (s := re.sub(r"\.1$|\.2$", "", name)) in known else name for name in names]
    times, seen = Counter(filter(None, stems)), Counter[str]()
    repeated = [meaning(words(stem)).measure for stem, count in times.items() if count > 1]
    if len(repeated) < 2 or (set(repeated) <= {"other", ""} and "other" in repeated):
        return list(names)
    aliases = []
    for stem in stems:
        seen[stem] += 1
        aliases.append(f"{stem} group {seen[stem]}" if times[stem] > 1 else stem)
    return aliases


def _read_cases_as_an_arm(columns: list[Column]) -> None:
    """Cases are events, unless they stand where other names have the controls."""
    folded = [{word.casefold() for word in column.words} for column in columns]
    controls = [name for name in folded if name & v.CONTROL]
    if controls and not any(name & v.CASES for name in controls):
        for column, name in zip(columns, folded, strict=True):
            if name & v.CASES and any(name - v.CASES == own - v.CONTROL for own in controls):
                column.words = tuple(
                    "treated" if word.casefold() in v.CASES else word for word in column.words
                )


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


def _infer_from_shorter_names(columns: list[Column]) -> None:
    """As `ulcer_trt` beside `n_trt`, or beside `trt`."""
    unknown = [c for c in columns if not c.measure and c.topic and c.holds_counts]
    unknown = [c for c in unknown if not c.topic & _STATISTIC_LETTERS and not _is_genotype(c)]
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
    for column in unknown:
        if not column.measure and "t" not in column.topic - {w for s in sizes for w in s.topic}:
            fitting = (size for size in sizes if size.topic <= column.topic)
            if any(map(column.is_within, fitting)):
                column.measure, column.inferred = "events", True
