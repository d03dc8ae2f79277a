"""Refuses a run, before any work, where a file of the user's is in its way."""

import os
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from xrrmeta._common.atomic import refuse_if_in_use
from xrrmeta._common.documents import DOCUMENTS, WORD
from xrrmeta._errors import InputError
from xrrmeta._pipeline.outputs import signatures
from xrrmeta._pipeline.outputs.record import RECORD_FOLDER, Record
from xrrmeta._pipeline.outputs.removal import RESULTS_OF_RULES
from xrrmeta._pipeline.outputs.results import REPORT_WRITERS
from xrrmeta._pipeline.outputs.scratch import scratch_in_the_way
from xrrmeta._pipeline.workflow.layout import Layout

_MOST_NAMED = 8


def in_the_way_of_any_run(layout: Layout, jobs: int, with_logs: bool) -> list[Path]:
    """List the user's files where a run with up to `jobs` parts or shards keeps working files."""
    folders = [layout.work, layout.store, layout.outdir / RECORD_FOLDER]
    folders += [layout.logs] * with_logs
    return [*_not_folders(folders), *scratch_in_the_way(layout, jobs, with_logs)]


def in_the_way_of_report(
    layout: Layout, export: Collection[str], inputs: Sequence[Path]
) -> list[Path]:
    """List the user's files where the tables, the report and these documents belong."""
    patterns, folders = list(signatures.REPORT), [layout.report_parts, layout.excel_copies]
    for kind in export:
        patterns += [DOCUMENTS[kind].file, *signatures.EXPORTED.get(kind, ())]
    folders += [layout.documents] * (WORD.name in export)
    record = Record(layout.outdir)
    recorded = (entry.name for writer in REPORT_WRITERS for entry in record.entries.get(writer, ()))
    # An input may have been saved over a result. It must not be renamed as an edited one.
    outdir = layout.outdir.resolve()
    saved_over = {outdir / name for name in recorded} & {path.resolve() for path in inputs}
    return [
        *_not_folders(folders),
        *_foreign(record, patterns),
        *(layout.outdir / path.relative_to(outdir) for path in sorted(saved_over)),
    ]


def in_the_way_of_simulation(layout: Layout) -> list[Path]:
    """List the user's files where a simulation's results belong."""
    foreign = _foreign(Record(layout.outdir), signatures.SIMULATION)
    return [*_not_folders([layout.simulation]), *foreign]


def changed_results(layout: Layout) -> list[Path]:
    """List the files under a rule's result names that are not known to be as we wrote them."""
    record = Record(layout.outdir)
    names = signatures.names_matching(layout.outdir, *sorted(RESULTS_OF_RULES))
    return [layout.outdir / name for name in names if not record.is_unchanged(name)]


def refuse_obstacles(paths: Iterable[Path]) -> None:
    """Name the files that are in the way, if there are any."""
    if not (names := list(dict.fromkeys(map(str, paths)))):
        return
    listed = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        listed += f" and {len(names) - _MOST_NAMED} more"
    verb, them, name = (
        ("is", "it", "that name") if len(names) == 1 else ("are", "them", "those names")
    )
    raise InputError(
        f"{listed} {verb} in the way: xrrmeta needs {name}, and did not write {them}. Nothing "
        f"was changed. Move or rename {them}, or choose another folder for the results."
    )


def refuse_results_in_use(layout: Layout) -> None:
    """Name a result that another program holds open, before any of the others is replaced."""
    record = Record(layout.outdir)
    for path in layout.opened_by_users():
        if path.name in record or signatures.has_signature(path, path.name):
            refuse_if_in_use(path)


def _not_folders(folders: Iterable[Path]) -> list[Path]:
    return [path for path in folders if os.path.lexists(path) and not path.is_dir()]


def _foreign(record: Record, patterns: Iterable[str]) -> list[Path]:
    return [
        record.folder / name
        for name in signatures.names_matching(record.folder, *patterns)
        if name not in record and not signatures.has_signature(record.folder / name, name)
    ]
