"""Rows that the sheet's author has set aside, by a column of yes and no or in some other way."""

import re

from xrrmeta._reading.cells.grid import Row, quote
from xrrmeta._reading.cells.notation import is_false
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import Body

_INCLUDED = frozenset({"include", "included", "inclusion"})
_EXCLUDED = frozenset({"exclude", "excluded"})
_BESIDE = frozenset({"in", "from", "is", "the", "main", "meta", "analysis", "ma"})
# Under `Excluded`, 0 and 1 could count patients.
_ANSWERS = frozenset({"", "yes", "y", "true", "no", "n", "false"})
_MARK = re.compile(r"(?i)(^|[(\[]|to be )(excluded?|not included)\b")
_ROWS_NAMED = 5


def drop_excluded_rows(body: Body) -> list[int]:
    """Leave out the rows that a column such as `Excluded?` answers for, and give those columns.

    A row that is marked in any other way stays, with a notice.
    """
    marking, marks = [], dict(body.grid.marks)
    for index, name in enumerate(body.layout.names):
        words = set(folded(name)) - _BESIDE
        if len(words) != 1 or not words <= _INCLUDED | _EXCLUDED:
            continue
        answers = {row.number: row.cell(index).casefold() for row in body.rows}
        marked = {at for at, it in answers.items() if it and is_false(it) == (words <= _INCLUDED)}
        allowed = _ANSWERS | ({"0", "1"} if words <= _INCLUDED else set())
        are_counts = any(it.isdecimal() for it in {*answers.values()} - {"0", "1"})
        if {*answers.values()} <= allowed and 0 < len(marked) < len(answers):
            body.rows = [row for row in body.rows if row.number not in marked]
            body.layout.guesses.append(
                f"The rows that {quote(name)} marks as excluded are left out: {len(marked)}, "
                f"from row {min(marked)} on. Rename that column to use them."
            )
            marking.append(index)
        elif len(marked) < len(answers) and not are_counts:
            marks |= dict.fromkeys(marked, f"marked under {quote(name)}")
    _report_marked(body, marks)
    return marking


def _report_marked(body: Body, marks: dict[int, str]) -> None:
    found: dict[str, list[Row]] = {}
    for row in body.rows:
        words = (f"marked {quote(it, 30)}" for it in row.cells if len(it) > 6 and _MARK.search(it))
        if (mark := marks.get(row.number) or next(words, "")) and body.has_counts(row):
            found.setdefault(mark, []).append(row)
    for mark, rows in list(found.items())[:_ROWS_NAMED]:
        labels = ((body.label(row) or row.cells[0], row.number) for row in rows[:_ROWS_NAMED])
        names = [f"{quote(label, 30)} in row {number}" for label, number in labels]
        more = f" and {len(rows) - len(names):,} more" * (len(rows) > len(names))
        body.layout.guesses.append(
            f"Though {mark}, {', '.join(names)}{more} {'are' if rows[1:] else 'is'} meant to be "
            "used. To leave a study out, name it in `exclude` or delete its row."
        )
