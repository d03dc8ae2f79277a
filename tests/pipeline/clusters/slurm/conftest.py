"""A real SLURM: scripts/with-slurm .venv/bin/pytest -m slurm"""

import os

import pytest

from tests.pipeline.clusters.slurm.site import JOBQUEUE, LARGER, jobs, slurm
from tests.pipeline.clusters.support import MANY_TASKS, startup_code
from tests.support import run, wait_until

NO_LEAST_WORK = """
import sys

if "evaluate" in sys.orig_argv:
    from xrrmeta._pipeline.clusters import submitted

    submitted._LEAST_SECONDS_A_CORE = 0.001
"""


# Of the session, so that a skip comes before the local runs are made.
@pytest.fixture(scope="session", autouse=True)
def _own_slurm():
    # Only the script's own SLURM will do: these tests cancel jobs, and must not meet a site's.
    if "XRRMETA_REQUIRE_SLURM" not in os.environ:
        needs = "needs the SLURM and the namespaces that scripts/with-slurm makes, as root"
        pytest.skip(os.environ.get("XRRMETA_NO_SLURM", needs))
    assert os.path.ismount("/etc/slurm"), "SLURM is required, and scripts/with-slurm is not running"
    assert slurm("ip", "route", "show", "default") == []


@pytest.fixture(autouse=True)
def _nothing_left(_own_slurm, tmp_path):
    wait_until(lambda: slurm("sinfo", "--noheader", "--partition=main", "--format=%t") == ["idle"])
    yield
    left = jobs()
    if left:
        slurm("scancel", *left)
    wait_until(lambda: not jobs("COMPLETING"))
    assert not left
    assert not [*tmp_path.rglob("*.pem"), *tmp_path.rglob("jobs-*.json")]


@pytest.fixture(scope="session")
def larger_run(local_run, tmp_path_factory):
    outdir = tmp_path_factory.mktemp("larger_run")
    run("xrrmeta", "run", local_run.reviews, "--outdir", outdir, *LARGER)
    return local_run._replace(outdir=outdir)


@pytest.fixture
def three_jobs(tmp_path, monkeypatch):
    """The flags for a worker job on each node, though there is too little work to deserve it."""
    env = startup_code(tmp_path / "startup", NO_LEAST_WORK)
    monkeypatch.setenv("PYTHONPATH", env["PYTHONPATH"])
    return [*MANY_TASKS, *JOBQUEUE, "--max-jobs", 3]


@pytest.fixture
def bystander():
    """A job that is not the run's, and that must outlast it."""
    [job] = slurm("sbatch", "--parsable", "--partition=closed", "--wrap=true")
    yield job
    spared = job in jobs()
    slurm("scancel", job)
    assert spared
