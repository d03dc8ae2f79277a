import atexit
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.clusters.profile import use_our_slurm_executor
from xrrmeta._pipeline.stopping import hasten_exit, pass_on_interrupt
from xrrmeta._pipeline.workflow.resources import request_for_reading
from xrrmeta._pipeline.workflow.run import LAUNCHED_FROM, Run, last_line

# The stage takes the place of its shell, and so gets its signals. Windows has no such command.
EXEC = [] if sys.platform == "win32" else ["exec"]


def refuse(error):
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)


def start():
    try:
        job.start()
    except (InputError, RunError) as error:
        refuse(error)
    if LAUNCHED_FROM not in config:
        pass_on_interrupt()


def clear_way(stage):
    """An input of no files. It is asked for only if the rule is wanted, also in a dry run."""

    def check(wildcards):
        try:
            job.refuse_obstacles(stage)
        except InputError as error:
            refuse(error)
        return []

    return check


def say_last_line():
    """Print the run's last line at exit, after Snakemake's. `xrrmeta run` does so itself."""
    if LAUNCHED_FROM not in config and out.finished.exists():
        atexit.register(print, last_line(out), file=sys.stderr)


def files_read(wildcards):
    """The input files, but for any with a brace. The stamp decides a rerun, not their times."""
    return [ancient(str(path)) for path in job.files if path.is_file() and "{" not in str(path)]


def command(stage):
    """A stage's command. It takes `threads`, so that only the stamps decide what reruns."""
    return lambda wildcards, threads: [*EXEC, *job.command(stage)]


def environment(wildcards):
    """The rules' environment, which is Snakemake's. Conda is told only if it manages that."""
    wanted = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    return sys.prefix if wanted and Path(sys.prefix, "conda-meta").is_dir() else None


def submitted():
    """Whether the computing rules are cluster jobs. Known only once the Snakefile has been read."""
    return (workflow.non_local_exec or workflow.remote_exec) and not job.has_cluster


def threads_of(wildcards):
    shard = wildcards.get("shard")
    if submitted():
        return job.threads(shard)
    # Shards take turns at a queue, so that max_jobs holds for the whole run.
    side_by_side = 1 if shard is None or job.settings.jobqueue else job.shards
    cores = workflow.resource_settings.cores or 1
    return max(1, cores // side_by_side)


def requested(name):
    def value(wildcards, threads, attempt):
        return getattr(job.request(wildcards.get("shard"), threads, attempt), name)

    return value


def requested_for_reading(name):
    return lambda wildcards, attempt: getattr(request_for_reading(attempt), name)


# Snakemake does not name its executor yet, but one that submits always has --jobs.
submits_jobs = workflow.resource_settings.nodes is not None and not workflow.remote_exec

try:
    job = Run(config, submits_jobs=submits_jobs, inside_job=workflow.remote_exec)
    stamps = {stage: job.stamp(stage) for stage in ("ingest", "simulate")}
except InputError as error:
    refuse(error)

out = job.layout
job.removal_guard.install()
if submits_jobs:
    use_our_slurm_executor(out)
receipts = [out.receipt(shard) for shard in range(job.shards)]
sections = [out.sections(shard) for shard in range(job.shards)]
parts_apart = range(job.parts if job.parts > 1 else 0)
cluster_retries = job.retries(workflow.execution_settings and workflow.execution_settings.retries)
