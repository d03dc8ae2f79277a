"""Which of a table's named arms are compared, and which of each two is the control."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import label_key, quote
from xrrmeta._reading.files.limits import MAX_COMPARISONS, refuse_above
from xrrmeta._reading.outcomes.arm_patterns import SIDES, chosen_side
from xrrmeta._reading.sheets.evidence import Evidence
from xrrmeta._reading.sheets.layout import Layout, Unsettled, choices_of_arms
from xrrmeta._reading.sheets.naming.sides import (
    arm_words,
    is_flag,
    is_plain_control,
    order_of,
    side_of,
)
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._settings.reading import ReadSettings

_ANY_OTHER = "any other arm"
_NAMES_SHOWN = 12
_SETTLES = "`treated_arms` and `control_arms` settle it."


class Comparison(NamedTuple):
    """Each side's arms, in lower case. A study's arms on one side are summed."""

    treated: frozenset[str]
    control: frozenset[str]
    treated_label: str
    control_label: str


class Network:
    def __init__(
        self, spelling: Mapping[str, str], designs: Iterable[frozenset[str]], layout: Layout
    ) -> None:
        """`designs` has the arms of each study."""
        self.spelling = spelling
        self.layout = layout
        self.studies_with: Counter[str] = Counter()
        pairs: dict[tuple[str, str], None] = {}
        for design, times in Counter(designs).items():
            self.studies_with.update(dict.fromkeys(design, times))
            for pair in combinations(sorted(design), 2):
                pairs[pair] = None
                refuse_above(MAX_COMPARISONS, len(pairs), "pairs of arms")
        self.pairs = list(pairs)

    @property
    def listed(self) -> str:
        names = [quote(name, 40) for name in list(self.spelling.values())[:_NAMES_SHOWN]]
        more = len(self.spelling) - len(names)
        return f"The arms are {', '.join(names)}" + (f" and {more:,} more." if more else ".")

    def comparisons(self, settings: ReadSettings) -> list[Comparison]:
        if self.layout.by_arm and any(map(settings.columns.get, SIDES)):
            return [self._named_in_columns(settings.columns)]
        if settings.treated_arms or settings.control_arms:
            return self._chosen(settings)
        if not self.pairs:
            raise InputError(f"No study has two arms, and two arms are needed. {self.listed}")
        return self._inferred()

    def _comparison(self, treated: Iterable[str], control: Iterable[str]) -> Comparison:
        sides = frozenset(treated), frozenset(control)
        return Comparison(*sides, self._label(sides[0]), self._label(sides[1]))

    def _label(self, arms: frozenset[str]) -> str:
        names = [self.spelling[arm] for arm in sorted(arms)]
        return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")

    def _named_in_columns(self, columns: Mapping[str, str]) -> Comparison:
        names = [columns.get(side, "").strip() for side in SIDES]
        keys = list(map(label_key, names))
        for name in filter(None, names):
            if label_key(name) not in self.spelling:
                raise InputError(
                    f"The `columns` setting names the arm {quote(name)}. {self.listed}"
                )
        if keys[0] == keys[1]:
            raise InputError("The `columns` setting names one arm as both treated and control.")
        rest = frozenset(self.spelling.keys() - set(keys))
        other = self._label(rest) if len(rest) == 1 else _ANY_OTHER
        treated, control = (frozenset({key}) if key else rest for key in keys)
        return Comparison(treated, control, names[0] or other, names[1] or other)

    def _chosen(self, settings: ReadSettings) -> list[Comparison]:
        sides = {key: chosen_side(name, settings) for key, name in self.spelling.items()}
        treated, control = ({key for key in sides if sides[key] == side} for side in SIDES)
        given = (settings.treated_arms, settings.control_arms)
        for side, patterns, arms in zip(SIDES, given, (treated, control), strict=True):
            if patterns and not arms:
                raise InputError(f"No arm fits `{side}_arms`. {self.listed}")
        if not (treated and control):
            met = {arm for pair in self.pairs if any(map(sides.get, pair)) for arm in pair}
            others = [arm for arm in sides if arm in met and not sides[arm]]
            if not others:
                raise InputError(f"No study has another arm than the chosen ones. {self.listed}")
            if control:
                return [self._comparison([arm], control) for arm in others]
            control = {arm for arm in others if is_plain_control(arm_words(arm))}
            if not control:
                return [self._comparison(treated, [arm]) for arm in others]
        return [self._comparison(treated, control)]

    def _inferred(self) -> list[Comparison]:
        words = {arm: arm_words(name) for arm, name in self.spelling.items()}
        certain: list[tuple[str, str]] = []
        guessed: list[tuple[str, str]] = []
        # Among arms A to E, the letters stand for no side.
        are_lettered = any(len(arm) == 1 and not side_of({arm}) for arm in self.spelling)
        for first, second in self.pairs:
            order = order_of(words[first], words[second])
            if order and not (are_lettered and order.evidence == Evidence.CONVENTION):
                is_first = order.answer
                # Under "is control", a yes is the control.
                is_first ^= is_flag(words[first], words[second]) and self._flags_controls()
                pair = (first, second) if is_first else (second, first)
                (guessed if order.evidence == Evidence.GUESS else certain).append(pair)
        if certain:  # Then a drug alone is not the control of that drug and another.
            guessed = [pair for pair in guessed if not words[pair[1]] < words[pair[0]]]
        if guessed:
            controls = self._label(frozenset(control for _, control in guessed))
            self._guess(f"The control is {controls}, by its name.", [c for _, c in guessed])
        pairs: Sequence[tuple[str, ...]] = certain + guessed
        if not certain and len(guessed) < len(self.pairs):  # A guess leaves no pair out.
            settled = set(map(frozenset, guessed))
            pairs = [*guessed, *(p for p in self._without_control() if frozenset(p) not in settled)]
        place = {arm: position for position, arm in enumerate(self.spelling)}
        pairs = sorted(pairs, key=lambda pair: [place[arm] for arm in pair])
        return [self._comparison([treated], [control]) for treated, control in pairs]

    def _guess(self, reason: str, controls: list[str]) -> None:
        """Record a guess at the control. `controls` are the likeliest arms."""
        names = [self.spelling[arm] for arm in dict.fromkeys([*controls, *self.spelling])]
        if len(names) == 2:
            question = f"Nothing says which arm is treated: {quote(names[1])} or {quote(names[0])}."
            options = choices_of_arms(names[1], names[0])
        else:
            question = f"Nothing says which arm is the control. {self.listed}"
            options = [{"control_arms": [name]} for name in names[:5]]
        self.layout.guess_arms(f"{reason} {_SETTLES}", question, options)

    def _flags_controls(self) -> bool:
        name = self.layout.names[self.layout.arms[0].names or 0]
        return self.layout.by_arm and side_of(set(folded(name))) == "control"

    def _without_control(self) -> list[tuple[str, ...]]:
        coded = all(arm.isdecimal() and len(arm) < 10 for arm in self.spelling)
        if len(self.pairs) == 1 and not (coded and not self.layout.by_arm):
            first, second = (self.spelling[arm] for arm in self.pairs[0])
            raise Unsettled(
                f"Nothing says which arm is treated: {quote(first)} or {quote(second)}.",
                choices_of_arms(first, second),
            )
        rule = "has the lower code" if coded else "is in more studies"

        def rank(arm: str) -> tuple[int, str]:
            return int(arm) if coded else -self.studies_with[arm], arm

        reason = f"No arm is named as a control, so in each pair it is the one that {rule}."
        self._guess(reason, sorted(self.spelling, key=rank))
        return [tuple(sorted(pair, key=rank, reverse=True)) for pair in self.pairs]
