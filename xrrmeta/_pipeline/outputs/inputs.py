"""A run's input files, which may lie in the same folder as its results."""

from collections.abc import Sequence
from pathlib import Path

from xrrmeta._common.paper_data import PAPER_DATA
from xrrmeta._pipeline.outputs.delivery import name_before_keeping
from xrrmeta._pipeline.outputs.record import Record
from xrrmeta._pipeline.outputs.scratch import is_scratch
from xrrmeta._pipeline.outputs.signatures import has_signature
from xrrmeta._pipeline.store import format_1, packs
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._reading.files.discovery import find_files


def input_files(inputs: Sequence[str] | None, layout: Layout) -> list[Path]:
    """List the files that the inputs stand for, but not those that a run wrote as output."""
    outdir = layout.outdir.resolve()
    record = Record(outdir)
    # These may be links to another disk.
    work, store = layout.work.resolve(), layout.store.resolve()

    def is_output(path: Path) -> bool:
        if path.is_relative_to(work) and is_in_work(path.relative_to(work).parts):
            return True
        if path.is_relative_to(store) and (packs.is_ours(path) or format_1.is_piece(path)):
            return True
        if not path.is_relative_to(outdir):
            return False
        name = path.relative_to(outdir).as_posix()
        written_as = name_before_keeping(name)
        if path.suffix == ".docx" and (name in record or name != written_as):
            return True
        # A table that no longer looks like ours may be the user's data, saved over it.
        return has_signature(path, written_as) or record.is_unchanged(name)

    def is_in_work(parts: tuple[str, ...]) -> bool:
        is_for_workers = parts[0].startswith("keys-") and parts[-1].endswith((".pem", ".ended"))
        return is_for_workers or is_scratch(work / parts[0])

    return find_files(inputs or [PAPER_DATA], is_output)
