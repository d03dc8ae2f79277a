"""Joins the parts that were read, or reads a small input itself, and plans the shards."""

import json
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import write_text
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store import format_1
from xrrmeta._pipeline.workflow.handover import load
from xrrmeta._pipeline.workflow.parts import even_runs
from xrrmeta._reading.problems import describe, is_guess, refuse_unusable
from xrrmeta._records import Problem

# With more files than this, which column was read as what goes to the log alone.
_FILES_DESCRIBED = 5
_GUESSES_SHOWN = 10

log = logging.getLogger(__name__)


def run(stage: Stage) -> None:
    layout, accounts = stage.layout, _accounts(stage)

    def joined(name: str) -> list[Any]:
        return [item for account in accounts for item in account[name]]

    problems, invalid, guesses = (
        [Problem(*fields) for fields in joined(name)] for name in ("problems", "invalid", "guesses")
    )
    inputs = sorted(joined("inputs"), key=lambda file: Path(file["path"]))
    # A safety record's notes say which side each arm went to, which the user must see.
    few = len(inputs) <= _FILES_DESCRIBED or joined("trials")
    for source, note in joined("notes"):
        log.log(logging.INFO if few else logging.DEBUG, "%s: %s", inert(source), inert(note))
    count, chosen = (sum(account[name] for account in accounts) for name in ("analyses", "chosen"))
    refuse_unusable(count, problems + invalid, stage.config.get("strict", False))
    if not chosen:
        raise InputError(f"There is no analysis {stage.only!r}. `xrrmeta check` lists them.")
    if stage.config.get("forest"):
        from xrrmeta._settings.forest import refuse_unknown_columns  # Joining needs no settings.

        refuse_unknown_columns(stage.settings.forest, list(dict.fromkeys(joined("headings"))))
    _tell_guesses([*filter(is_guess, problems), *guesses])

    record = {"inputs": inputs, "problems": problems, "trials": joined("trials")}
    write_text(layout.ingested, json.dumps(record))
    spans = joined("batches")
    costs = [seconds for *_, seconds in spans]
    runs = even_runs(costs, stage.config.get("shards") or 1)
    shards = [{"seconds": sum(costs[run]), "batches": spans[run]} for run in runs]
    write_text(layout.plan, json.dumps({"shards": shards}))
    _upgrade(stage)
    log.info("Analyses read: %d. Files: %d.", chosen, len(inputs))


def _accounts(stage: Stage) -> list[dict[str, Any]]:
    if stage.parts > 1:
        accounts = [load(stage.layout.account(part)) for part in range(stage.parts)]
        reviews = [review for account in accounts for review in account["reviews"]]
        # A selector that matches nothing is refused with a list of what all the files hold.
        unmatched = set.intersection(*(set(account.get("unmatched", ())) for account in accounts))
        if len(reviews) == len(set(reviews)) and not unmatched:
            return accounts
        log.debug("The parts cannot be joined, so the files are read again, together.")
    # Joining alone needs neither the readers nor the settings, whose import is most of this stage.
    from xrrmeta._pipeline.stages.read import read_part

    return [read_part(replace(stage, parts=1, index=0))]


def _tell_guesses(guesses: list[Problem]) -> None:
    lines = list(dict.fromkeys(map(describe, guesses)))
    for line in lines[:_GUESSES_SHOWN]:
        log.warning("Warning: %s", line)
    if len(lines) > _GUESSES_SHOWN:
        log.warning("Warning: more was assumed. problems.csv lists it all.")


def _upgrade(stage: Stage) -> None:
    """Migrate an older store before the shards start, so that each finds the whole of it."""
    layout = stage.layout
    if format_1.folders(layout.store):
        from xrrmeta._pipeline.store.pieces import Store

        with Store(layout.store) as store:
            log.info("Moved the store to format 2. Pieces: %d.", len(store))
