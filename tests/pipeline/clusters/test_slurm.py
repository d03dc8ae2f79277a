"""A real SLURM: scripts/with-slurm .venv/bin/pytest -m slurm"""

import os
import signal
import subprocess
import time

import pytest

from tests.pipeline.clusters.support import (
    METHOD,
    REVIEWS,
    SIMULATION,
    finish,
    outcomes,
    process,
    start_run,
    summary,
    wait_for_first_piece,
)
from tests.support import ROOT, run, stored_pieces, wait_until
from xrrmeta._errors import RunError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.cluster import ClusterSettings

pytestmark = pytest.mark.slurm

JOBQUEUE = ["--jobqueue", "slurm", "--jobqueue-options", "cores=2,interface=lo"]
OFTEN = ["--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1]


def slurm(*words):
    return subprocess.check_output(words, text=True).split()


def jobs(states="PENDING,RUNNING", fields="%i"):
    return slurm("squeue", "--noheader", "--sort=i", f"--states={states}", f"--format={fields}")


@pytest.fixture(scope="session", autouse=True)
def _own_slurm():
    # Only the script's own SLURM will do: these tests cancel jobs, and must not meet a site's.
    if "XRRMETA_REQUIRE_SLURM" not in os.environ:
        pytest.skip("needs the SLURM that scripts/with-slurm starts, as root")
    assert os.path.ismount("/etc/slurm"), "SLURM is required, and scripts/with-slurm is not running"
    assert "UP" in slurm("scontrol", "ping")


@pytest.fixture(autouse=True)
def _nothing_left(_own_slurm, tmp_path):
    yield
    left = jobs()
    if left:
        slurm("scancel", *left)
    assert not left
    assert not list(tmp_path.rglob("*.pem"))
    wait_until(lambda: not jobs("COMPLETING"))


def submitted(tmp_path, options=None, **settings):
    options = {"cores": 1, "interface": "lo", **(options or {})}
    values = {"jobqueue": "slurm", "jobqueue_options": options, "max_jobs": 1, **settings}
    return open_cluster(ClusterSettings.parse(values), 1, Layout(tmp_path))


def test_submitted_workers_match_the_local_run_though_their_job_is_cancelled(local_run, tmp_path):
    outdir = tmp_path / "it's 100% out"
    with start_run(local_run.reviews, outdir, *JOBQUEUE, "--max-jobs", 1) as running:
        wait_for_first_piece(running, outdir)
        [job] = jobs()
        slurm("scancel", job)
        assert len(stored_pieces(outdir)) < REVIEWS
        assert f"Worker job {job} ended." in finish(running)
    assert summary(outdir) == summary(local_run.outdir)


def test_ctrl_c_empties_the_queue(local_run, tmp_path):
    options = ["--jobqueue", "slurm", "--jobqueue-options", "queue=closed,interface=lo"]
    with start_run(local_run.reviews, tmp_path, *options) as running:
        assert any("waiting in the queue" in line for line in running.stderr)
        assert jobs("PENDING")
        os.killpg(running.pid, signal.SIGINT)
        assert "Error" not in finish(running, 130)


def test_jobs_follow_the_work_and_are_replaced_at_their_walltime(tmp_path):
    with submitted(tmp_path, max_jobs=2) as cluster:

        def settled_on(count, tasks):
            time.sleep(0.2)
            return (
                not cluster.check(tasks) and len(jobs()) == len(cluster.client.nthreads()) == count
            )

        wait_until(lambda: settled_on(1, tasks=1))
        wait_until(lambda: settled_on(2, tasks=100))
        wait_until(lambda: settled_on(1, tasks=1))
        [job] = jobs()
        slurm("scontrol", "update", f"JobId={job}", "EndTime=now+1")
        wait_until(lambda: settled_on(1, tasks=1) and jobs() != [job])
        assert job in jobs("TIMEOUT")
        assert outcomes(cluster, [(abs, -1)]) == [1]


def test_workers_inherit_nothing_from_the_job_that_submits_them(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", "999")
    monkeypatch.setenv("SLURM_CPU_BIND", "mask_cpu:0x1")
    with submitted(tmp_path) as cluster:
        assert outcomes(cluster, [(os.getenv, "SLURM_CPU_BIND")]) == [None]


@pytest.mark.parametrize(
    ("options", "settings", "cause"),
    [
        ({"queue": "absent"}, {}, "sbatch refused a worker job: .*invalid partition"),
        (
            {"queue": "closed"},
            {"connect_timeout": 2, "queue_timeout": 5},
            r"No worker job left the queue in 5 s .*PartitionDown",
        ),
        ({"python": "/absent/python"}, {}, "(?s)ended before its workers connected.*No such file"),
        ({"job_script_prologue": "sleep 600"}, {"connect_timeout": 2}, "no worker reached tls://"),
    ],
)
def test_workers_that_never_come_end_the_run(tmp_path, options, settings, cause):
    with pytest.raises(RunError, match=cause), submitted(tmp_path, options, **settings) as cluster:
        outcomes(cluster, [(abs, -1)])


def test_a_job_cancelled_in_the_queue_is_replaced(tmp_path):
    with submitted(tmp_path, {"queue": "closed"}, connect_timeout=5) as cluster:
        assert cluster.check(1).startswith("waiting in the queue")
        [job] = jobs()
        slurm("scancel", job)
        wait_until(lambda: cluster.check(1) and jobs() not in ([], [job]))


def test_the_profile_matches_the_local_run_and_retries_with_more(local_run, tmp_path):
    outdir, earlier = tmp_path / "the results", set(jobs("all"))
    profile = ["--shards", 2, "--", "--workflow-profile", "slurm", *OFTEN]
    with start_run(local_run.reviews, outdir, *profile) as running:
        wait_until(lambda: jobs("RUNNING") or running.poll() is not None)
        slurm("scancel", jobs("RUNNING")[0])
        finish(running)
    assert summary(outdir) == summary(local_run.outdir)
    rows = [row.split("|") for row in jobs("all", "%i|%C|%m|%l")]
    asked = [tuple(row[1:]) for row in rows if row[0] not in earlier]
    assert asked == [("1", "1.50G", "6:00")] * 2 + [("1", "3G", "12:00")]


def test_the_profile_works_from_a_clone_with_automatic_shards(local_run, tmp_path):
    # Blank lines make the input large, and add no work.
    reviews = tmp_path / "reviews"
    reviews.mkdir()
    for path in local_run.reviews.iterdir():
        (reviews / path.name).write_bytes(path.read_bytes() + b"\n" * (3_000_000 // REVIEWS))
    words = ["--snakefile", ROOT / "Snakefile", "--profile", ROOT / "workflow/profiles/slurm"]
    words += ["--config", f"input={reviews}", "outdir=out", f"replicates={METHOD[1]}", *OFTEN]
    with process("snakemake", *words, cwd=tmp_path, stderr=subprocess.PIPE) as running:
        assert finish(running).count("has been submitted with SLURM jobid") == 2
    assert summary(tmp_path / "out") == summary(local_run.outdir)


def test_the_profile_names_a_refused_submission(local_run, tmp_path):
    profile = ["--workflow-profile", "slurm", "--default-resources", "slurm_partition=absent"]
    with start_run(local_run.reviews, tmp_path, "--", *profile, *OFTEN) as running:
        assert "invalid partition" in finish(running, 1)


def test_a_simulation_is_the_same_on_either_way(tmp_path):
    ways = {
        "local": [],
        "jobqueue": JOBQUEUE,
        "profile": ["--", "--workflow-profile", "slurm", *OFTEN],
    }
    tables = set()
    for name, words in ways.items():
        before = len(jobs("all"))
        run("xrrmeta", "simulate", "--outdir", name, *SIMULATION, *words, cwd=tmp_path)
        assert (len(jobs("all")) > before) == (name != "local")
        tables.add((tmp_path / name / "simulation" / "simulation.csv").read_bytes())
    assert len(tables) == 1
    assert {path.name for path in tmp_path.iterdir()} == set(ways)
