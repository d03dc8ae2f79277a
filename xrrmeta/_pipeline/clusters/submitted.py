"""A scheduler here, behind TLS, with workers submitted to the site's queue for this run."""

import math
import shutil
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from distributed import Scheduler, Security, SpecCluster

from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters.client import connect, quiet_dask
from xrrmeta._pipeline.clusters.cluster import Cluster
from xrrmeta._pipeline.clusters.fleet import Fleet
from xrrmeta._pipeline.clusters.job_scripts import JobScripts
from xrrmeta._pipeline.clusters.keys import temporary_keys
from xrrmeta._pipeline.clusters.queues import QUEUES
from xrrmeta._pipeline.clusters.queues.slurm import forget_enclosing_job
from xrrmeta._pipeline.clusters.signals import uninterrupted
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.cluster import ClusterSettings, QueueSystem

# A job with less work than this for each core would spend most of its time starting.
_LEAST_SECONDS_A_CORE = 10


@contextmanager
def submitted_cluster(
    system: QueueSystem, settings: ClusterSettings, layout: Layout, seconds: float | None
) -> Iterator[Cluster]:
    """Start a scheduler here, and submit its workers as jobs."""
    logs = layout.logs.absolute() / "workers"
    with ExitStack() as stack:
        stack.enter_context(quiet_dask())
        security, keys = stack.enter_context(temporary_keys(layout.work))
        scripts = JobScripts(system, settings.jobqueue_options, keys, logs)
        # By default 15 letters, the most that older releases of PBS take.
        queue = QUEUES[system](f"{scripts.job_name}_{uuid.uuid4().hex[:7]}", layout.work)
        if not shutil.which(command := queue.submit_command[0]):
            raise InputError(
                f"The jobqueue setting is {system!r}, but there is no {command} command here. "
                "Run this on the cluster's login node."
            )
        forget_enclosing_job()
        logs.mkdir(parents=True, exist_ok=True)
        with uninterrupted():
            scheduler = tls_scheduler(stack, scripts.scheduler_options(), security)
            # By its own address: the contact address may work only from the other nodes.
            client = connect(stack, scheduler.address, settings.connect_timeout, security=security)
        worthwhile = math.ceil((seconds or 0) / (_LEAST_SECONDS_A_CORE * scripts.cores))
        most_jobs = min(settings.max_jobs, worthwhile or settings.max_jobs)
        with closing(Fleet(client, scheduler, scripts, queue, most_jobs, settings)) as fleet:
            yield fleet


def tls_scheduler(stack: ExitStack, place: dict[str, Any], security: Security) -> Any:
    """Start a scheduler that `stack` closes. Its web server has no TLS, so it stays on loopback."""
    options = {"port": 0, **place, "protocol": "tls", "security": security}
    options["dashboard_address"] = "127.0.0.1:0"
    try:
        host = SpecCluster(scheduler={"cls": Scheduler, "options": options}, security=security)
    except RuntimeError as error:
        raise InputError(
            f"Cannot start a scheduler with these jobqueue_options: {error.__cause__}"
        ) from None
    return stack.enter_context(host).scheduler
