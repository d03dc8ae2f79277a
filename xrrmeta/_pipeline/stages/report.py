"""The shards' pages joined into the report, and the documents that `export` asks for."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from xrrmeta._findings import Finding
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.documents import write_documents
from xrrmeta._presentation.pages.site import gather_report


def run(stage: Stage) -> None:
    layout = stage.layout
    problems, trials = handover.file_problems(layout), handover.trials(layout)
    blocks = chain.from_iterable(handover.sections(layout, "pages"))
    gather_report(blocks, handover.adjusted(layout), problems, trials, layout.outdir)

    def findings() -> Iterator[Finding]:
        found = chain.from_iterable(handover.sections(layout, "findings"))
        for finding, adjusted in zip(found, handover.adjusted(layout), strict=True):
            yield replace(finding, adjusted=adjusted)

    # Not `stage.settings`, whose import would be a third of this stage.
    write_documents(stage.config.get("export", []), findings, problems, trials, layout.outdir)
