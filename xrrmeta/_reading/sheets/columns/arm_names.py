"""The columns that name each row's arms."""

from collections.abc import Iterator, Sequence

from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import ArmColumns
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import arm_words, is_plain_control, is_side_word, side_of

NAMING = v.ARM | v.LABEL | {"comparator"}
_NUMBERS_OF_SIDE = {"treated": ("1", "a"), "control": ("2", "b")}


def holds_a_control(column: Column) -> bool:
    """By itself, none or standard is as often said of blinding or of a dose."""
    names = (arm_words(text) for text in {*column.values}) if column.is_text else ()
    return any(is_plain_control(name) and name not in ({"none"}, {"standard"}) for name in names)


def is_named_as_arms(column: Column) -> bool:
    words = column.plain_words
    if words - {"is"} and words - {"is"} <= v.SURELY_TREATED | v.CONTROL and not column.measure:
        return len({*column.values}) == 2  # A flag.
    named = words & v.ARM and (column.is_text or words <= NAMING | v.STUDY)
    return bool(named) and not words & (v.NOT_A_COUNT | v.DOSE)


def with_name_columns(
    arms: Sequence[ArmColumns], keys: Sequence[frozenset[str]], columns: Sequence[Column]
) -> tuple[ArmColumns, ...]:
    """Each arm of a row with its column of names, such as `t1`, if every arm has one.

    `keys` are the words that tell the arms' counts apart.
    """
    used = {index for arm in arms for index in arm.counts}
    free = [c for c in columns if c.index not in used and (c.is_text or not c.measure)]
    sides = [side_of(key) for key in keys]
    readings = [keys]
    if len(keys) == 2 and set(sides) == set(SIDES):
        readings += [[frozenset({_NUMBERS_OF_SIDE[str(s)][i]}) for s in sides] for i in (0, 1)]
    for wanted in readings:
        found = [_families(key, free) for key in wanted]
        families = [stem for stem in found[0] if all(stem in of_arm for of_arm in found)]
        ranked = [
            (any(map(holds_a_control, per_arm)), per_arm[0].is_text, sorted(stem), per_arm)
            for stem in families
            for per_arm in [[candidates[stem] for candidates in found]]
            if any(column.values for column in per_arm)
            and (any(map(holds_a_control, per_arm)) or stem <= NAMING)
        ]
        if ranked:
            best = max(ranked, key=lambda item: item[:3])[3]
            return tuple(arm._replace(names=c.index) for arm, c in zip(arms, best, strict=True))
    return tuple(arms)


def coded_arms(
    arms: Sequence[ArmColumns], keys: Sequence[frozenset[str]], columns: Sequence[Column]
) -> Iterator[list[ArmColumns]]:
    """The arms with each set of columns that could tell them apart, such as doses `d1`, `d2`."""
    used = {index for arm in arms for index in arm.counts}
    free = {c.plain_words: c for c in columns if c.index not in used}
    for stem in (words - keys[0] for words in free if keys[0] < words):
        if all(stem | key in free for key in keys):
            pairs = zip(arms, keys, strict=True)
            yield [arm._replace(names=free[stem | key].index) for arm, key in pairs]


def _families(key: frozenset[str], columns: list[Column]) -> dict[frozenset[str], Column]:
    """The columns of this arm, by the rest of their names."""
    found: dict[frozenset[str], Column] = {}
    side = side_of(key)
    for column in sorted(columns, key=lambda column: column.name):
        words = column.plain_words
        if side and column.is_text and side_of(words) == side:
            if all(is_side_word(word) or word in v.LABEL for word in words - {"1"}):
                found.setdefault(frozenset(), column)
        elif key and key < words and (column.is_text or words & v.ARM or not column.values):
            found[words - key] = column
    return found
