"""Settings that would read a refused sheet. Each is tried before it is offered."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.header import find_header
from xrrmeta._reading.sheets.layout import Options, Unsettled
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
    offers: dict[tuple[object, ...], Offer] = {}
    for option in options[:_MOST_TRIED]:
        if len(offers) < _MOST_OFFERS:
            tried = _try(
                SheetPreview(seen.place, grid),
                _with_own_labels(option, settings),
                settings,
                may_round,
            )
            for tables, offer in tried:
                offers.setdefault(tables, offer)
    return list(offers.values())[:_MOST_OFFERS]


def _with_own_labels(option: dict[str, Any], settings: ReadSettings) -> dict[str, Any]:
    """A pasted --columns replaces the user's own."""
    labels = ("study", "year", "review", "comparison", "outcome", "subgroup")
    if "columns" not in option:
        return option
    keeps_all = option["columns"].keys() <= set(labels)
    own = {role: name for role, name in settings.columns.items() if keeps_all or role in labels}
    return option | {"columns": option["columns"] | own}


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
        quoted = shlex.quote(text) if "'" in text else f"'{text}'"
        flags.append(f"{flag}{'=' if text[0] == '-' else ' '}{quoted}")
    return " ".join(flags)


def _offer(option: dict[str, Any], trial: SheetPreview, analysis: Analysis, among: int) -> Offer:
    columns = {role: trial.names[index] for index, role in reversed(trial.roles.items())}
    treated, control = (
        label or columns.get(f"events_{side}") or columns[side]
        for side, label in zip(SIDES, (analysis.treated_label, analysis.control_label), strict=True)
    )
    study = analysis.studies[0]
    over = " in time " if analysis.person_time else "/"
    text = (
        f"{quote(treated, 30)} against {quote(control, 30)}"
        f"{f' (the first of {among} analyses)' * (among > 1)}, with {quote(study.label, 30)} as "
        f"treated {study.events_treated}{over}{study.n_treated:.12g}, "
        f"control {study.events_control}{over}{study.n_control:.12g}"
    )
    return Offer(option, as_flags(option), text, treated, control)
