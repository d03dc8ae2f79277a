"""The columns that name each row's arms."""

from collections.abc import Iterator, Sequence

from xrrmeta._reading.outcomes.arm_patterns import SIDES, matches
from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import ArmColumns
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.sides import (
    FLAGS,
    arm_words,
    is_plain_control,
    is_side_word,
    order_of,
    side_of,
)
from xrrmeta._settings.reading import ReadSettings

_NAMING = v.ARM | v.LABEL | {"comparator"}
_NUMBERS_OF_SIDE = {"treated": ("1", "a"), "control": ("2", "b")}


def holds_a_control(column: Column) -> bool:
    """By itself, none or standard is as often said of blinding or of a dose."""
    names = (arm_words(text) for text in {*column.values}) if column.is_text else ()
    return any(is_plain_control(name) and name not in ({"none"}, {"standard"}) for name in names)


def is_named_as_arms(column: Column) -> bool:
    words = column.plain_words
    if words - {"is"} and words - {"is"} <= v.SURELY_TREATED | v.CONTROL and not column.measure:
        return len({*column.values}) == 2  # A flag.
    named = words & v.ARM and (column.is_text or words <= _NAMING | v.STUDY)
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
        families = [stem for stem in found[0] if all(stem in own for own in found)]
        ranked = [
            (any(map(holds_a_control, own)), own[0].is_text, sorted(stem), own)
            for stem in families
            for own in [[candidates[stem] for candidates in found]]
            if any(column.values for column in own)
            and (any(map(holds_a_control, own)) or stem <= _NAMING)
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


def arm_column(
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
            column.is_text and column.plain_words <= _NAMING,
            column.name if column.is_text else "",
        )

    found = [c for c in columns if c.values and (is_named_as_arms(c) or holds_a_control(c))]
    return max(filter(varies, found), key=merit, default=None)


def names_one_arm_a_row(columns: Sequence[Column], study: Column | None) -> bool:
    """Whether, in some column, most studies have a control and another arm."""
    if study is None:
        return False
    labels = _filled_down(study.cells)
    for column in filter(holds_a_control, columns):
        rows = set(zip(labels, column.cells, strict=True))
        controls = {label for label, name in rows if is_plain_control(arm_words(name))}
        others = {label for label, name in rows if name and not is_plain_control(arm_words(name))}
        if 2 * len(controls & others) > len(set(labels)):
            return True
    return False


def answer_column(columns: Sequence[Column], study: Column | None) -> Column | None:
    """The one column, such as `aspirin`, in which every study has a yes and a no."""
    if study is None:
        return None
    labels = _filled_down(study.cells)
    both = [sorted((label, answer) for label in set(labels) for answer in own) for own in FLAGS]
    found = [
        column
        for column in columns
        if not column.plain_words & (v.NOT_A_COUNT | v.OUTCOME | v.OUTCOMES | v.TRAITS | v.STRATUM)
        and sorted(zip(labels, map(str.casefold, column.cells), strict=True)) in both
    ]
    return found[0] if len(found) == 1 else None


def _filled_down(cells: list[str]) -> list[str]:
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled
