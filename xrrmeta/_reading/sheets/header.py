"""Finds the header of a plain table, below any title and over one row or two."""

from collections.abc import Iterator, Sequence

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, name_key, quote
from xrrmeta._reading.cells.notation import looks_numeric
from xrrmeta._reading.sheets import vocabulary
from xrrmeta._reading.sheets.columns import Layout, resolve
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._settings.reading import ReadSettings

_SEARCH_ROWS = 50
_SEARCH_NAMES = 10_000
_SAMPLE_ROWS = 30
_LABEL_KEYS = {name for names in vocabulary.LABEL_NAMES.values() for name in names}
_ADVICE = (
    "The `columns` setting settles it, as in --columns "
    "'events_treated=NAME,n_treated=NAME,events_control=NAME,n_control=NAME', or with one row an "
    "arm --columns 'study=NAME,arm=NAME,treated=VALUE,control=VALUE,events=NAME,n=NAME'. "
    "#3 stands for the third column."
)


def find_header(seen: SheetPreview, settings: ReadSettings) -> tuple[Layout, int]:
    """The layout, and the position in the grid of the header's last row."""
    grid = seen.grid
    refusals: list[tuple[int, list[str], str, int]] = []
    width = max(len(row.cells) for row in grid.rows)
    by_number = any(name.startswith("#") for name in settings.columns.values())
    candidates = list(_candidates(grid.rows[:_SEARCH_ROWS], width))
    if by_number:  # Numbers fit under any title, so take the row that is nearest the data.
        candidates = _just_above_data(candidates, grid.rows) or [(-1, [""] * width)]
    for position, names in candidates[: _SEARCH_NAMES // width]:
        try:
            layout = resolve(names, grid.rows[position + 1 :][:_SAMPLE_ROWS], settings)
        except InputError as error:
            likeness = sum(map(bool, names)) + len({n for n in names if _is_header_word(n)})
            refusals.append((likeness, names, str(error), position))
            continue
        below = grid.rows[position + 1 : position + 2]
        if below and position >= 0 and _gives_units(below[0], layout):
            position += 1
        return layout, position
    if not refusals:
        seen.show_header([""] * width, -1)
        seen.refusal = "It has no header that names the columns of a table."
        raise InputError(f"It has no header that names the columns of a table. {_ADVICE}")
    _, names, seen.refusal, position = max(refusals, key=lambda refusal: refusal[0])
    seen.show_header(names, position)
    listed = ", ".join(quote(name, 40) for name in names[:60] if name)
    raise InputError(f"{seen.refusal} The columns are {listed}. {_ADVICE}")


def _is_data(row: Row) -> bool:
    numbers = sum(map(looks_numeric, row.cells))
    return numbers >= 2 and sum(map(_is_header_word, row.cells)) < max(2, numbers)


def _is_header_word(name: str) -> bool:
    measure, arm = vocabulary.meaning(name)
    return bool(measure or vocabulary.side_of(arm))


def _candidates(rows: Sequence[Row], width: int) -> Iterator[tuple[int, list[str]]]:
    above: Row | None = None
    for position, row in enumerate(rows):
        if sum(map(bool, row.cells)) < 2 or _is_data(row):
            above = None
            continue
        names = [row.cell(index) for index in range(width)]
        yield position, names
        if above:
            yield position, _join_rows(above, names)
        above = row


def _just_above_data(
    candidates: list[tuple[int, list[str]]], rows: Sequence[Row]
) -> list[tuple[int, list[str]]]:
    first = next((i for i, row in enumerate(rows[:_SEARCH_ROWS]) if _is_data(row)), len(rows))
    above = [candidate for candidate in candidates if candidate[0] < first]
    # Of equals the first: a study whose counts are all missing looks like a header too.
    return sorted(above, key=lambda candidate: -sum(map(bool, candidate[1])))


def _join_rows(upper: Row, lower: list[str]) -> list[str]:
    """A merged cell's text is in its first column and stands for those after it."""
    names = []
    spanning = ""
    for index, name in enumerate(lower):
        own = upper.cell(index)
        spanning = "" if name_key(own) in _LABEL_KEYS else own or spanning
        if not name or name_key(name) in _LABEL_KEYS:
            names.append(name or own)
        else:
            names.append(f"{spanning or own} {name}".strip())
    return names


def _gives_units(row: Row, layout: Layout) -> bool:
    """Whether the row only says things like "n/N" under the names."""
    cells = [row.cell(index) for index in layout.count_columns]
    return all(
        vocabulary.meaning(cell).measure and not vocabulary.meaning(cell).arm for cell in cells
    )
