"""Keeps Snakemake, which removes a job's outputs before it runs and if it fails, to our files.

Its flag `update` would not do: after a failure it copies a backup over whatever is there.
"""

import inspect
import logging
import os
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import unused_name
from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._pipeline.outputs import signatures
from xrrmeta._pipeline.outputs.record import Record
from xrrmeta._pipeline.outputs.scratch import has_scratch_name, is_scratch
from xrrmeta._pipeline.workflow.layout import Layout

RESULTS_OF_RULES = {
    *signatures.REPORT,
    *signatures.SIMULATION,
    *(document.file for document in DOCUMENTS.values()),
}

log = logging.getLogger(__name__)


class RemovalGuard:
    """Stands between Snakemake and each file that it would remove from the output folder."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        # Once jobs run, the stages replace results themselves, and only with whole new ones.
        self.jobs_are_running = False
        self.is_installed = False

    def install(self) -> None:
        """Take over the private method by which Snakemake removes a file, if it still has it."""
        # Only Snakemake's process has it loaded, and it is slow to import in any other.
        import snakemake.io

        files = getattr(snakemake.io, "_IOFile", None)
        remove = getattr(files, "remove", None)
        if not (files and inspect.iscoroutinefunction(remove)):
            return

        async def remove_if_ours(file: Any, *arguments: Any, **options: Any) -> None:
            if self._may_remove(Path(file).absolute()):
                await remove(file, *arguments, **options)

        files.remove = remove_if_ours
        self.is_installed = True

    def _may_remove(self, path: Path) -> bool:
        outdir = self._layout.outdir.absolute()
        if not (path.is_relative_to(outdir) and os.path.lexists(path)):
            return True
        name = path.relative_to(outdir).as_posix()
        if name in RESULTS_OF_RULES:
            return not self.jobs_are_running and Record(outdir).is_unchanged(name)
        is_in_scratch = path.parent in (self._layout.work.absolute(), self._layout.logs.absolute())
        if is_in_scratch and has_scratch_name(path) and not is_scratch(path):
            kept = path.rename(unused_name(path, "kept"))
            log.warning("%s may hold something of yours, so it is kept as %s.", path, kept.name)
            return False
        return True
