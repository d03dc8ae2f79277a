"""Sheets with one row a study: which counts are one arm's, and which arms one outcome's."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.columns import arithmetic, arm_order
from xrrmeta._reading.sheets.columns.arm_names import coded_arms, holds_a_control, with_name_columns
from xrrmeta._reading.sheets.columns.arm_order import put_in_order
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.columns.long import names_one_arm_a_row
from xrrmeta._reading.sheets.columns.sizes import SizeFinder
from xrrmeta._reading.sheets.evidence import Clue, Evidence, weigh
from xrrmeta._reading.sheets.layout import ArmColumns, Block, Unsettled
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import outcome_word
from xrrmeta._reading.sheets.naming.sides import order_of, side_of
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._settings.reading import ReadSettings

Topic = frozenset[str]

_POOLED = frozenset({"meta", "pooled", "overall", "sum", "cumulative", "cum", "expected"})
# In names of two letters: the treated arm's and the control's.
_ARM_LETTERS = ("tc", "ec", "ic", "tp", "ap", "dp", "vp", "vc", "mc")
_MOST_EVENT_COLUMNS = 400
_SIDE_KEYS = [frozenset({side}) for side in SIDES]


class Counted(NamedTuple):
    arm: ArmColumns
    key: Topic  # The words that tell it from the other arms.


def _are_numbered(arms: Sequence[Counted]) -> bool:
    shared = frozenset.intersection(*(arm.key for arm in arms))
    return all(re.fullmatch(r"g?\d+g?", "".join(sorted(arm.key - shared))) for arm in arms)


class WideFinder:
    def __init__(self, sizes: SizeFinder, settings: ReadSettings) -> None:
        self.sizes = sizes
        self.layout = sizes.layout
        self.columns = sizes.columns
        self.settings = settings
        self.outcomes: list[list[Counted]] = []

    def conventions(self) -> list[tuple[ArmColumns, ArmColumns]]:
        keys = [column.key for column in self.columns]
        found = []
        for kind, (names, its_kind) in product(self.sizes.kinds, v.CONVENTIONS):
            if its_kind == kind and set(names.split()) <= set(keys):
                a, b, c, d = places = [keys.index(key) for key in names.split()]
                for name in (self.columns[i].name for i in places if keys.count(keys[i]) > 1):
                    raise Unsettled(f"Several columns are named {quote(name)}.")
                found.append((ArmColumns(a, b, kind), ArmColumns(c, d, kind)))
        return found

    def find(self) -> bool:
        """Fills in the layout's blocks, if the names show two arms or more."""
        if self._use_convention():
            return True
        found = self.sized_events()
        # Where no count is named for an arm and the rows are, these are the outcomes of one arm.
        topics = [self.columns[arm.events].topic - v.OUTCOMES for arm in found]
        are_arms = any(side_of(topic) or any(map(str.isdecimal, topic)) for topic in topics)
        if found and not are_arms and names_one_arm_a_row(self.columns):
            return False
        outcomes = self._with_and_without(found) or self._by_outcome(found)
        # Beside arms with names, numbered ones are a copy made for some program.
        named = {stem: arms for stem, arms in outcomes.items() if not _are_numbered(arms)}
        outcomes = named or outcomes or self._two_letter_names()
        # Beside arms with a control, other pairs of counts divide the patients in another way.
        controlled = {
            key: it for key, it in outcomes.items() if "control" in (side_of(a.key) for a in it)
        }
        outcomes = controlled or outcomes
        self.outcomes = list(outcomes.values())
        self.layout.sided = all(len(arms) <= 2 for arms in self.outcomes)
        for stem, arms in outcomes.items():
            name = self._words_of(arms[0].arm.events, stem) if len(outcomes) > 1 else ""
            self.layout.blocks.append(Block(self._ordered(arms), name))
        return bool(outcomes)

    def _use_convention(self) -> bool:
        found = self.conventions()
        if not found or any(c.measure == "events" and c.topic == {"3"} for c in self.columns):
            return False
        has_times = any(column.measure == "time" and column.topic for column in self.columns)
        if self.settings.person_time and found[0][0].kind != "time" and has_times:
            return False
        for pair in found:
            self._refuse_transposed(pair)
        for index in (index for arm in found[0] for index in arm.counts):
            self.columns[index].evidence = Evidence.CONVENTION
        arms = self.sizes.checked(found[0])
        named = with_name_columns(arms, _SIDE_KEYS, self.columns)
        # Numbered names mean a network, in which arm 1 is as often the placebo.
        numbered = named[0].names is not None and "1" in self.columns[named[0].names].plain_words
        if numbered and self._names_say_more(named):
            self.layout.sided = False
        else:
            stated = order_of(*(self.columns[arm.events].topic for arm in arms), in_header=True)
            usual = Clue(True, Evidence.CONVENTION, "by its name")
            put_in_order(self.layout, self.columns, arms, weigh(filter(None, [stated, usual])))
        self.layout.blocks.append(Block(named))
        return True

    def _names_say_more(self, arms: Sequence[ArmColumns]) -> bool:
        """Unless each column of names always has the same one, and they say nothing."""
        names = [{*self.columns[arm.names or 0].values} for arm in arms]
        if any(len(name) != 1 or "".join(name).isdecimal() for name in names):
            return True
        return order_of(*(frozenset(folded("".join(name))) for name in names)) is not None

    def _refuse_transposed(self, arms: Sequence[ArmColumns]) -> None:
        if any(arm.kind != "nonevents" for arm in arms):
            return
        a, b, c, d = (self.columns[index] for arm in arms for index in arm.counts)
        sums = [arithmetic.sum_of(pair, self.sizes.sizes) for pair in ((a, b), (a, c), (b, d))]
        if sums[1] and sums[2] and not sums[0]:
            across = arms[0]._replace(size=c.index), arms[1]._replace(events=b.index)
            raise Unsettled(
                f"{sums[1].name!r} is the sum of {a.name!r} and {c.name!r}, which are usually "
                "the events of different arms.",
                [self.layout.option(*across), self.layout.option(*arms)],
            )

    def sized_events(self) -> list[ArmColumns]:
        events = [c for c in self.columns if c.measure == "events" and c.topic]
        events = [c for c in events[:_MOST_EVENT_COLUMNS] if not c.topic & _POOLED] or events[:2]
        if len(events) > 2:
            events = [c for c in events if not arithmetic.is_pooled(c, events)] or events
        # Beside plain "events", a count that we do not know describes the patients.
        plain = [c for c in events if not c.is_guess and not c.topic & v.OUTCOMES]
        if sum(self.sizes.has_size(column) for column in plain) > 1:
            events = [column for column in events if not column.is_guess]
        events = [c for c in events if not (c.is_guess and c.topic & v.TRAITS)] or events
        if sum(not column.holds_fractions for column in events) > 1:
            events = [column for column in events if not column.holds_fractions]
        return [arm for arm in map(self.sizes.arm_of, events) if arm]

    def _with_and_without(self, arms: list[ArmColumns]) -> dict[Topic, list[Counted]]:
        """Several exposures side by side divide the same patients, so they are no network."""
        by_topic = {self.columns[arm.events].topic: arm for arm in arms}
        found = {}
        for topic, arm in by_topic.items():
            for word in sorted(topic - v.TREATED):
                absent = topic - {word} | {f"no {word}"}
                if absent in by_topic:
                    found[topic] = [Counted(arm, topic), Counted(by_topic[absent], absent)]
        absences = {pair[1].key - topic for topic, pair in found.items()}
        return found if len(absences) > 1 else {}

    def _by_outcome(self, arms: list[ArmColumns]) -> dict[Topic, list[Counted]]:
        topics = [self.columns[arm.events].topic for arm in arms]
        stems = self._outcome_words(arms, topics)
        if len(arms) == 2 and not all(topic & v.OUTCOMES for topic in topics):
            groups = {frozenset[str](): [0, 1]}
            # An outcome that one arm alone has in all its names is part of "infection control".
            first, second = (self.columns[arm.counts[-1]].topic for arm in arms)
            stems -= first ^ second
        else:
            groups = {}
            for position, topic in enumerate(topics):
                groups.setdefault(topic & stems, []).append(position)
        found = {}
        for stem, positions in groups.items():
            counted = [Counted(arms[i], topics[i] - stems) for i in positions]
            # A numbered arm is no total, even if it is as large as the other two together.
            if len(counted) == 3 and not _are_numbered(counted):
                counted = [it for it in counted if not self._sums_others(it, counted)]
            cells = [index for it in counted for index in it.arm.counts]
            keys = {it.key for it in counted}
            if len(counted) > 1 and all(keys) and len(set(cells)) == len(cells):
                found[stem] = counted
            elif len(keys) < len(counted) and len(keys) > 1:
                names = " and ".join(quote(self.layout.names[it.arm.events]) for it in counted[:6])
                raise Unsettled(f"More than one column could hold the events of an arm: {names}.")
        return found

    def _sums_others(self, candidate: Counted, counted: list[Counted]) -> bool:
        """Whether this is no arm, but both arms together."""
        others = [other.arm.counts for other in counted if other is not candidate]
        trios = zip(candidate.arm.counts, *others, strict=False)
        tables = (Column.rows_with(*(self.columns[index] for index in trio)) for trio in trios)
        return all(arithmetic.mostly(rows, lambda whole, a, b: whole == a + b) for rows in tables)

    def _outcome_words(self, arms: list[ArmColumns], topics: list[Topic]) -> Topic:
        """The words that are not an arm's, since different arms have them."""
        marks = [side_of(topic - v.OUTCOMES) == "control" for topic in topics]
        if all(topic & {"t", "e", "i", "c"} for topic in topics):
            marks = ["c" in topic for topic in topics]
        times = Counter(word for topic in topics for word in topic)
        known = v.OUTCOMES.intersection(times)
        if any(marks) and not all(marks):
            sides: list[set[str]] = [set(), set()]
            for topic, is_control in zip(topics, marks, strict=True):
                sides[is_control] |= topic
            return known | ((sides[0] & sides[1]) - v.TREATED - v.CONTROL)
        if len(topics) < 3:
            return known
        sized = {word for arm in arms for word in self.columns[arm.counts[-1]].topic}
        numbered = all(sum(map(str.isdecimal, topic)) == 1 for topic in topics)
        shared = {word for word in times.keys() - sized if times[word] > 1}
        return known | shared | {word for word in times if numbered and not word.isdecimal()}

    def _two_letter_names(self) -> dict[Topic, list[Counted]]:
        """Read `qt, tt, qc, tc`, where one letter is the arm's, and n or t the size."""
        short = {c.key: c for c in self.columns if len(c.key) == 2 and c.holds_counts}
        found = []
        for step, letters, size in product((1, -1), _ARM_LETTERS, "nt"):
            for events in sorted({key[::step][0] for key in short} - {size, "m"}, reverse=True):
                keys = [(measure + arm)[::step] for arm in letters for measure in (events, size)]
                if not short.keys() >= set(keys):
                    continue
                a, b, c, d = (short[key] for key in keys)
                # An s is a spread, unless it adds up to the size as successes do with failures.
                adds_up = any(arithmetic.sum_of([a, rest], [b]) for rest in short.values())
                if a.is_within(b) and c.is_within(d) and (events != "s" or adds_up):
                    found.append((ArmColumns(a.index, b.index), ArmColumns(c.index, d.index)))
        found = [it for it in found if arithmetic.stating_effect(it, self.columns)] or found
        names = [repr(self.layout.name(arms[0].events)) for arms in found]
        if len(found) > 1 and found[0][0].size == found[1][0].size:
            cause = f"Either {names[0]} or {names[1]} could hold the events."
            raise Unsettled(cause, [self.layout.option(*arms) for arms in found])
        if len(found) != 1:
            return {}
        clue = Clue(True, Evidence.GUESS, "by its letters")
        arms = put_in_order(self.layout, self.columns, found[0], clue)
        self.columns[arms[0].events].evidence = Evidence.GUESS
        return {frozenset(): list(map(Counted, arms, _SIDE_KEYS))}

    def _words_of(self, index: int, topic: Topic) -> str:
        """Those words of a column's name that are in the topic, as written."""
        written = self.columns[index].words
        kept = [
            word
            for position, word in enumerate(written)
            if outcome_word(word.casefold()) in topic
            or any(f"no {other.casefold()}" in topic for other in written[position:][:2])
        ]
        return " ".join(kept) or " ".join(sorted(topic)) or "events"

    def _ordered(self, counted: list[Counted]) -> tuple[ArmColumns, ...]:
        shared = frozenset.intersection(*(it.key for it in counted))
        keys = [it.key - shared for it in counted]
        arms = [it.arm._replace(title=self._words_of(it.arm.events, it.key)) for it in counted]
        named = with_name_columns(arms, keys, self.columns)
        numbered = _are_numbered(counted)
        if len(arms) > 2 and numbered and named[0].names is None:
            options = list(map(self.layout.numbered_option, coded_arms(arms, keys, self.columns)))
            options += self.layout.both_ways(*arms[:2])
            raise Unsettled(f"It has {len(arms)} numbered arms, and no names for them.", options)
        is_pair = len(arms) == 2 and self.layout.sided
        whole_keys = [it.key for it in counted]
        clue = arm_order.by_names(arms, whole_keys, self.columns) if is_pair else None
        if not is_pair or (named[0].names is not None and not clue):  # Each row's names decide.
            if self.layout.blocks and self.layout.sided:
                raise Unsettled("Its outcomes do not all have the same arms.")
            self.layout.sided = False
            return self.sizes.checked(named)
        if named[0].names is None:
            clue = arm_order.by_setting(arms, self.settings) or clue
        events = [self.columns[arm.events] for arm in arms]
        every = [self.columns[outcome[0].arm.events] for outcome in self.outcomes]
        usual = arm_order.by_numbers(events, whole_keys, every) if numbered else None
        sided = put_in_order(self.layout, self.columns, named, clue, usual, is_alone=not every[1:])
        self._refuse_crossed_numbers(arms)
        if sided[0].names is None:
            sided = with_name_columns(sided, _SIDE_KEYS, self.columns)
        if sided[0].names is None and numbered:
            self._refuse_unplaced_names(sided)
        return self.sizes.checked(sided)

    def _refuse_unplaced_names(self, arms: Sequence[ArmColumns]) -> None:
        """Where a column names a placebo, the arms' numbers are no guide."""
        texts = [column for column in self.columns if column.is_text and column.values]
        for position, column in enumerate(texts):
            if holds_a_control(column) and side_of(column.plain_words) != "control":
                options = []
                for pair in (texts[position:][:2], texts[max(position - 1, 1) : position + 1]):
                    named = [a._replace(names=c.index) for a, c in zip(arms, pair, strict=False)]
                    options += [self.layout.numbered_option(named)] if len(named) == 2 else []
                raise Unsettled(
                    f"{quote(column.name)} names a control, and nothing says which arm that is.",
                    options + self.layout.both_ways(*arms),
                )

    def _refuse_crossed_numbers(self, arms: list[ArmColumns]) -> None:
        """Numbered sizes with named events, where the order of the columns speaks against it."""
        first, second = arms
        if first.size is None or second.size is None:
            return
        topics = [self.columns[index].topic for index in first.counts]
        mixed = self.columns[first.size].is_guess and not topics[0] & topics[1]
        if mixed and (first.events < second.events) != (first.size < second.size):
            crossed = first._replace(size=second.size), second._replace(size=first.size)
            options = self.layout.both_ways(first, second) + self.layout.both_ways(*crossed)
            raise Unsettled("The names do not say which size is which arm's.", options)
