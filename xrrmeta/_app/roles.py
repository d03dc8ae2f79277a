"""The actions that say how a sheet is read: its columns' roles, its arms' sides, and its offers.

A choice takes effect at once if it gives a whole reading that raises no doubt. Otherwise it waits
in a draft, which blocks Analyse until it is completed, confirmed or discarded.
"""

from typing import Any, Literal

from xrrmeta._app import places
from xrrmeta._app.role_checks import (
    LABEL_ROLES,
    SIDES,
    Roles,
    count_roles,
    doubts_about_pairs,
    lacking_role,
    side_of,
)
from xrrmeta._app.state import Change
from xrrmeta._app.survey import outcome_name, reading_settings
from xrrmeta._app.wording import counted, in_screen_words, some_of
from xrrmeta._app.work import Draft
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.swap import other_side
from xrrmeta._reading.sheets.preview import SheetPreview

# The settings that these actions give a sheet. Its file may have others.
SHEET_CHOICES = ("columns", "treated_arms", "control_arms", "swap_arms", "guess_arms")


def settled(sheet: SheetPreview) -> Draft:
    """Give the roles and sides in force. In a sheet that was refused, a side is only a guess."""
    if not sheet.refusal:
        return Draft(roles=sheet.roles, sides=sheet.arms)
    roles = {index: role for index, role in sheet.roles.items() if not side_of(role)}
    return Draft(roles=roles, sides=dict.fromkeys(sheet.arms, ""))


def set_role(change: Change, place: str, column: int, role: str) -> None:
    sheet, draft = _sheet_and_draft(change, place)
    if not 0 <= column < len(sheet.names):
        raise InputError("The sheet has no such column.")
    reading_settings({"columns": {role or "study": ""}})
    if side_of(role) and draft.roles.get(column) == _on_other_side(role):
        # An arm's events and its size change sides together, in every outcome.
        draft.roles = _turned(draft.roles)
    elif draft.roles.get(column, "") != role:
        draft.roles = {at: it for at, it in draft.roles.items() if at != column and it != role}
        draft.roles |= {column: role} if role else {}
    draft.sides = settled(sheet).sides
    _review(change, place, sheet, draft)


def set_side(change: Change, place: str, arm: str, side: Literal["treated", "control", ""]) -> None:
    sheet, draft = _sheet_and_draft(change, place)
    if arm not in draft.sides:
        raise InputError(f"The sheet no longer has an arm {quote(arm)}.")
    if len(draft.sides) == 2 and side:
        draft.sides = dict.fromkeys(draft.sides, other_side(side))
    draft.sides[arm] = side
    _review(change, place, sheet, draft)


def confirm_roles(change: Change, place: str) -> None:
    draft = change.work.drafts.get(place)
    if not draft or draft.lacking:
        raise InputError("There are no complete roles to use.")
    _adopt(change, place, draft.choices)


def discard_roles(change: Change, place: str) -> None:
    change.work.drafts.pop(place, None)


def take_offer(change: Change, place: str, offer: str) -> None:
    """Read a sheet as one of its offers does. An offer is known by its flags."""
    sheet, _ = _sheet_and_draft(change, place)
    if not (found := [it for it in sheet.offers if it.flags == offer]):
        raise InputError("That question has been answered already.")
    _adopt(change, place, places.choices_for(change.work.settings, place) | found[0].settings)


def reset_sheet(change: Change, place: str) -> None:
    choices = places.choices_for(change.work.settings, place)
    _adopt(change, place, {name: choices[name] for name in choices if name not in SHEET_CHOICES})


def _sheet_and_draft(change: Change, place: str) -> tuple[SheetPreview, Draft]:
    if not (sheet := change.before.survey.sheet_at(place)):
        raise InputError(f"{quote(places.shown(place), 200)} is no longer here.")
    return sheet, change.work.drafts.get(place) or settled(sheet)


def _on_other_side(role: str) -> str:
    return "_".join(map(other_side, role.split("_")))


def _turned(roles: Roles) -> Roles:
    return {index: _on_other_side(role) for index, role in roles.items()}


