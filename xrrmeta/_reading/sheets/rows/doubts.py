"""Signs that not all the rows of a sheet were meant to be pooled."""

from collections.abc import Iterator

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.cells.notation import is_false
from xrrmeta._reading.sheets.naming.sides import arm_words, is_plain_control, is_side_word
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import Body

_INCLUDED = frozenset({"include", "included", "inclusion"})
_EXCLUDED = frozenset({"exclude", "excluded"})
_BESIDE = frozenset({"in", "from", "is", "the", "main", "meta", "analysis", "ma"})
# Under `Excluded`, 0 and 1 could count patients.
_ANSWERS = frozenset({"", "yes", "y", "true", "no", "n", "false"})


def doubts_about_rows(body: Body) -> Iterator[str]:
    if body.layout.sided and "comparison" not in body.labels:
        yield from list(_head_to_head(body)) or _several_controls(body)


def drop_excluded_rows(body: Body) -> list[int]:
    """Those that a column of yes and no, such as `Excluded?`, marks so. Gives those columns."""
    marking = []
    for index, name in enumerate(body.layout.names):
        words = set(folded(name)) - _BESIDE
        if len(words) != 1 or not words <= _INCLUDED | _EXCLUDED:
            continue
        answers = {row.number: row.cell(index).casefold() for row in body.rows}
        if not set(answers.values()) <= _ANSWERS | ({"0", "1"} if words <= _INCLUDED else set()):
            continue
        marked = [at for at, it in answers.items() if it and is_false(it) == (words <= _INCLUDED)]
        if 0 < len(marked) < len(answers):
            gone = set(marked)
            body.rows = [row for row in body.rows if row.number not in gone]
            body.layout.guesses.append(
                f"The rows that {quote(name)} marks as excluded are left out: {len(marked)}, "
                f"from row {marked[0]} on. Rename that column to use them."
            )
            marking.append(index)
    return marking


def _head_to_head(body: Body) -> Iterator[str]:
    """A drug that is compared with placebo in some rows is the control in others."""
    treated, control = body.layout.blocks[0].arms
    pairs = {(row.cell(treated.names), row.cell(control.names)) for row in body.rows}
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


def _several_controls(body: Body) -> Iterator[str]:
    """A few names that recur are treatments. Many are descriptions, which always differ."""
    names = [name for row in body.rows if (name := row.cell(body.layout.arms[1].names))]
    active = {folded(name)[:1]: name for name in names if not is_plain_control(arm_words(name))}
    if len(active) > 1 and 2 * len(set(names)) <= len(names):
        first, second, *_ = map(quote, sorted(active.values()))
        yield (
            f"The control is {first} in some rows and {second} in others, and they are pooled. "
            "`treated_arms` and `control_arms` would choose one comparison."
        )
