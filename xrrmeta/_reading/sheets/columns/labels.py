"""The columns that name a row's study, year, outcome and so on."""

import re
from collections import Counter
from collections.abc import Sequence, Set

from xrrmeta._reading.sheets.columns.column import Column
from xrrmeta._reading.sheets.layout import Layout, Unsettled
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.summary_rows import is_total_label

_BESIDE_OUTCOME = v.LABEL - {"description"} | {"measure", "group", "preferred", "反应", "事件"}
_OUTCOME_KEY = re.compile("sideeffects?|preferredterm|aedecod|aeterm|critèredejugement")
# With no study, the centres of one trial are pooled.
PLACES = ("centre", "center", "site", "clinic", "hospital")
_LONGEST_OUTCOME = 12  # In words.
_VAGUE = v.LABEL | {"measure", "variable", "result", "kind", "item", "parameter"}


def study_column(columns: Sequence[Column]) -> Column | None:
    by_key = {column.key: column for column in reversed(columns)}
    found = [by_key[name] for name in v.LABEL_NAMES["study"] if name in by_key]
    return min(found, key=lambda column: not column.is_text) if found else _study_by_parts(columns)


def _study_by_parts(columns: Sequence[Column]) -> Column | None:
    naming = v.STUDY | v.LABEL | {"first", "year", "s", "ref", "纳入", "第", "一", "纳", "入"}
    found = [
        column
        for column in columns
        if column.plain_words <= naming and column.plain_words & (v.STUDY | {"s"})
        if column.values and not column.plain_words & {"type", "category", "class"}
    ]
    return min(found, key=lambda column: (not column.is_text, column.name), default=None)


def add_labels(layout: Layout, columns: Sequence[Column], unwanted: Set[str]) -> None:
    """Those that the `columns` setting leaves open."""

    def free() -> list[Column]:
        used = layout.used
        return [column for column in columns if column.index not in used]

    def by_name(role: str) -> Column | None:
        by_key = {column.key: column for column in reversed(free())}
        return next((by_key[name] for name in v.LABEL_NAMES[role] if name in by_key), None)

    def add(role: str, column: Column | None) -> None:
        if column and role not in layout.labels and role not in unwanted:
            layout.labels[role] = column.index

    has_study = "study" in layout.labels
    add("study", study_column(free()))
    for role in ("year", "review", "outcome", "subgroup"):
        add(role, by_name(role))
    if "outcome" not in layout.labels and "outcome" not in unwanted:
        add("outcome", _outcome_by_parts(layout, free()))
    # Alone, it is more often a description of each study's control.
    if "outcome" in layout.labels:
        add("comparison", by_name("comparison"))
    if "study" not in layout.labels:
        add("study", _unnamed_study(layout, columns, free()))
    if layout.by_arm and "study" not in layout.labels:
        raise Unsettled("With one row an arm, a study column is needed to pair the rows.")
    if layout.by_arm and not has_study and (finer := _finer_study(layout, columns, free())):
        layout.labels["study"] = finer.index


def _finer_study(layout: Layout, columns: Sequence[Column], free: list[Column]) -> Column | None:
    """An identifier that tells apart a few studies of one name, whose arms would be mixed up."""
    labels = list(zip(*(columns[index].cells for index in layout.labels.values()), strict=True))
    names = columns[layout.arms[0].names or 0].cells
    for column in free:
        words = column.plain_words
        if words and words <= v.STUDY | {"id"} | (v.LABEL if words & v.STUDY else set()):
            sizes = Counter(zip(labels, column.cells, strict=True))
            more = len(sizes) - len(set(labels))
            repeats = len(set(zip(labels, names, strict=True))) < len(labels)
            is_whole = all(column.cells) and min(sizes.values(), default=0) > 1
            if repeats and is_whole and 0 < 2 * more <= len(set(labels)):
                return column
    return None


def _outcome_by_parts(layout: Layout, columns: Sequence[Column]) -> Column | None:
    for column in sorted(columns, key=lambda column: (len(column.plain_words), column.name)):
        words, values = column.plain_words, {text.casefold() for text in column.values}
        if not column.is_text or len(values) < 2 or values <= v.YES | v.NEGATIONS | {"y", "n"}:
            continue
        named = words & v.OUTCOME and words <= v.OUTCOME | _BESIDE_OUTCOME
        outcomes = {frozenset(v.OUTCOMES.intersection(folded(text))) for text in values}
        # The titles of papers name outcomes too.
        are_names = all(len(text.split()) <= _LONGEST_OUTCOME for text in values)
        is_vague = words <= _VAGUE and len(outcomes) > 1 and are_names
        # A long name can list the outcomes, as "Outcome: remission or relapse" does.
        named = named or (folded(column.name)[:1] == ("outcome",) and _names_values(column))
        if named or _OUTCOME_KEY.fullmatch(column.key) or is_vague:
            layout.guesses.append(
                f"Each value of {layout.name(column.index)!r} is an outcome of its own. "
                "With `columns` outcome= they are pooled."
            )
            return column
    return None


def _names_values(column: Column) -> bool:
    return 2 * sum({*folded(t)} <= column.plain_words for t in column.values) > len(column.values)


def _unnamed_study(layout: Layout, columns: Sequence[Column], free: list[Column]) -> Column | None:
    """The first text before the counts, unless a later column better tells the studies apart."""
    start = min(layout.count_columns)
    found = [c for c in free if c.is_text and (c.index < start or "study" in c.key)]
    found = [c for c in found if 2 * sum(map(is_total_label, c.values)) < len(c.values)]
    found = [c for c in found if not c.plain_words & v.OUTCOME]
    numbers = [c for c in free if c.index == 0 and c.key.endswith("id")]
    # One that only counts the rows would hide a study that repeats.
    found += [c for c in numbers if not found or len(set(c.values)) < len(c.values)]
    found = found or [c for c in free if c.is_text and len(set(c.values)) == len(c.cells)][:1]
    arm = layout.arms[0]
    if layout.by_arm:
        found += [c for c in free if c.holds_counts and (c.index == 0 or c.key in PLACES)]
        found = [c for c in found if len(set(c.values)) < len(c.cells)] or found
    sizes = columns[arm.counts[-1]].cells
    names = columns[arm.names].cells if layout.by_arm and arm.names is not None else None

    def sizes_to_spare(column: Column) -> int:
        """A study keeps its size from one outcome to the next."""
        rows = list(zip(column.cells, names or column.cells, sizes, strict=True))
        return len(set(rows)) - len({row[:2] for row in rows})

    best = min(found, key=sizes_to_spare, default=None)
    # Where the sizes recur under each of its values, it names outcomes.
    is_outcome = best and not layout.by_arm and sizes_to_spare(best) >= len(set(sizes)) > 1
    return None if is_outcome else best
