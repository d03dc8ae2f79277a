"""What each column counts: what its name states, and then what its neighbours suggest."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xrrmeta._reading.cells.grid import Row
from xrrmeta._reading.sheets.columns import second_senses
from xrrmeta._reading.sheets.columns.arithmetic import is_effect
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.repeated_names import aliases
from xrrmeta._reading.sheets.evidence import Clue, Evidence, weigh
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import Measure, meaning
from xrrmeta._reading.sheets.naming.sides import is_side_word, side_of
from xrrmeta._reading.sheets.naming.words import header_words

_EVENT_LETTERS = "rxdkey"  # The likeliest first.
_STATISTIC_LETTERS = frozenset("mvwyz")
_SIZES = ("n", "open", "time")
_LARGEST_CODE = 50


class Claim(NamedTuple):
    column: Column
    measure: Measure
    topic: frozenset[str]
    evidence: Evidence = Evidence.GUESS


def describe_columns(
    names: Sequence[str], sample: Sequence[Row], plain: frozenset[str] = frozenset()
) -> list[Column]:
    """Describe each column. The `plain` words name an arm or an outcome, whatever else they mean.

    Every rule sees the same columns, and only the strongest claims are granted before all are
    asked again. So the order of the rules does not matter, and a column in dispute is not read.
    """
    columns = [Column(i, names[i], sample, alias) for i, alias in enumerate(aliases(names))]
    counts = [column for column in columns if column.name and column.could_be_counts]
    _read_words(counts, plain)
    heard: set[Claim] = set()
    while claims := {claim for rule in RULES for claim in rule(counts)} - heard:
        strongest = max(claim.evidence for claim in claims)
        clues = defaultdict(list)
        for claim in (claim for claim in claims if claim.evidence == strongest):
            clues[claim.column].append(Clue((claim.measure, claim.topic), strongest))
            heard.add(claim)
        for column, rivals in clues.items():
            granted = weigh(rivals)
            column.measure, column.topic = granted.answer if granted else ("other", frozenset())
            column.evidence = min(column.evidence, strongest)
    return columns


def _read_words(columns: list[Column], plain: frozenset[str]) -> None:
    for column, words in zip(columns, header_words([c.alias for c in columns]), strict=True):
        column.words = words
    second_senses.reword(columns)
    for column in columns:
        letter = second_senses.arm_letter(column, columns)
        column.measure, column.topic = meaning(column.words, plain | letter)
        if column.measure == "other":
            continue
        if column.holds_fractions:
            column.measure = "events"
        elif "%" in column.name:  # A percentage, unless it is written "12 (3.4)".
            is_count = column.measure != "n" and any("(" in text for text in column.values)
            column.measure = "events" if is_count else "percent"
        elif column.measure == "events" and not column.plain_words & v.EVENTS:
            # As `stroke`, where it holds the proportion who had one before.
            shares = [0 < number < 1 for number in column.numbers if number]
            column.measure = "other" if 2 * sum(shares) > len(shares) else "events"
    # Beside whole counts, decimals are events only by a plain word, which `logRR_ae` is not.
    events = [column for column in columns if column.measure == "events"]
    for column in events if any(c.holds_counts for c in events) else ():
        is_named = column.plain_words & (v.EVENTS | v.OUTCOMES) and not is_effect(column)
        if not (is_named or column.holds_counts or column.holds_fractions or column.is_text):
            column.measure = "other" if column.values else column.measure


def _topics(columns: list[Column], *measures: str) -> set[frozenset[str]]:
    return {column.topic for column in columns if column.measure in measures}


def _negated_outcomes(columns: list[Column]) -> Iterator[Claim]:
    """Read `int_clot` and `int_no_clot`."""
    unknown = {column.topic: column for column in columns if not column.measure}
    in_arms = {word for column in columns if column.measure for word in column.topic}
    for topic, column in unknown.items():
        for word in topic - in_arms if len(topic) > 1 else ():
            present = word.removeprefix("no ")
            twin = unknown.get(topic - {word} | {present})
            if twin and twin is not column and present not in v.TREATED:
                yield Claim(twin, "events", twin.topic, Evidence.STATED)
                yield Claim(column, "nonevents", twin.topic, Evidence.STATED)


def _event_letters(columns: list[Column]) -> Iterator[Claim]:
    """Read `r_t`, `d_ctrl`, `x1` or a bare `k`, where no word names that arm's events."""
    taken, sized, unknown = (_topics(columns, *kinds) for kinds in (["events"], _SIZES, [""]))
    letters = _EVENT_LETTERS[: -1 if any(column.is_spread for column in columns) else None]
    for letter, column in ((it, c) for it in letters for c in columns if it in c.topic):
        rest = column.topic - {letter}
        # Beside `ulcer.c`, the e of `ulcer.e` is the arm. Beside `death_n` alone, it is not.
        is_arm = letter == "e" and "c" not in rest and rest | {"c"} in unknown
        is_own = rest <= v.OUTCOMES and rest in sized and not any(letter in it for it in sized)
        is_free = not column.measure or (column.measure == "events" and rest and is_own)
        # So short that one slip hides its counts. The slip is reported later.
        is_sparse = 0 < sum(map(str.isdecimal, column.values)) == len(column.values) - 1
        has_counts = column.holds_counts or is_sparse or not column.values
        if is_free and has_counts and not is_arm and rest not in taken and (rest or rest in sized):
            taken.add(rest)
            noes = [c for c in columns if "Y" in column.words and "N" in c.words]
            if noes := [c for c in noes if c.topic - {"y"} == rest]:  # Perhaps yes and no.
                yield Claim(noes[0], "", column.topic, Evidence.STATED)
            else:
                yield Claim(column, "events", rest, Evidence.CONVENTION)


def _open_words(columns: list[Column]) -> Iterator[Claim]:
    """Read n and no by what else their arm has, once its letters have been read."""
    waiting = {claim.topic for rule in (_event_letters, _letter_t) for claim in rule(columns)}
    sized = _topics(columns, "n", "open")
    for topic in _topics(columns, "open", "no", "n") - waiting:
        group = [column for column in columns if column.topic == topic]
        events = [column for column in group if column.measure == "events"]
        has_no = any(column.measure in ("no", "nonevents") for column in group)
        for column in group:
            if column.measure == "no" and events:
                measure: Measure = "other" if _is_a_serial_number(column, events) else "nonevents"
                yield Claim(column, measure, topic, Evidence.CONVENTION)
            elif column.measure == "no":
                yield Claim(column, "open", topic)
            elif not has_no and _is_beside_yes(column, events, columns):
                yield Claim(column, "nonevents", topic)
            elif column.measure == "open" and events:
                yield Claim(column, "n", topic, Evidence.CONVENTION)
            elif column.measure == "open" and not any(c.measure == "no" for c in group):
                yield _events_or_size(column, group, [it for it in sized if it < topic])


def _is_a_serial_number(column: Column, events: list[Column]) -> bool:
    """Tell `No.` or `Arm no`, ahead of the counts and with no yes beside it."""
    is_first = all(column.index < c.index and not c.plain_words & v.YES for c in events)
    return is_first and column.plain_words - {"no"} <= v.GROUP


def _is_beside_yes(column: Column, events: list[Column], columns: list[Column]) -> bool:
    """Tell an n that stands where another arm has "no"."""
    is_n = column.measure in ("n", "open") and "n" in column.plain_words
    is_beside = is_n and [c.plain_words - column.plain_words for c in events] == [{"yes"}]
    return is_beside and any(meaning(other.words).measure == "no" for other in columns)


def _events_or_size(column: Column, group: list[Column], wider: list[frozenset[str]]) -> Claim:
    """Read an n whose arm has no other events. `wider` are the sizes that it could be part of."""
    undecided = [other for other in group if other.measure == "open"]
    small = [c for c in undecided if "n" in c.words or not v.SIZE & c.plain_words]
    names_outcome = wider and column.topic & v.OUTCOMES
    if any(other.measure == "n" for other in group):
        is_events = True
    elif len(undecided) > 1:
        is_events = small == [column]
    elif any(wider) and not names_outcome:
        return Claim(column, "events", column.topic)
    else:
        is_events = bool(names_outcome)
    return Claim(column, "events" if is_events else "n", column.topic, Evidence.CONVENTION)


