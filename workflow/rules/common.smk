import atexit
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

from xrrmeta._errors import InputError
from xrrmeta._pipeline.workflow import LAUNCHED_FROM, Run, last_line


def refuse(error):
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)


def start():
    try:
        job.start()
    except InputError as error:
        refuse(error)


def say_last_line():
    """At exit, so that it follows Snakemake's own. `xrrmeta run` prints its own."""
    if LAUNCHED_FROM not in config and out.finished.exists():
        atexit.register(print, last_line(out), file=sys.stderr)


def command(stage):
    """A parameter that takes `threads` is no rerun trigger. The stamps decide what reruns."""
    return lambda wildcards, threads: job.command(stage)


# A killed run must resume with the same command: no stale lock, no question about partial files.
if workflow.execution_settings:
    workflow.execution_settings.lock = False
if workflow.dag_settings:
    workflow.dag_settings.force_incomplete = True

try:
    job = Run(config, submits_jobs=workflow.non_local_exec)
    stamps = {stage: job.stamp(stage) for stage in ("ingest", "plan", "simulate")}
except InputError as error:
    refuse(error)

out = job.layout
receipts = [out.receipt(shard) for shard in range(job.shards)]

# The rules run in the environment that Snakemake itself runs in. Conda cannot activate a venv.
environment = sys.prefix
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    environment = environment if Path(environment, "conda-meta").is_dir() else None
