"""Settings that would read a refused sheet. Each is tried before it is offered."""

import json
import platform
import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.header import find_header
from xrrmeta._reading.sheets.layout import Options, Unsettled
from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.vocabulary import LABEL_NAMES
from xrrmeta._reading.sheets.naming.words import words
from xrrmeta._reading.sheets.preview import Offer, SheetPreview
from xrrmeta._reading.sheets.reader import read_rows
from xrrmeta._records import Analysis
from xrrmeta._settings.reading import ReadSettings

_MOST_OFFERS = 6
_MOST_TRIED = 16
_CELLS_TRIED = 20_000


def working_offers(
    seen: SheetPreview, options: Options, settings: ReadSettings, *, may_round: bool = False
) -> list[Offer]:
    """`may_round` is for columns that are named as counts, and hold ones worked out from rates."""
    width = max(len(row.cells) for row in seen.grid.rows)
    grid = replace(seen.grid, rows=seen.grid.rows[: max(_CELLS_TRIED // width, 60)])
    trial = SheetPreview(seen.place, grid)
    offers: dict[object, Offer] = {}
    for option in options[:_MOST_TRIED]:
        for tables, offer in _try(trial, _with_own_labels(option, settings), settings, may_round):
            if all(offer.first_study != other.first_study for other in offers.values()):
                offers.setdefault(tables, offer)
            if len(offers) == _MOST_OFFERS:
                return list(offers.values())
    return list(offers.values())


def _with_own_labels(option: dict[str, Any], settings: ReadSettings) -> dict[str, Any]:
    """A pasted --columns replaces the user's own."""
    if "columns" not in option:
        return option
    keeps_all = option["columns"].keys() <= LABEL_NAMES.keys()
    kept = {role: it for role, it in settings.columns.items() if keeps_all or role in LABEL_NAMES}
    return option | {"columns": option["columns"] | kept}


def _try(
    trial: SheetPreview, option: dict[str, Any], settings: ReadSettings, may_round: bool
) -> Iterator[tuple[tuple[object, ...], Offer]]:
    changed = settings.model_copy(update=option)
    header, layout = find_header(trial.grid, changed)
    if isinstance(layout, InputError):
        return
    trial.show_header(header.names, header.positions)
    try:
        reading = read_rows(trial, header, layout, "", changed)
    except Unsettled as error:
        for further in error.options:
            more = option | _with_own_labels(further, changed)
            if more != option and not option.keys() & further.keys() - {"columns"}:
                yield from _try(trial, more, settings, may_round)
    except InputError:
        return
    else:
        # A slip in one row is the sheet's. Faults in most rows are this reading's.
        for analysis in reading.analyses:
            if len(analysis.studies) > 3 * sum(p.kind == "invalid" for p in analysis.problems):
                tables = tuple(tuple(found.table) for found in reading.analyses)
                yield tables, _offer(option, trial, analysis, len(reading.analyses))
                return
        reasons = (analysis.invalid_reason for analysis in reading.analyses)
        if may_round and not changed.round_counts and any("`round_counts`" in r for r in reasons):
            yield from _try(trial, option | {"round_counts": True}, settings, may_round)


def as_flags(option: dict[str, Any]) -> str:
    """Write settings as the flags that a shell would be given."""
    flags = []
    for name, value in option.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            flags.append(flag)
            continue
        if isinstance(value, list):
            text = value[0]
        elif name == "per_file" or any("=" in column for column in value.values()):
            text = json.dumps(value, ensure_ascii=False)
        else:
            text = ",".join(f"{role}={column}" for role, column in value.items())
        flags.append(f"{flag}{'=' if text[0] == '-' else ' '}{_quoted(text)}")
    return " ".join(flags)


def _quoted(text: str) -> str:
    """Quote a flag's value for this system's shells. cmd.exe knows only double quotes."""
    if platform.system() == "Windows":
        return '"' + text.replace('"', '""') + '"'
    return shlex.quote(text) if "'" in text else f"'{text}'"


def _offer(option: dict[str, Any], trial: SheetPreview, analysis: Analysis, among: int) -> Offer:
    columns = {role: trial.names[index] for index, role in reversed(trial.roles.items())}
    treated, control = analysis.treated_label, analysis.control_label
    if not (treated and control):
        treated, control = _arm_names([columns.get(f"events_{it}") or columns[it] for it in SIDES])
    study = analysis.studies[0]
    over = " in time " if analysis.person_time else "/"
    text = (
        f"{quote(treated, 30)} against {quote(control, 30)}"
        f"{f' (the first of {among} analyses)' * (among > 1)}, with study {quote(study.label, 30)} "
        "as "
        f"treated {study.events_treated}{over}{study.n_treated:.12g}, "
        f"control {study.events_control}{over}{study.n_control:.12g}"
    )
    return Offer(option, as_flags(option), text, treated, control)


def _arm_names(columns: list[str]) -> list[str]:
    """Name each arm by its column of events, less the word for what both count."""
    parts = [re.split(r"[ _.]+", name) for name in columns]
    shared = {word for word in {*parts[0]} & {*parts[1]} if meaning(words(word)).measure}
    names = [" ".join(word for word in it if word not in shared) for it in parts]
    return names if shared and all(re.search(r"^[^#]*[^\W\d]{3}", it) for it in names) else columns
