"""SLURM's commands as sites wrap them. No job is cancelled that the run did not submit."""

import os
import signal

import pytest

from tests.pipeline.clusters.slurm.site import (
    PROFILE,
    WAYS,
    configured,
    jobs,
    slurm,
    submitted,
)
from tests.pipeline.clusters.support import finish, start_run, summary
from tests.support import wait_until
from xrrmeta._errors import RunError

pytestmark = pytest.mark.slurm

BANNERS = [
    'echo "You have {job} hours left."; $real "$@"',
    'echo {job}; $real --parsable "$@"; echo "{job};far"',
    'echo "Submitted batch job {job}"; $real "$@"',
    '$real "$@" >/dev/null; echo "Ticket {job}"',
]


@pytest.mark.parametrize("banner", BANNERS)
def test_a_number_in_a_banner_is_not_taken_for_a_worker_job(bystander, wrap, tmp_path, banner):
    wrap("sbatch", banner.format(job=bystander))
    wrap("squeue", f'[[ $* == *--me* ]] && echo "{bystander} users are logged in"; $real "$@"')
    with submitted(tmp_path, {"queue": "closed"}, max_jobs=2) as cluster:
        assert cluster.check(100).startswith("waiting in the queue")
        assert len(jobs()) == 3
    assert jobs() == [bystander]


def test_nor_for_a_shards_job(local_run, bystander, wrap, tmp_path):
    wrap("sbatch", f'echo "{bystander}; that is your balance"; $real --hold "$@"')
    with start_run(local_run.reviews, tmp_path, "--shards", 2, *PROFILE) as running:
        told = (line for line in running.stderr if "submitted with SLURM jobid" in line)
        numbers = [next(told).partition("jobid ")[2].split()[0] for _ in range(2)]
        assert jobs() == [bystander, *numbers]
        os.killpg(running.pid, signal.SIGINT)
        finish(running, 130)


def test_a_job_that_was_taken_though_sbatch_failed_is_cancelled(bystander, wrap, tmp_path):
    wrap("sbatch", '$real --hold "$@" >/dev/null; echo "Socket timed out" >&2; exit 1')
    with pytest.raises(RunError, match="Socket timed out"), submitted(tmp_path) as cluster:
        cluster.check(1)
    assert jobs() == [bystander]
    assert str(int(bystander) + 1) in jobs("CANCELLED")


@pytest.fixture
def namesake():
    """A job here, not the run's, with the number that the other cluster will give next."""
    if os.environ["XRRMETA_REQUIRE_SLURM"] != "2":
        pytest.skip("needs scripts/with-slurm --two-clusters")

    def parked(cluster):
        words = ["--parsable", f"--clusters={cluster}", "--partition=closed", "--wrap=true"]
        return int(slurm("sbatch", *words)[0].partition(";")[0])

    near, far = parked("near"), parked("far")
    while far < near - 1:
        far = parked("far")
    while near < far + 1:
        near = parked("near")
    slurm("scancel", "--clusters=far", "--partition=closed")
    yield str(near)
    spared = str(near) in jobs()
    slurm("scancel", "--partition=closed")
    assert spared


@pytest.mark.slurm_long
@pytest.mark.parametrize("way", WAYS)
def test_jobs_on_another_cluster_are_watched_and_cancelled_there(
    local_run, namesake, gate, wrap, tmp_path, way
):
    wrap("sbatch", '$real --clusters=far "$@"')
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        assert gate.waiting(running)[0][:2] == ("node4", namesake)
        os.killpg(running.pid, signal.SIGINT)
        finish(running, 130)
    assert jobs(cluster="far") == []
    gate.open()
    with start_run(local_run.reviews, tmp_path, *WAYS[way]) as running:
        assert "ended" not in finish(running)
    assert jobs(cluster="far") == []
    assert summary(tmp_path) == summary(local_run.outdir)


@pytest.mark.parametrize(
    "fate", ["completed", pytest.param("cancelled", marks=pytest.mark.slurm_long)]
)
def test_a_shards_job_that_is_purged_between_two_looks(local_run, gate, wrap, tmp_path, fate):
    blind = tmp_path / "blind"
    wrap("squeue", f'[[ -e {blind} && $* == *--me* ]] && exit 1; $real "$@"')
    wrap("sacct", "echo Slurm accounting storage is disabled >&2; exit 1")
    with (
        configured("MinJobAge=2"),
        start_run(local_run.reviews, tmp_path, *WAYS["profile"]) as running,
    ):
        job = gate.waiting(running)[0].job
        blind.touch()
        if fate == "cancelled":
            slurm("scancel", job)
        gate.open()
        wait_until(lambda: job not in jobs("all"))
        blind.unlink()
        printed = finish(running)
    assert "squeue fails" in printed
    assert (f"SLURM job {job} failed (purged from the queue" in printed) == (fate == "cancelled")
    assert summary(tmp_path) == summary(local_run.outdir)


def test_the_profile_names_a_refused_submission(local_run, tmp_path):
    words = [*PROFILE, "--default-resources", "slurm_partition=absent"]
    with start_run(local_run.reviews, tmp_path, *words) as running:
        assert "invalid partition" in finish(running, 1)


def test_the_profile_names_a_failed_job_its_cause_and_its_log(local_run, wrap, tmp_path):
    wrap("sbatch", '$real "${@:1:$#-1}" --wrap "echo no such module; exit 3"')
    with start_run(local_run.reviews, tmp_path, *PROFILE) as running:
        printed = finish(running, 1)
    job = jobs("FAILED")[-1]
    log = tmp_path / "logs/slurm/rule_evaluate/0" / f"{job}.log"
    assert f"SLURM job {job} failed (FAILED, NonZeroExitCode, on node" in printed
    assert f"Its log is {log}." in printed
    assert log.read_text() == "no such module\n"
