"""The cluster that scripts/with-slurm makes, and the ways to use and disturb it."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

from tests.pipeline.clusters.support import MANY_TASKS
from tests.support import ROOT, wait_until
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.cluster import ClusterSettings

NODES = {"node1", "node2", "node3"}
JOBQUEUE = ["--jobqueue", "slurm", "--jobqueue-options", "cores=1,interface=cluster"]
# Work enough for a shard on each node.
LARGER = ["--replicates", 300_000]
OFTEN = ["--slurm-init-seconds-before-status-checks", 1]
PROFILE = ["--", "--workflow-profile", "slurm", *OFTEN]
# Each way, with one job.
WAYS = {
    "jobqueue": [*MANY_TASKS, *JOBQUEUE, "--max-jobs", 1],
    "profile": [*MANY_TASKS, "--shards", 1, *PROFILE],
}


def slurm(*words):
    return subprocess.check_output(list(map(str, words)), text=True).split()


def jobs(states="PENDING,RUNNING", fields="%i", cluster=None):
    words = ["--noheader", "--sort=i", f"--states={states}", f"--format={fields}"]
    return slurm("squeue", *words, *([f"--clusters={cluster}"] if cluster else []))


def expire(job):
    """Its walltime ends now. SLURM looks for overdue jobs every 30 s."""
    slurm("scontrol", "update", f"JobId={job}", "EndTime=now+1")
    wait_until(lambda: job in jobs("TIMEOUT"))


@contextmanager
def switched_off(node):
    slurm(ROOT / "scripts/slurm/node", "stop", node)
    try:
        yield
    finally:
        slurm(ROOT / "scripts/slurm/node", "start", node)


@contextmanager
def link_cut(node):
    slurm("ip", "link", "set", node, "down")
    try:
        yield
    finally:
        slurm("ip", "link", "set", node, "up")


@contextmanager
def configured(line):
    path = Path("/etc/slurm/slurm.conf")
    before = path.read_text()
    path.write_text(f"{before}{line}\n")
    try:
        slurm("scontrol", "reconfigure")
        yield
    finally:
        path.write_text(before)
        slurm("scontrol", "reconfigure")


def submitted(folder, options=None, **settings):
    options = {"cores": 1, "interface": "cluster", **(options or {})}
    values = {"jobqueue": "slurm", "jobqueue_options": options, "max_jobs": 1, **settings}
    return open_cluster(ClusterSettings.parse(values), 1, Layout(folder))
