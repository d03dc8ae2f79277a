"""Signs that the rows of a sheet do not all have one kind of control."""

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.sheets.naming.sides import arm_words, is_plain_control, is_side_word
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import Body


def report_mixed_controls(body: Body) -> None:
    treated, control = body.layout.blocks[0].arms
    rows = [(row.cell(treated.names), row.cell(control.names)) for row in body.rows]
    inactive = {name for _, name in set(rows) if is_plain_control(arm_words(name))}
    # A drug that is compared with placebo in some rows may be the control in others.
    drugs = {word for name, other in set(rows) if other in inactive for word in folded(name)[:1]}
    drugs = {word for word in drugs if len(word) > 3 and not is_side_word(word)}
    tested = [it for name, it in sorted({*rows}) if drugs & {*folded(it)[:1]} - {*folded(name)}]
    # A few names that recur are treatments. Many are descriptions, which always differ.
    names = [name for _, name in rows if name]
    active = sorted({folded(name)[:1]: name for name in names if name not in inactive}.values())
    if tested or (len(active) > 1 and 2 * len(set(names)) <= len(names)):
        first, second = (quote(tested[0]), "inactive") if tested else map(quote, active[:2])
        body.layout.guesses.append(
            f"The control is {first} in some rows and {second} in others, and they are pooled. "
            "`treated_arms` and `control_arms` would choose one comparison."
        )
