"""The workflow's stages one after another, without Snakemake."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace

from xrrmeta._common.atomic import refuse_if_in_use
from xrrmeta._findings import Finding
from xrrmeta._pipeline.clusters import Cluster, open_cluster
from xrrmeta._pipeline.progress import Progress, announce
from xrrmeta._pipeline.stages import (
    Stage,
    assemble,
    conclude,
    evaluate,
    ingest,
    parquet,
    read,
    report,
)
from xrrmeta._pipeline.store.answers import stored_answers
from xrrmeta._pipeline.tasks.driver import Call, Routine, drive
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout, input_files
from xrrmeta._pipeline.workflow.lock import refuse_newer_format, take_folder
from xrrmeta._pipeline.workflow.parts import count_parts
from xrrmeta._settings.workflow import WorkflowSettings
from xrrmeta._statistics.false_discoveries import with_qvalues
from xrrmeta._statistics.finding import families, find


def run_directly(
    settings: WorkflowSettings,
    cores: int,
    only: str | None = None,
    before_concluding: Callable[[Layout], None] = lambda _: None,
) -> None:
    layout = Layout(settings.outdir)
    files = input_files(settings.input, layout)
    refuse_newer_format(layout)
    for path in layout.opened_by_users():
        refuse_if_in_use(path)
    stage = Stage(
        layout, dict(settings), cores, parts=count_parts(files) if cores > 1 else 1, only=only
    )
    lock = take_folder(layout)
    try:
        _clear_work(layout)
        announce("Reading")
        with ExitStack() as stack:
            cluster = None
            if stage.parts > 1:
                cluster = stack.enter_context(open_cluster(settings, cores))
                _read_parts(stage, cluster)
            ingest.run(stage)
            evaluate.run(stage, cluster)
        announce("Writing the documents" if settings.export else "Writing the report")
        for gathering in (assemble, report, parquet):
            gathering.run(stage)
        before_concluding(layout)
        conclude.run(stage)
    finally:
        _clear_work(layout)
        lock.release()
        with suppress(OSError):
            layout.lock.unlink(missing_ok=True)
            layout.work.rmdir()


def stored_findings(layout: Layout, settings: WorkflowSettings) -> list[Finding]:
    """For `before_concluding`. A run itself never holds every finding."""
    analyses = (analysis for batch in handover.batches(layout) for analysis in batch.analyses())
    with stored_answers(layout) as answers:
        return with_qvalues(list(find(families(analyses), settings, answers)))


def _read_parts(stage: Stage, cluster: Cluster) -> None:
    def routine() -> Routine:
        yield [Call(read.run, (replace(stage, index=part),), 1) for part in range(stage.parts)]

    with Progress("Reading", stage.parts) as bar:
        drive(cluster, [routine()], bar)


def _clear_work(layout: Layout) -> None:
    """The stamps too, or a later `xrrmeta run` would take these results for its own."""
    for path in layout.handed_on():
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)
