"""The size that goes with a column of events."""

from collections.abc import Mapping, Sequence

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.sheets.columns import arithmetic
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.layout import SIZE_KINDS, ArmColumns, Layout, SizeKind, Unsettled
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import is_side_word, side_of

Roles = Mapping[str, int]

_SIDE_OF_NUMBER = {"1": "treated", "2": "control", "0": "control"}


def named_arm(roles: Roles, suffix: str, columns: Sequence[Column]) -> ArmColumns | None:
    """The arm, if the setting gives all its counts."""
    end = suffix and f"_{suffix}"
    events = roles.get("events" + end, roles.get(suffix))
    if events is None:
        return None
    names = roles.get("arm" + end)
    for kind in SIZE_KINDS:
        size = roles.get(kind + end)
        if size is not None and (size != events or not columns[events].holds_fractions):
            return ArmColumns(events, size, kind, names=names)
    whole = suffix in roles or columns[events].holds_fractions
    return ArmColumns(events, None, names=names) if whole else None


class SizeFinder:
    def __init__(self, layout: Layout, columns: Sequence[Column], person_time: bool) -> None:
        self.layout = layout
        self.columns = columns
        self.kinds: Sequence[SizeKind] = ("time", "n") if person_time else SIZE_KINDS
        self.sizes = [column for column in columns if column.measure in SIZE_KINDS]

    def arm_of(self, events: Column, *, bare: bool = False) -> ArmColumns | None:
        """A size's name may say less than the events', but nothing else.

        Only with one row an arm may it be `bare`, and name no arm.
        """
        if events.holds_fractions:
            return ArmColumns(events.index, None)
        for fits, evidence in _WAYS_TO_FIT:
            found = [size for size in self.sizes if (bare or size.topic) and size is not events]
            found = [size for size in found if fits(size.topic, events.topic)]
            if bare:
                found = [size for size in found if not self._is_for_another(size, events)] or found
            for kind in self.kinds:
                if of_kind := [size for size in found if size.measure == kind]:
                    size = self._best(events, of_kind)
                    size.evidence = min(size.evidence, evidence)
                    return self._with_nonevents(ArmColumns(events.index, size.index, kind), found)
        return None

    def _is_for_another(self, size: Column, events: Column) -> bool:
        """Whether a size is named after another column of counts, as `n_AllDeath` is."""
        return any(
            len(other.key) > 3 and other.key not in events.key and other.holds_counts
            for other in self.columns
            if other is not size and other.key in size.key and other.plain_words - v.SIZE
        )

    def has_size(self, events: Column) -> bool:
        sizes = [size.topic for size in self.sizes if size.topic and size is not events]
        fitting = (fits(size, events.topic) for fits, _ in _WAYS_TO_FIT for size in sizes)
        return events.holds_fractions or any(fitting)

    def _best(self, events: Column, sizes: list[Column]) -> Column:
        most = max(len(size.topic) for size in sizes)
        sizes = [size for size in sizes if len(size.topic) == most]
        sizes = [size for size in sizes if events.is_within(size)] or sizes
        if all(size.cells == sizes[0].cells for size in sizes):
            return min(sizes, key=lambda size: size.name)
        # Of events, non-events and their sum, the sum.
        totals = [arithmetic.sum_of([events, size], sizes) for size in sizes]
        sizes = [size for size in sizes if size in totals] or sizes
        if stated := self._percentage(events):
            sizes = [s for s in sizes if arithmetic.gives_percentage(events, [s], stated)] or sizes
        ranked = sorted(sizes, key=lambda size: (_rank(size), size.name))
        if len(ranked) > 1:
            names = [self.layout.name(size.index) for size in ranked]
            if _rank(ranked[0]) == _rank(ranked[1]):
                ranked[0].rivals = ranked[1:]
            self.layout.guesses.append(f"{names[0]!r} is read as the size, and not {names[1]!r}.")
        return ranked[0]

    def _with_nonevents(self, arm: ArmColumns, found: list[Column]) -> ArmColumns:
        """Where the events and non-events add up to another size, the sizes are mislabelled."""
        events = self.columns[arm.events]
        for other in found if arm.kind == "n" and arm.size is not None else ():
            total = other.measure == "nonevents" and arithmetic.sum_of([events, other], self.sizes)
            if total and total.cells != self.columns[arm.size or 0].cells:
                return arm._replace(size=other.index, kind="nonevents")
        return arm

    def _percentage(self, events: Column) -> Column | None:
        shares = (column for column in self.columns if column.measure == "percent")
        return next((share for share in shares if share.topic == events.topic), None)

    def checked(self, arms: Sequence[ArmColumns]) -> tuple[ArmColumns, ...]:
        """With each size read as the sheet's sums and percentages show, or a refusal."""
        arms = [self._by_own_arithmetic(arm) for arm in arms]
        if any(arm.kind == "nonevents" for arm in arms):  # Then both arms are counted alike.
            arms = [self._with(arm, self._nonevents(arm.events), "nonevents") for arm in arms]
        if len(arms) == 2 and all(arm.kind == "n" and arm.size is not None for arm in arms):
            cells = [self.columns[index] for arm in arms for index in arm.counts]
            as_nonevents = [arm._replace(kind="nonevents") for arm in arms]
            shown = arithmetic.sum_of(cells, self.columns)
            if not shown and not arithmetic.stating_effect(arms, self.columns):
                shown = arithmetic.stating_effect(as_nonevents, self.columns)
            if shown and not arithmetic.sum_of(cells[1::2], self.columns):
                arms = [self._as_nonevents(arm, shown) for arm in arms]
        for arm in arms:
            self._refuse_contradiction(arm, arms)
        return tuple(arms)

    def _by_own_arithmetic(self, arm: ArmColumns) -> ArmColumns:
        if arm.size is None or arm.kind == "time":
            return arm
        events, size = self.columns[arm.events], self.columns[arm.size]
        stated = self._percentage(events)
        as_size, as_nonevents = (
            bool(stated and arithmetic.gives_percentage(events, parts, stated))
            for parts in ([size], [events, size])
        )
        if arm.kind == "nonevents":
            return arm._replace(kind="n") if size.is_guess and as_size > as_nonevents else arm
        if stated and as_nonevents > as_size:
            return self._as_nonevents(arm, stated)
        # Another arm's count can equal the sum by chance.
        of_arm = [c for c in self.columns if not c.measure or c.topic <= events.topic]
        total = None if as_size else arithmetic.sum_of([events, size], of_arm)
        return self._as_nonevents(arm, total) if total else arm

    def _as_nonevents(self, arm: ArmColumns, shown: Column) -> ArmColumns:
        self.layout.guesses.append(
            f"{self.layout.name(arm.counts[1])!r} is read as the non-events and not the size, "
            f"since only then does {self.layout.name(shown.index)!r} follow."
        )
        return arm._replace(kind="nonevents")

    def _refuse_contradiction(self, arm: ArmColumns, arms: Sequence[ArmColumns]) -> None:
        if arm.size is None or arm.kind == "time":
            return
        events, size = self.columns[arm.events], self.columns[arm.size]
        pair = f"{self.layout.name(arm.events)!r} and {self.layout.name(arm.size)!r}"
        cause = ""
        other: list[ArmColumns] = []
        if size.rivals:
            names = f"{quote(size.name)} and {quote(size.rivals[0].name)}"
            cause = f"More than one column could hold the size: {names}."
            other = [self._with(it, self.columns[it.counts[-1]].rivals, "n") for it in arms]
        elif arm.kind == "n" and self._disagrees_with_nonevents(events, size):
            cause = f"The events and non-events do not add up to the size, for {pair}."
            other = [self._with(it, self._nonevents(it.events), "nonevents") for it in arms]
        elif arm.kind == "n" and self._is_too_small(events, size):
            cause = f"{quote(size.name)} cannot be the size: most rows have more events."
            other = [it._replace(kind="nonevents") for it in arms]
        elif arm.kind == "n" and (stated := self._percentage(events)):
            rows = stated.statistics_with(events, size)
            if arithmetic.mostly(rows, lambda p, a, n: n and _is_far(p, a / n), least=2):
                cause = f"The percentages in {stated.name!r} do not follow from {pair}."
        if cause:
            readings = [reading for reading in (arms, other) if 0 < len(reading) <= 2]
            raise Unsettled(cause, [self.layout.option(*reading) for reading in readings])

    def _is_too_small(self, events: Column, size: Column) -> bool:
        """As it is where n means no."""
        rows = events.rows_with(size)
        exceeded = sum(count > n for count, n in rows)
        is_n = size.plain_words & v.SIZE == {"n"}
        return is_n and "time" not in self.kinds[:1] and exceeded > max(len(rows) / 2, 1)

    def _with(self, arm: ArmColumns, sizes: Sequence[Column], kind: SizeKind) -> ArmColumns:
        return arm._replace(size=sizes[0].index, kind=kind) if sizes else arm

    def _nonevents(self, events: int) -> list[Column]:
        topic = self.columns[events].topic
        topics = (topic, topic - v.OUTCOMES)
        return [size for size in self.sizes if size.measure == "nonevents" and size.topic in topics]

    def _disagrees_with_nonevents(self, events: Column, size: Column) -> bool:
        for other in self._nonevents(events.index)[:1]:
            rows = events.rows_with(other, size)
            wrong = sum(abs(a + b - n) > 0.5 for a, b, n in rows)
            if 2 * wrong > len(rows):
                return True
            if wrong:
                self.layout.guesses.append(
                    f"{size.name!r} is right, though in {wrong} of {len(rows)} rows "
                    f"{events.name!r} and {other.name!r} do not add up to it."
                )
        return False