def _adopt(change: Change, place: str, choices: dict[str, Any]) -> None:
    change.work.settings = places.with_choices(change.work.settings, place, choices)
    change.work.drafts.pop(place, None)


def _review(change: Change, place: str, sheet: SheetPreview, draft: Draft) -> None:
    """Put the draft in force, or keep it with what is missing or doubtful."""
    in_force = settled(sheet)
    if (draft.roles, draft.sides) == (in_force.roles, in_force.sides):
        discard_roles(change, place)
        return
    choices = places.choices_for(change.work.settings, place)
    counts, counts_in_force = count_roles(draft.roles), count_roles(in_force.roles)
    columns = choices.get("columns", {}) | _changed_labels(in_force.roles, draft.roles, sheet)
    draft.lacking, draft.cautions = "", []
    is_swapped = change.before.survey.settings.for_file(place).swap_arms
    if counts != counts_in_force and counts == _turned(counts_in_force):
        choices["swap_arms"] = not is_swapped
    elif counts != counts_in_force or not counts:
        draft.lacking = lacking_role(draft.roles)
        draft.cautions = list(doubts_about_pairs(draft.roles, sheet.names))
        columns = {role: name for role, name in columns.items() if role in LABEL_ROLES}
        columns |= {role: sheet.names[index] for index, role in counts.items()}
        if any(map(side_of, counts.values())):
            choices |= {"swap_arms": False, "treated_arms": None, "control_arms": None}
    if draft.sides != in_force.sides:
        draft.lacking = draft.lacking or _lacking_side(draft.sides)
        arms = {
            f"{side}_arms": [a for a, it in draft.sides.items() if it == side] for side in SIDES
        }
        choices |= arms | {"swap_arms": False}
    draft.choices = choices | {"columns": columns}
    if not draft.lacking:
        _try(change, place, sheet, draft)
    if draft.lacking or draft.cautions:
        change.work.drafts[place] = draft
    else:
        _adopt(change, place, draft.choices)


def _changed_labels(old: Roles, new: Roles, sheet: SheetPreview) -> dict[str, str]:
    before, after = ({role: index for index, role in roles.items()} for roles in (old, new))
    return {
        role: sheet.names[after[role]] if role in after else ""
        for role in LABEL_ROLES
        if before.get(role) != after.get(role)
    }


def _lacking_side(sides: dict[str, str]) -> str:
    if open_arms := [arm for arm, side in sides.items() if side == "both"]:
        return f"Say which side {quote(open_arms[0])} is on."
    missing = [side for side in SIDES if side not in sides.values()]
    return f"Choose a {missing[0]} arm." if missing else ""


def _try(change: Change, place: str, sheet: SheetPreview, draft: Draft) -> None:
    """Read the sheet as the draft has it, and note a refusal or a loss of analyses."""
    after, tried = _read(change, place, draft.choices)
    if tried and tried.refusal and not (tried.offers and tried.arms):
        draft.lacking = in_screen_words(tried.refusal)
        return
    if sheet.offers:
        choices = places.choices_for(change.work.settings, place) | sheet.offers[0].settings
        before = _read(change, place, choices)[0]
    else:
        before = [outcome_name(it.first) for it in change.before.survey.outcomes_at(place)]
    if not after and not sheet.refusal:
        draft.cautions.append("The sheet would give no analysis until more is chosen.")
    elif after and len(after) < len(before):
        names = some_of(list(map(quote, before)))
        draft.cautions.append(
            f"The sheet holds {len(before):,} analyses ({names}), and would give only "
            f"{counted(len(after), 'analysis', 'analyses')}."
        )


def _read(
    change: Change, place: str, choices: dict[str, Any]
) -> tuple[list[str], SheetPreview | None]:
    """Give the names of the outcomes that these choices read from a sheet, and its preview."""
    file = change.before.survey.file_at(place)
    assert file
    seen = file.previewed(
        reading_settings(places.with_choices(change.work.settings, place, choices))
    )
    analyses = [it for it in seen.reading.analyses if places.normal(it.file) == place]
    names = {(it.review, it.analysis): outcome_name(it) or it.review for it in analyses}
    sheets = (sheet for sheet in seen.sheets if places.normal(sheet.place) == place)
    return list(names.values()), next(sheets, None)
