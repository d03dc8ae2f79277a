"""Reads one part of the files into batches of validated analyses."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import replacement, write_text
from xrrmeta._common.column_names import headings_of
from xrrmeta._pipeline.outputs.inputs import input_files
from xrrmeta._pipeline.stages import Stage, describe_inputs
from xrrmeta._pipeline.tasks.batches import Span, in_batches
from xrrmeta._pipeline.workflow.parts import even_runs, size_of
from xrrmeta._reading.dispatch import Part, Source, join_readings, plan_sources, read_source
from xrrmeta._reading.outcomes.selection import Selection
from xrrmeta._reading.problems import is_guess
from xrrmeta._reading.safety.record import REVIEW
from xrrmeta._records import Analysis
from xrrmeta._statistics.finding import families

# Of the problems within analyses, as many as a message could show. problems.csv has all.
_PROBLEMS_KEPT = 100


def run(stage: Stage) -> None:
    write_text(stage.layout.account(stage.index), json.dumps(read_part(stage)))


def read_part(stage: Stage) -> dict[str, Any]:
    """Write the part's batches, and give an account of all else that its files held."""
    layout, settings = stage.layout, stage.settings
    held = stage.held
    sources = [] if held else plan_sources(input_files(settings.input, layout))
    sources = sources[even_runs([size_of(Path(s.path)) for s in sources], stage.parts)[stage.index]]
    names = ("notes", "problems", "invalid", "guesses", "trials", "batches")
    account: dict[str, Any] = {name: [] for name in names} | {"analyses": 0, "chosen": 0}
    reviews: set[str] = set()
    selection, headings = Selection(settings), dict[str, None]()

    def read(source: Source) -> Part:
        part = read_source(source, settings)
        reviews.update([REVIEW] * bool(part.safety.files))
        return part

    def analyses() -> Iterator[Analysis]:
        parts = map(read, sources)
        for reading in held.readings if held else join_readings(parts, settings, selection):
            account["notes"] += [(Path(reading.source).name, note) for note in reading.notes]
            account["problems"] += reading.problems
            account["trials"] += reading.trials
            if settings.forest.sheet_columns:
                headings.update(dict.fromkeys(headings_of(*reading.analyses)))
            account["analyses"] += len(reading.analyses)
            within = [problem for analysis in reading.analyses for problem in analysis.problems]
            account["invalid"] += [problem for problem in within if problem.kind == "invalid"]
            account["guesses"] += filter(is_guess, within)
            del account["guesses"][_PROBLEMS_KEPT:]
            reviews.update(analysis.review for analysis in reading.analyses)
            yield from (a for a in reading.analyses if stage.only in (None, a.analysis))

    with replacement(layout.batches(stage.index)) as partial, partial.open("wb") as out:
        for batch in in_batches(families(analyses()), settings):
            account["batches"].append(Span(stage.index, out.tell(), batch.seconds))
            account["chosen"] += batch.size
            out.write(batch.stored())
    if stage.parts == 1:
        selection.refuse_unmatched()
    account["headings"] = list(headings)
    paths = [path for source in sources for path in (source.path, *source.beside)]
    inputs = held.inputs if held else describe_inputs(paths)
    return account | {
        "reviews": sorted(reviews),
        "inputs": inputs,
        "unmatched": selection.unmatched,
    }