def _letter_t(columns: list[Column]) -> Iterator[Claim]:
    """Read t as a total or a time. It is more often a treatment's code, or the treated arm."""
    lettered = [c for c in columns if not c.measure and c.topic > {"t"} and c.values]
    numbers = [number for c in lettered for number in c.numbers if number is not None]
    are_codes = len(set(numbers)) <= 0.7 * len(numbers) or 0 in numbers
    are_codes = are_codes or all(n % 1 == 0 and n <= _LARGEST_CODE for n in numbers)
    for column in lettered:
        rest = column.topic - {"t"}
        group = {other.measure: other for other in columns if other.topic == rest and other.measure}
        is_time = not column.holds_counts if len(group) == 1 else not are_codes
        if "events" in group and is_time and not column.is_text:
            yield Claim(column, "time", rest)
        elif list(group) in (["events"], ["open"]) and next(iter(group.values())).is_within(column):
            yield Claim(column, "n", rest)


def _years(columns: list[Column]) -> Iterator[Claim]:
    """Read `years1`, or BUGS's `E1` beside `r1`, as a time where no column is a size."""
    names = {frozenset(map(str.casefold, column.words)) for column in columns}
    for column in () if _topics(columns, *_SIZES) else columns:
        rest = column.topic - {"years", "yrs", "exposure"}
        if "E" in column.words and column.topic - {"e"} | {"r"} in names:
            rest -= {"e"}
        if not column.measure and rest != column.topic and (rest or "E" in column.words):
            yield Claim(column, "time", rest)


def _counts_within_sizes(columns: list[Column]) -> Iterator[Claim]:
    """Read `ulcer_trt` as events beside `n_trt`, and then `trt` as a size beside `ulcer_trt`."""
    unknown = [c for c in columns if not c.measure and c.topic and c.holds_counts]
    sizes = [column for column in columns if column.measure == "n" and column.topic]
    if means := [{w.casefold() for w in column.words} for column in columns if column.is_spread]:
        # Among means, a count has a size that names its outcome, as `falls_e` has `n_falls_e`.
        for column in (c for c in unknown if len(c.topic) > 1 and "".join(c.values).isdecimal()):
            fits = any(size.topic == column.topic and column.is_within(size) for size in sizes)
            if fits and not any(column.topic <= words for words in means):
                yield Claim(column, "events", column.topic)
        return
    # Beside a mean, s is its spread. The letters of `case_AG` or `control_C/T` are a genotype.
    statistics = _STATISTIC_LETTERS | {"s" for column in columns if "m" in column.topic}
    statistics |= {"t"} - {word for size in sizes for word in size.topic}
    events = [column for column in columns if column.measure == "events"]
    for column in (c for c in unknown if not re.search(r"[\W_]([ACGT]{2}|[A-Z]/[A-Z])$", c.name)):
        topic = column.topic
        if fitting := [size for size in sizes if size.topic <= topic]:
            if not topic & statistics and any(map(column.is_within, fitting)):
                yield Claim(column, "events", topic)
            continue
        # With more in its name, as `control_GG` has, it counts only some of the arm.
        parts = [*events, *unknown] if side_of(topic) and all(map(is_side_word, topic)) else []
        if len(sizes) == 1 and sizes[0].is_guess:  # Then `aspirin` is like `placebo`.
            parts += [c for c in events if c.topic - v.OUTCOMES == topic]
        if any(topic <= c.topic and c.holds_counts and c.is_within(column) for c in parts):
            yield Claim(column, "n", topic)


def _arm_beside_a_control(columns: list[Column]) -> Iterator[Claim]:
    """Give bare `events, n` to the treated arm, if they cannot be both arms' together."""
    ranked = sorted(columns, key=lambda column: len(column.topic))
    pairs = [[c for c in ranked if c.measure == measure] for measure in ("events", "n")]
    if all(len(pair) == 2 for pair in pairs):
        (events, other_events), (size, other_size) = pairs
        other = other_size.topic
        is_control = other <= other_events.topic and side_of(other) == "control"
        rows = events.rows_with(size, other_events, other_size)
        is_one_arm = sum(a < c or n <= m for a, n, c, m in rows) > len(rows) // 10
        if is_control and is_one_arm and not size.topic and events.topic <= v.OUTCOMES:
            yield from (Claim(c, c.measure, c.topic | {"treated"}) for c in (events, size))


RULES = [
    *(_negated_outcomes, _event_letters, _open_words, _letter_t, _years),
    *(_counts_within_sizes, _arm_beside_a_control),
]