def _is_far(stated: float, risk: float) -> bool:
    return abs(stated - 100 * risk) > 1 + 20 * risk and abs(stated - risk) > 0.01 + 0.2 * risk


def _rank(size: Column) -> int:
    """Those who were analysed, before a plain total, before those who were randomised."""
    return bool(size.plain_words & v.ENTERED) - bool(size.plain_words & v.ANALYSED)


def _says_less(size: frozenset[str], events: frozenset[str]) -> bool:
    return size <= events and side_of(size) in (None, side_of(events - v.OUTCOMES) or side_of(size))


def _names_same_side(size: frozenset[str], events: frozenset[str]) -> bool:
    side = side_of(size)
    same = side and side in (side_of(events), side_of(events - v.OUTCOMES))
    return bool(same) and all(map(is_side_word, size - events))


def _abbreviates(size: frozenset[str], events: frozenset[str]) -> bool:
    def are_alike(*pair: str) -> bool:
        short, long = sorted(pair, key=len)
        return short == long or (len(short) > 2 and short.isalpha() and long.startswith(short))

    return bool(size) and all(any(are_alike(part, word) for word in events) for part in size)


def _numbers_same_side(size: frozenset[str], events: frozenset[str]) -> bool:
    """As `event.e` with `n1`."""
    sides = [side_of(topic) or _SIDE_OF_NUMBER.get("".join(topic)) for topic in (size, events)]
    return sides[0] is not None and sides[0] == sides[1] and side_of(size) != side_of(events)


def _is_left(size: frozenset[str], events: frozenset[str]) -> bool:
    """As `N treated` for `Aspirin events`."""
    is_drug = not side_of(events) and any(len(word) > 2 for word in events - v.OUTCOMES)
    return is_drug and side_of(size) == "treated" and all(map(is_side_word, size))


# The surest first.
_WAYS_TO_FIT = (
    *((_says_less, Evidence.STATED), (_names_same_side, Evidence.STATED)),
    *((_abbreviates, Evidence.CONVENTION), (_numbers_same_side, Evidence.GUESS)),
    (_is_left, Evidence.GUESS),
)
