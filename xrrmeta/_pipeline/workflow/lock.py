"""Keeps an output folder to one run at a time."""

from filelock import BaseFileLock, FileLock, Timeout

from xrrmeta._common.atomic import DiskFull, naming_a_full_disk
from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters.keys import remove_stale_keys
from xrrmeta._pipeline.clusters.queues import cancel_left_jobs
from xrrmeta._pipeline.outputs.delivery import remove_staging
from xrrmeta._pipeline.outputs.results import REPORT_WRITERS, SIMULATION
from xrrmeta._pipeline.outputs.scratch import remove_leftovers
from xrrmeta._pipeline.workflow.handover import load
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._version import FORMAT_VERSION


def make_work_folder(layout: Layout) -> None:
    try:
        with naming_a_full_disk(layout.work):
            layout.work.mkdir(parents=True, exist_ok=True)
    except DiskFull:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write to outdir {str(layout.outdir)!r}: {error.strerror}."
        ) from None


def take_folder(layout: Layout) -> BaseFileLock:
    """Lock the output folder, and clear up after any killed run.

    Keep the lock that this returns. Unlike Snakemake's, it ends with a killed process.
    """
    make_work_folder(layout)
    lock = FileLock(layout.lock, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another run is writing to {layout.outdir.resolve()}. If none is, as after a node's "
            f"crash, delete {layout.lock.resolve()} and run the same command again."
        ) from None
    except (NotImplementedError, OSError):  # Many cluster file systems have no locks.
        pass
    cancel_left_jobs(layout.work)
    remove_stale_keys(layout.work)
    remove_leftovers(layout)
    for writer in (*REPORT_WRITERS, SIMULATION):
        remove_staging(layout.outdir, writer)
    return lock


def refuse_newer_format(layout: Layout) -> None:
    """Raise `InputError` if a later release wrote this folder in a format that we do not know."""
    try:
        stored = int(load(layout.run)["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        return
    if stored > FORMAT_VERSION:
        raise InputError(
            f"{layout.outdir.resolve()} holds results in format {stored}, and this xrrmeta knows "
            f"format {FORMAT_VERSION}. Upgrade xrrmeta, or choose another outdir."
        )
