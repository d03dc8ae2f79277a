"""The workflow's stages one after another, without Snakemake."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from xrrmeta._common.atomic import naming_a_full_disk
from xrrmeta._findings import Finding
from xrrmeta._pipeline.clusters import Cluster, open_cluster
from xrrmeta._pipeline.outputs import obstacles
from xrrmeta._pipeline.outputs.inputs import input_files
from xrrmeta._pipeline.outputs.scratch import remove_handed_on
from xrrmeta._pipeline.progress import Progress, announce
from xrrmeta._pipeline.stages import (
    Held,
    Stage,
    assemble,
    conclude,
    evaluate,
    ingest,
    parquet,
    read,
    report,
)
from xrrmeta._pipeline.store.answers import store_answers, stored_answers
from xrrmeta._pipeline.tasks.driver import Call, Routine, drive
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout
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
    after_reading: Callable[[Layout], None] = lambda _: None,
    held: Held | None = None,
    with_findings: bool = False,
) -> None:
    """Write the tables, the report and the documents for `settings.input` in `settings.outdir`.

    It harms no file of the user's there, prints nothing, and sets no signal handler. `only` names
    the one analysis to take. The two callbacks can use what the stages hand on, which includes the
    findings if `with_findings` asks. `held` takes the place of the input.
    """
    layout = Layout(settings.outdir)
    files = (
        [Path(it["path"]) for it in held.inputs] if held else input_files(settings.input, layout)
    )
    refuse_newer_format(layout)
    stage = Stage(
        layout,
        dict(settings),
        cores,
        parts=count_parts(files) if cores > 1 else 1,
        only=only,
        held=held,
        with_findings=with_findings,
    )
    obstacles.refuse_obstacles(
        obstacles.in_the_way_of_report(layout, settings.export, files)
        + obstacles.in_the_way_of_any_run(layout, stage.parts, with_logs=False)
    )
    obstacles.refuse_results_in_use(layout)
    with _working_in(layout):
        announce("Reading")
        with ExitStack() as stack:
            cluster = None
            if stage.parts > 1:
                cluster = stack.enter_context(open_cluster(settings, cores))
                _read_parts(stage, cluster)
            ingest.run(stage)
            after_reading(layout)
            if held:
                store_answers(layout, held.answers)
            evaluate.run(stage, cluster)
        announce("Writing the documents" if settings.export else "Writing the report")
        for gathering in (assemble, parquet, report):
            gathering.run(stage)
        before_concluding(layout)
        conclude.run(stage)


@contextmanager
def _working_in(layout: Layout) -> Iterator[None]:
    """Hold the output folder, and leave nothing in `work/`.

    The stamps go too, or a later `xrrmeta run` would take these results for those of its settings.
    """
    lock = take_folder(layout)
    try:
        with naming_a_full_disk(layout.outdir):
            remove_handed_on(layout)
            yield
    finally:
        remove_handed_on(layout)
        lock.release()
        with suppress(OSError):
            layout.lock.unlink(missing_ok=True)
            layout.work.rmdir()


def stored_findings(layout: Layout, settings: WorkflowSettings) -> list[Finding]:
    """Give every finding, for `before_concluding`. A run itself never holds them all."""
    analyses = (analysis for batch in handover.batches(layout) for analysis in batch.analyses())
    with stored_answers(layout) as answers:
        return with_qvalues(list(find(families(analyses), settings, answers)))


def _read_parts(stage: Stage, cluster: Cluster) -> None:
    def routine() -> Routine:
        yield [Call(read.run, (replace(stage, index=part),), 1) for part in range(stage.parts)]

    with Progress("Reading", stage.parts) as bar:
        drive(cluster, [routine()], bar)
