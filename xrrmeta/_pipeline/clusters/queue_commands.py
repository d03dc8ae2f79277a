"""Submits, looks up and cancels jobs."""

import asyncio
import logging
import os
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from typing import Any

from xrrmeta._errors import InputError

# The other SLURM_ variables describe the job that we may be running in.
_SITE_VARIABLES = {"SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS", "SLURM_JWT"}
_SECONDS_TO_LOOK = 10
_SECONDS_TO_CANCEL = 60

log = logging.getLogger(__name__)


class Refused(Exception):
    """The queueing system did not take a job. The message is its own."""


def prepare_to_submit(job: Any) -> None:
    if not shutil.which(job.submit_command):
        raise InputError(
            f"The jobqueue setting is {job.config_name!r}, but there is no {job.submit_command} "
            "command here. Run this on the cluster's login node."
        )
    if "SLURM_JOB_ID" in os.environ:
        # Worker jobs would inherit that job's CPU binding and memory.
        for name in os.environ.keys() - _SITE_VARIABLES:
            if name.startswith("SLURM_"):
                del os.environ[name]


def submit(job: Any, timeout: float) -> None:
    try:
        asyncio.run(asyncio.wait_for(job.start(), timeout))
    except TimeoutError:
        raise Refused(f"no answer in {timeout:g} s (connect_timeout)") from None
    except (RuntimeError, ValueError) as error:
        raise Refused(str(error).rpartition("stderr:\n")[2].strip() or str(error)) from None


def cancel(jobs: Sequence[Any]) -> None:
    if not jobs:
        return
    words = [*shlex.split(jobs[0].cancel_command), *(job.job_id for job in jobs)]
    # It also fails for a job that has just ended, which is no cause for alarm.
    if _run(words, _SECONDS_TO_CANCEL) is None and slurm_reasons(jobs) != {}:
        log.warning("Some jobs may still be in the queue. To be sure, run: %s", shlex.join(words))


def slurm_reasons(jobs: Sequence[Any]) -> dict[str, str] | None:
    """The jobs that SLURM still has, each with why it waits. None if that cannot be known."""
    if not jobs or jobs[0].config_name != "slurm":
        return None
    # By user, since squeue fails when asked for one job that it has forgotten.
    words = ["squeue", "--noheader", "--all", f"--user={os.getuid()}", "--format=%i %r"]
    listing = _run(words, _SECONDS_TO_LOOK)
    if listing is None:
        return None
    reasons = dict(line.partition(" ")[::2] for line in listing.splitlines())
    return {job.job_id: reasons[job.job_id] for job in jobs if job.job_id in reasons}


def _run(words: list[str], timeout: float) -> str | None:
    # A user's SQUEUE_ and SCANCEL_ defaults would filter the jobs.
    env = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        # In its own session, out of the reach of Ctrl-C.
        return subprocess.check_output(
            words,
            stderr=subprocess.PIPE,
            text=True,
            timeout=timeout,
            env=env,
            start_new_session=True,
        )
    except (OSError, subprocess.SubprocessError) as error:
        log.debug("%s %s", error, getattr(error, "stderr", ""))
        return None
