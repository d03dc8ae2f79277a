"""Settings that would read a refused sheet. Each is tried before it is offered."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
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
                among = len(reading.analyses) if "outcome" in option.get("columns", ()) else 0
                first = _first_study(analysis) + f", in one of {among} analyses" * (among > 1)
                tables = tuple(tuple(found.table) for found in reading.analyses)
                yield tables, Offer(option, _flags(option), first)
                return
        reasons = (analysis.invalid_reason for analysis in reading.analyses)
        if may_round and not changed.round_counts and any("`round_counts`" in r for r in reasons):
            yield from _try(trial, option | {"round_counts": True}, settings, may_round)


def _flags(option: dict[str, Any]) -> str:
    flags = []
    for name, value in option.items():
        if value is True:
            flags.append(f"--{name.replace('_', '-')}")
            continue
        if name != "columns":
            text = value[0]
        elif any("=" in column for column in value.values()):
            text = json.dumps(value, ensure_ascii=False)
        else:
            text = ",".join(f"{role}={column}" for role, column in value.items())
        quoted = shlex.quote(text) if "'" in text else f"'{text}'"
        flags.append(f"--{name.replace('_', '-')}{'=' if text[0] == '-' else ' '}{quoted}")
    return " ".join(flags)


def _first_study(analysis: Analysis) -> str:
    study = analysis.studies[0]
    over = " in time " if analysis.person_time else "/"
    return (
        f"{quote(study.label, 30)} as treated {study.events_treated}{over}{study.n_treated:.12g}, "
        f"control {study.events_control}{over}{study.n_control:.12g}"
    )
