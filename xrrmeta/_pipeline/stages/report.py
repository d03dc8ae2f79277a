"""Joins the shards' pages into the report, and writes the documents that `export` asks for."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._findings import Finding
from xrrmeta._pipeline.outputs.results import PAGES, beside_the_tables
from xrrmeta._pipeline.progress import exporting
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.charts.renderer import CannotDraw
from xrrmeta._presentation.documents import write_documents
from xrrmeta._presentation.pages.site import gather_report


def run(stage: Stage) -> None:
    layout = stage.layout
    problems, trials = handover.file_problems(layout), handover.trials(layout)

    def write_pages(folder: Path) -> None:
        blocks = chain.from_iterable(handover.sections(layout, "pages"))
        gather_report(blocks, handover.adjusted(layout), problems, trials, folder)

    def findings() -> Iterator[Finding]:
        found = chain.from_iterable(handover.sections(layout, "findings"))
        for finding, adjusted in zip(found, handover.adjusted(layout), strict=True):
            yield replace(finding, adjusted=adjusted)

    writers: dict[str, Callable[[Path], None]] = {PAGES: write_pages}
    # Not `stage.settings`, whose import would be a third of this stage.
    for kind in stage.config.get("export", []):
        writers[kind] = partial(write_documents, [kind], findings, problems, trials)

    def shown(writer: str) -> AbstractContextManager[None]:
        if writer not in DOCUMENTS:
            return nullcontext()
        analyses = sum(1 for _ in handover.adjusted(layout))
        return exporting(f"Writing {DOCUMENTS[writer].file}", analyses, stage.cores)

    unwritten: list[str] = []
    for writer, write in writers.items():
        try:
            with beside_the_tables(layout.outdir, writer) as staging, shown(writer):
                write(staging)
        except CannotDraw as error:
            unwritten.append(DOCUMENTS[writer].file if writer in DOCUMENTS else layout.report.name)
            cause = str(error)
    if unwritten:
        raise CannotDraw(
            f"{cause} All results but {' and '.join(unwritten)} are in {layout.outdir}, and the "
            "same command will compute none of them again."
        )
