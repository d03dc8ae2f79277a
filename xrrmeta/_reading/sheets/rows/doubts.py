"""Signs that not all the rows of a sheet were meant to be pooled."""

from collections.abc import Iterator

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.cells.notation import is_false
from xrrmeta._reading.sheets.naming.sides import arm_words, is_plain_control, is_side_word
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.table import Table

_INCLUDED = frozenset({"include", "included", "inclusion"})
_EXCLUDED = frozenset({"exclude", "excluded"})
_BESIDE = frozenset({"in", "from", "is", "the", "main", "meta", "analysis", "ma"})
_ANSWERS = frozenset({"", "yes", "y", "true", "1", "no", "n", "false", "0"})


def doubts_about_rows(table: Table) -> Iterator[str]:
    yield from _marked_as_excluded(table)
    if table.layout.sided and "comparison" not in table.labels:
        yield from _head_to_head(table)


def _marked_as_excluded(table: Table) -> Iterator[str]:
    for index, name in enumerate(table.layout.names):
        words = set(folded(name)) - _BESIDE
        if len(words) != 1 or not words <= _INCLUDED | _EXCLUDED:
            continue
        if all(row.cell(index).casefold() in _ANSWERS for row in table.rows):
            answered = (row for row in table.rows if row.cell(index))
            marked = [row for row in answered if is_false(row.cell(index)) == (words <= _INCLUDED)]
            if marked:
                yield (
                    f"The rows that {quote(name)} marks as excluded, first row {marked[0].number}, "
                    "are used too. Delete them to leave them out."
                )


def _head_to_head(table: Table) -> Iterator[str]:
    """A drug that is compared with placebo in some rows is the control in others."""
    treated, control = table.layout.blocks[0].arms
    pairs = {(row.cell(treated.names), row.cell(control.names)) for row in table.rows}
    drugs = {
        word
        for name, other in pairs
        if is_plain_control(arm_words(other))
        for word in folded(name)[:1]
        if len(word) > 3 and not is_side_word(word)
    }
    for name, other in sorted(pairs):
        if drugs.intersection(folded(other)[:1]) - set(folded(name)):
            yield (
                f"The control is {quote(other)} in some rows and inactive in others, and they are "
                "pooled. `treated_arms` and `control_arms` would choose one comparison."
            )
            return
