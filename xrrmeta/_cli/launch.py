"""`xrrmeta run` and `xrrmeta simulate`: the packaged workflow, under Snakemake."""

import contextlib
import io
import json
import logging
import os
import re
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil
from platformdirs import user_cache_path

from xrrmeta._common.atomic import is_disk_full, naming_a_full_disk
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.clusters.extra import require_extra
from xrrmeta._pipeline.cores import usable_cores
from xrrmeta._pipeline.outputs import obstacles
from xrrmeta._pipeline.outputs.inputs import input_files
from xrrmeta._pipeline.stopping import INTERRUPTED, heeded_signals
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._pipeline.workflow.lock import make_work_folder, refuse_newer_format
from xrrmeta._pipeline.workflow.run import LAUNCHED_FROM, last_line
from xrrmeta._settings.workflow import WorkflowSettings

_ROOM_NEEDED = 2**16
_SCRATCH = ".launch-{}"


def workflow_folder() -> Path:
    """Find the workflow: inside the package if installed from a wheel, and beside it in a clone."""
    package = Path(__file__).parents[1]
    return next(p for p in (package / "_workflow", package.parent / "workflow") if p.is_dir())


def launch(target: str, settings: WorkflowSettings, cores: int | None, passed_on: list[str]) -> int:
    """Run a target of the workflow in Snakemake, and give the exit status."""
    if any(re.fullmatch(r"(--[\w-]+=)?slurm", word) for word in passed_on):
        require_extra("Snakemake's SLURM executor", "snakemake_executor_plugin_slurm")
    layout = Layout(settings.outdir)
    refuse_newer_format(layout)
    _refuse_obstacles(target, settings)
    make_work_folder(layout)
    layout.error.unlink(missing_ok=True)
    # Snakemake works in the output folder, so that it leaves nothing anywhere else.
    config = settings.model_dump(mode="json", exclude_defaults=True)
    config |= {"outdir": ".", LAUNCHED_FROM: str(Path.cwd())}
    is_dry_run = bool({"-n", "--dry-run", "--dryrun"} & set(passed_on))
    with naming_a_full_disk(layout.outdir), _scratch_folder(layout) as scratch:
        file = Path(scratch, "config.json")
        file.write_text(json.dumps(config), encoding="ascii")
        _detach_from_surroundings(scratch)
        words = [target, "--snakefile", str(workflow_folder() / "Snakefile")]
        words += ["--directory", str(layout.outdir.absolute()), "--configfile", str(file)]
        # Snakemake would load a `profiles/default` that belongs to the user's other work.
        words += ["--workflow-profile", "none", "--nolock", "--rerun-incomplete"]
        words += ["--scheduler", "greedy"]
        # For submitted jobs, --cores would cap each at the size of the login node.
        if cores or not (passed_on and _submits_jobs(words + passed_on)):
            words += ["--cores", str(cores or usable_cores())]
        if not passed_on:
            _quieten_snakemake(layout.error.absolute())
        status = _snakemake(words + passed_on)

    # After success, the error is that of a job which was then retried.
    if status not in (0, INTERRUPTED) and layout.error.exists():
        failure = json.loads(layout.error.read_bytes())
        raise (InputError if failure["status"] == 2 else RunError)(failure["message"])
    if status not in (0, INTERRUPTED):
        with naming_a_full_disk(layout.outdir):
            _probe(layout.work)
    if status not in (0, INTERRUPTED) and sys.platform == "win32":
        raise RunError(
            "Snakemake failed, and supports Windows only in part. "
            "`xrrmeta analyze INPUT --report DIR` gives the same results without it."
        )
    if status == 0 and not is_dry_run:
        for left_by_a_kill in layout.work.glob(_SCRATCH.format(32 * "[0-9a-f]")):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        if target == "simulation":
            print(f"Simulation: {layout.simulation / 'simulation.html'}", file=sys.stderr)
        elif layout.finished.exists():
            print(last_line(layout), file=sys.stderr)
    return status


def _refuse_obstacles(target: str, settings: WorkflowSettings) -> None:
    """Name the user's files that are in the way, before Snakemake writes anything there.

    The Snakefile looks again, once it knows how many jobs there are.
    """
    layout = Layout(settings.outdir)
    if target == "simulation":
        found = obstacles.in_the_way_of_simulation(layout)
    else:
        inputs = input_files(settings.input, layout)
        found = obstacles.in_the_way_of_report(layout, settings.export, inputs)
    found += obstacles.in_the_way_of_any_run(layout, jobs=1, with_logs=True)
    if (records := layout.outdir / ".snakemake").is_file():
        found.append(records)
    obstacles.refuse_obstacles(found)


@contextlib.contextmanager
def _scratch_folder(layout: Layout) -> Iterator[str]:
    folder = layout.work.absolute() / _SCRATCH.format(os.urandom(16).hex())
    folder.mkdir(mode=0o700)
    try:
        yield str(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _probe(folder: Path) -> None:
    """Write a little in a folder, and so raise the `OSError` that others would meet there."""
    with tempfile.TemporaryFile(dir=folder) as probe:
        probe.write(bytes(_ROOM_NEEDED))


def _has_room(folder: Path) -> bool:
    try:
        _probe(folder)
    except OSError as error:
        return not is_disk_full(error)
    return True


def _detach_from_surroundings(scratch: str) -> None:
    """Keep Snakemake from a profile that was set for other work, and from needing a cache."""
    os.environ.pop("SNAKEMAKE_PROFILE", None)
    if not shutil.which("which"):
        # Snakemake's SLURM plugin runs it on loading, even for a local run.
        stand_in = Path(scratch, "which")
        stand_in.write_text('#!/bin/sh\ncommand -v "$1"\n')
        stand_in.chmod(0o700)
        os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), scratch])
    try:
        _probe(user_cache_path("snakemake", ensure_exists=True))
    except (OSError, RuntimeError):
        os.environ["XDG_CACHE_HOME"] = scratch


def _quieten_snakemake(stage_error: Path) -> None:
    """Keep only the errors that no stage has explained. `--quiet all` would hide those too."""
    logging.raiseExceptions = False  # On a full disk, each line would print a traceback.
    logging.getLogger("snakemake.logging").addFilter(
        lambda record: (
            record.levelno >= logging.ERROR
            and not stage_error.exists()
            and _has_room(stage_error.parent)
        )
    )


def _submits_jobs(words: list[str]) -> bool:
    from snakemake.cli import parse_args

    try:
        with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
            _, arguments = parse_args(words)
    except (Exception, SystemExit):  # Snakemake meets it again, and reports it.
        return False
    return arguments.executor not in (None, "local", "dryrun", "touch")


def _snakemake(words: list[str]) -> int:
    from snakemake.cli import main

    interrupted = False

    def stop(*_: object) -> None:
        # Snakemake waits for running jobs, which a signal to this process alone would not reach.
        nonlocal interrupted
        interrupted = True
        # A job that the user stopped has not failed.
        logging.getLogger("snakemake.logging").addFilter(lambda r: r.levelno < logging.ERROR)
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.Error):
                child.terminate()
        raise KeyboardInterrupt

    # Also a closed terminal, which must not leave jobs in the queue.
    for number in heeded_signals():
        signal.signal(number, stop)
    status = 0
    with contextlib.chdir("."):
        try:
            main(words)
        except SystemExit as end:
            status = int(end.code or 0)
    return INTERRUPTED if interrupted else status
