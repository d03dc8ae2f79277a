"""A sheet's first rows, its columns' roles and any question about it, as data for the page."""

from itertools import islice
from typing import Any, get_args

from xrrmeta._app import places
from xrrmeta._app.role_checks import count_roles, layout_of
from xrrmeta._app.roles import SHEET_CHOICES, settled
from xrrmeta._app.state import State
from xrrmeta._app.wording import in_screen_words, role_name, some_of
from xrrmeta._common.text import inert
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._settings.reading import ColumnRole

_MOST_ROWS, _MOST_CHARACTERS = 8, 60
_ROLE_GROUPS = {
    "sides": "A row is a study",
    "rows": "A row is an arm",
    "numbered": "A row names its arms",
    "": "Names",
}


def sheet_view(state: State, place: str, sheet: SheetPreview) -> dict[str, Any]:
    work = state.work
    draft = work.drafts.get(place)
    shown = draft or settled(sheet)
    rows, more = first_rows(sheet)
    outcomes = state.survey.outcomes_at(place) if work.edits else []
    return {
        "place": place,
        "name": places.shown(place),
        "columns": list(map(inert, sheet.names)),
        "rows": rows,
        "more": more,
        "roles": shown.roles,
        "arms": [[arm, inert(arm), side] for arm, side in shown.sides.items()],
        "question": in_screen_words(sheet.refusal),
        "offers": [
            {
                "flags": offer.flags,
                "label": inert(f"Treated: {offer.treated}"),
                "reads": inert(f"It reads {offer.first_study}."),
            }
            for offer in sheet.offers
        ],
        "summary": _summary(place, sheet),
        "aside": place in work.set_aside,
        "draft": draft and {"lacking": draft.lacking, "cautions": draft.cautions},
        "chosen": any(name in SHEET_CHOICES for name in places.choices_for(work.settings, place)),
        "swappedSince": any(it.key in work.edits and work.edits[it.key].swapped for it in outcomes),
    }


def role_choices() -> list[tuple[str, list[tuple[str, str]]]]:
    """Give the roles with their names, under the layout that each belongs to."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for role in get_args(ColumnRole):
        groups.setdefault(_ROLE_GROUPS[layout_of(role)], []).append((role, role_name(role)))
    return list(groups.items())


def _summary(place: str, sheet: SheetPreview) -> str:
    """Say in a line which columns the counts come from."""
    by_role: dict[str, list[str]] = {}
    for index, role in sorted(count_roles(settled(sheet).roles).items()):
        by_role.setdefault(role, []).append(quote(sheet.names[index], 40))
    read = "; ".join(
        f"{role_name(role).lower().replace(':', '')} in {some_of(columns)}"
        for role, columns in by_role.items()
    )
    title = f"Columns of {places.shown(place)}"
    return f"{title}: {read}" if read and not sheet.refusal else title


def first_rows(sheet: SheetPreview) -> tuple[list[list[Any]], int]:
    """Give the first rows below the header, each after its number, and how many follow."""
    below = max(sheet.header_rows, default=-1)
    rows = [row for row in sheet.grid.rows if row.number > below]
    width = len(sheet.names) or max((len(row.cells) for row in rows[:_MOST_ROWS]), default=0)
    shown: list[list[Any]] = []
    for row in rows[:_MOST_ROWS]:
        cells = islice([*row.cells, *[""] * width], width)
        shown.append([row.number, *(inert(cell[:_MOST_CHARACTERS]) for cell in cells)])
    return shown, max(len(rows) - _MOST_ROWS, 0)
