"""Whatever befalls the cluster in mid-run, the summary is the local one and the queue is empty."""

import os
import signal
import time

import psutil
import pytest

from tests.pipeline.clusters.slurm.site import (
    JOBQUEUE,
    WAYS,
    expire,
    jobs,
    link_cut,
    slurm,
    switched_off,
)
from tests.pipeline.clusters.support import finish, start_run, stored, summary
from tests.support import paper_table, run, wait_until, write_table

pytestmark = pytest.mark.slurm

EACH_WAY = ["jobqueue", pytest.param("profile", marks=pytest.mark.slurm_long)]


@pytest.mark.slurm_long
@pytest.mark.parametrize("way", WAYS)
def test_a_lost_node(local_run, gate, tmp_path, way):
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        node = gate.waiting(running)[0].host
        with switched_off(node):
            gate.open()
            finish(running)
    assert summary(tmp_path) == summary(local_run.outdir)


@pytest.mark.slurm_long
def test_a_lost_node_among_three(local_run, three_jobs, gate, tmp_path):
    with start_run(local_run.reviews, tmp_path, *three_jobs) as running:
        gate.waiting(running, 3)
        with switched_off("node2"):
            gate.open()
            finish(running)
    assert summary(tmp_path) == summary(local_run.outdir)


@pytest.mark.parametrize(
    ("way", "seconds"),
    [
        ("jobqueue", 5),
        # Longer than Dask and SLURM wait for a node.
        pytest.param("jobqueue", 45, marks=pytest.mark.slurm_long),
        pytest.param("profile", 45, marks=pytest.mark.slurm_long),
    ],
)
def test_a_link_cut_and_restored(local_run, gate, tmp_path, way, seconds):
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        node = gate.waiting(running)[0].host
        with link_cut(node):
            time.sleep(seconds)
        gate.open()
        finish(running)
    assert summary(tmp_path) == summary(local_run.outdir)


@pytest.mark.parametrize("way", EACH_WAY)
def test_a_requeued_job(local_run, gate, tmp_path, way):
    earlier = set(jobs("all"))
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        job = gate.waiting(running)[0].job
        slurm("scontrol", "requeue", job)
        wait_until(lambda: job in jobs("PENDING,CANCELLED"))
        gate.open()
        printed = finish(running)
    assert summary(tmp_path) == summary(local_run.outdir)
    if way == "jobqueue":
        assert f"Worker job {job} was requeued, and is replaced. Its log is {tmp_path}" in printed
        assert job in jobs("CANCELLED")
    else:
        assert set(jobs("all")) - earlier == {job}


@pytest.mark.slurm_long
@pytest.mark.parametrize("way", WAYS)
def test_a_job_at_its_walltime(local_run, gate, tmp_path, way):
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        job = gate.waiting(running)[0].job
        expire(job)
        gate.open()
        printed = finish(running)
    assert summary(tmp_path) == summary(local_run.outdir)
    [told] = (line for line in printed.splitlines() if f"job {job} " in line and "TIMEOUT" in line)
    assert f"Its log is {tmp_path}" in told
    if way == "profile":
        assert jobs("all", "%i|%C|%m|%l")[-1] == f"{int(job) + 1}|1|3G|12:00"


@pytest.mark.slurm_long
def test_an_analysis_that_outlasts_each_walltime(gate, tmp_path):
    table = write_table(tmp_path / "table.csv", paper_table("face_masks"))
    # About twenty tasks, of which no job lives to do more than eight.
    method = ["--replicates", 4_000_000, "--search", "grid", "--step", 0.02]
    gate.allow(8)
    words = [*method, *JOBQUEUE, "--max-jobs", 1]
    with start_run(table, tmp_path / "cluster", *words) as running:
        for count in (1, 2):
            expire(max((worker.job for worker in gate.waiting(running, count)), key=int))
        assert finish(running).count("TIMEOUT") == 2
    gate.open()
    run("xrrmeta", "run", table, "--outdir", tmp_path / "local", *method)
    assert summary(tmp_path / "cluster") == summary(tmp_path / "local")


@pytest.mark.parametrize("way", EACH_WAY)
def test_a_killed_driver_resumes_and_cancels_what_it_left(
    local_run, gate, bystander, tmp_path, way
):
    words = [local_run.reviews, tmp_path, *WAYS[way]]
    with start_run(*words) as running:
        job = gate.waiting(running)[0].job
        gate.allow(20)
        wait_until(lambda: stored(tmp_path))
        # So that the job does not end by itself on losing its scheduler.
        slurm("scontrol", "requeuehold", job)
        for each in [psutil.Process(running.pid), *psutil.Process(running.pid).children(True)]:
            each.kill()
    kept = stored(tmp_path)
    wait_until(lambda: job in jobs("PENDING"))
    gate.open()
    with start_run(*words) as running:
        assert "that a killed run left in the queue: 1." in finish(running)
    assert job in jobs("CANCELLED")
    assert f"Already stored: {kept}." in (tmp_path / "logs/evaluate-0.log").read_text()
    assert summary(tmp_path) == summary(local_run.outdir)


@pytest.mark.parametrize("way", WAYS)
def test_ctrl_c_empties_the_queue(local_run, bystander, wrap, tmp_path, way):
    wrap("sbatch", '$real --hold "$@"')
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        wait_until(lambda: len(jobs()) == 2)
        os.killpg(running.pid, signal.SIGINT)
        assert "Error" not in finish(running, 130)
    assert jobs() == [bystander]
