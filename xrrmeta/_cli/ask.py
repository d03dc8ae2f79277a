"""Asks on a terminal how to read each sheet that leaves its arms open."""

import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from xrrmeta._common.text import inert
from xrrmeta._reading.dispatch import plan_sources, preview_sheets
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.sheets.offers import as_flags
from xrrmeta._reading.sheets.preview import Offer, SheetPreview
from xrrmeta._settings.reading import ReadSettings

Values = dict[str, Any]


def ask_about_arms(inputs: Sequence[str], values: Mapping[str, Any]) -> Values:
    """Ask about each unsettled sheet, and return the settings' values with the answers in them.

    A guess at the arms is asked about unless `values` turns `guess_arms` on. Without a terminal
    nothing is asked, and reading then refuses such a sheet with the same choices.
    """
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return dict(values)
    given = {name: values[name] for name in ReadSettings.model_fields if name in values}
    settings = ReadSettings.parse({"guess_arms": False} | given)
    sources = plan_sources(find_files(inputs))
    places: list[str] = []
    answers: dict[str, Values] = {}
    is_open = True
    for source in sources:
        sheets = preview_sheets(source, settings)
        places += [sheet.place for sheet in sheets] or [source.path]
        for sheet in sheets:
            try:
                if is_open and sheet.offers and (offer := _choose(sheet)):
                    answers[sheet.place] = offer.settings
            except EOFError:
                is_open = False
                _say("")
    if not answers:
        return dict(values)
    if len(places) == 1 and not settings.per_file:
        changes = answers[places[0]]
    else:
        changes = {"per_file": _per_file(settings, places, answers)}
    _say(f"To skip the question next time, add: {as_flags(changes)}", "")
    return dict(values) | changes


def _choose(sheet: SheetPreview) -> Offer | None:
    offers = {str(number): offer for number, offer in enumerate(sheet.offers, 1)}
    _say(f"{sheet.place}: {sheet.refusal}")
    _say(*(f"  {number}. Read {offer.first_study}" for number, offer in offers.items()))
    numbers = f"a number from 1 to {len(offers)}" if len(offers) > 2 else " or ".join(offers)
    while True:
        print(f"Type {numbers}, or 0 to leave it unread: ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            raise EOFError
        if (answer := line.strip(" .\t\r\n")) in ("0", *offers):
            return offers.get(answer)


def _per_file(
    settings: ReadSettings, places: Sequence[str], answers: Mapping[str, Values]
) -> dict[str, Values]:
    """Give the `per_file` setting under which each answer holds for its sheet and for no other."""
    per_file = dict(settings.per_file)
    # The key `a.csv` also fits `old/a.csv`, which then needs a later entry that undoes it.
    for place in sorted(places, key=len):
        wanted = settings.for_file(place).model_dump() | answers.get(place, {})
        found = settings.model_copy(update={"per_file": per_file}).for_file(place).model_dump()
        changes = {name: wanted[name] for name in found if found[name] != wanted[name]}
        changes.pop("per_file", None)
        if changes:
            key = re.sub(r"^(\.\.[/\\])+", "", place)
            per_file[key] = per_file.pop(key, {}) | changes
    return per_file


def _say(*lines: str) -> None:
    print("\n".join(map(inert, lines)), file=sys.stderr)
