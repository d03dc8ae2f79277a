"""Each queueing system's commands, played by scripts that print what its manual shows."""

import shutil
import subprocess

import pytest

from tests.support import wait_until
from xrrmeta._errors import RunError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.clusters.queues import QUEUES, JobId, Refused, cancel_left_jobs
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._settings.cluster import ClusterSettings

NAME = "xrrmeta_0123abc"
BANNER = "Welcome. Your quota, in hours:\n7\n2026.12.01"
# The run's job, what submitting it prints, and what each command that lists it prints.
SYSTEMS = {
    "slurm": (
        "42",
        "Submitted batch job 42",
        {"squeue": f"7|RUNNING|None|n1|thesis\n42|PENDING|Priority||{NAME}"},
    ),
    "pbs": (
        "42.head",
        "42.head",
        {"qselect": "42.head", "qstat": f"Job Id: 42.head\n    Job_Name = {NAME}"},
    ),
    "sge": ("42", f'Your job 42 ("{NAME}") has been submitted', {"qstat": "job_number:   42"}),
    "lsf": (
        "42",
        "Job <42> is submitted to default queue <normal>.",
        {"bjobs": f"42      ann     PEND  normal     login1      -        {NAME} Oct 1 10:00"},
    ),
}


@pytest.fixture
def site(wrap, tmp_path):
    """Sets up a system with a banner on each command. Gives its queue, and the cancellations."""
    cancelled = tmp_path / "cancelled"
    cancelled.touch()

    def set_up(system, printed=None):
        queue = QUEUES[system](NAME, tmp_path / "work")
        _, announcement, listings = SYSTEMS[system]
        submitting = {queue.submit_command[0]: announcement if printed is None else printed}
        for command, text in (listings | submitting).items():
            wrap(command, f"cat <<END\n{BANNER}\n{text}\nEND")
        for command in listings:
            script = tmp_path / "bin" / command
            wrap(command, f"[[ -s {cancelled} ]] && exit\n{script.read_text()}")
        wrap(queue.cancel_command, f'echo "$@" >> {cancelled}')
        return queue, lambda: cancelled.read_text().splitlines()

    return set_up


@pytest.mark.parametrize("printed", [None, "42", ""])
@pytest.mark.parametrize("system", SYSTEMS)
def test_a_banners_number_is_never_cancelled(site, tmp_path, system, printed):
    queue, cancelled = site(system, printed)
    job = queue.submit(tmp_path / "job.sh", 60)
    queue.close([job])
    assert [job.number] == cancelled() == [SYSTEMS[system][0]]
    assert not list(tmp_path.glob("work/*"))


def test_with_no_job_in_the_queue_no_number_is_guessed(site, wrap, tmp_path):
    queue, cancelled = site("slurm", "Try again in 5 minutes")
    wrap("squeue", "echo '7|RUNNING|None|n1|thesis'")
    with pytest.raises(Refused, match=r"(?s)no new job named .*Try again in 5 minutes"):
        queue.submit(tmp_path / "job.sh", 60)
    queue.close()
    assert not cancelled()


@pytest.mark.parametrize("printed", ["42;far", "Submitted batch job 42 on cluster far"])
def test_a_job_of_another_cluster_is_sought_and_cancelled_there(site, wrap, tmp_path, printed):
    queue, cancelled = site("slurm", printed)
    far, near = f"42|PENDING|Priority||{NAME}", "42|RUNNING|None|n1|thesis"
    wrap("squeue", f"[[ $* == *--clusters=far* ]] && echo '{far}' || echo '{near}'")
    job = queue.submit(tmp_path / "job.sh", 60)
    assert job == JobId("42", "far")
    assert queue.states([job])[job].reason == "Priority"
    queue.close([job])
    assert cancelled() == ["--clusters=far 42"]


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_next_run_cancels_a_killed_runs_jobs_and_a_copy_does_not(site, tmp_path, system):
    queue, cancelled = site(system)
    queue.submit(tmp_path / "job.sh", 60)
    cancel_left_jobs(shutil.copytree(tmp_path / "work", tmp_path / "copy"))
    assert not cancelled()
    cancel_left_jobs(tmp_path / "work")
    assert cancelled() == [SYSTEMS[system][0]]
    assert not [*tmp_path.glob("work/*"), *tmp_path.glob("copy/*")]


def test_a_cancellation_that_fails_is_left_to_the_next_run(site, wrap, tmp_path, monkeypatch):
    warnings = []
    log = "xrrmeta._pipeline.clusters.queues.base.log.warning"
    monkeypatch.setattr(log, lambda text, *values: warnings.append(text % values))
    queue, _ = site("slurm")
    wrap("scancel", "exit 1")
    queue.close([queue.submit(tmp_path / "job.sh", 60)])
    assert warnings[0].endswith("The next run cancels them, or run: scancel 42")
    _, cancelled = site("slurm")
    cancel_left_jobs(tmp_path / "work")
    assert cancelled() == ["42"]


def submitted(system, folder, **options):
    options |= {"scheduler_options": {"host": "127.0.0.1"}, "cores": 1}
    settings = ClusterSettings(jobqueue=system, jobqueue_options=options, max_jobs=1)
    return open_cluster(settings, 1, Layout(folder))


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_refusal_gives_the_sites_reason_and_the_script(site, wrap, tmp_path, system):
    queue, _ = site(system)
    wrap(queue.submit_command[0], "echo 'Bad queue name. Job not submitted.' >&2; exit 255")
    expected = r"refused a worker job: Bad queue name. Job not submitted.\nIts script is .*\.sh"
    with pytest.raises(RunError, match=expected), submitted(system, tmp_path) as cluster:
        cluster.check(1)


def test_lsf_is_given_the_script_on_its_standard_input(site, wrap, tmp_path):
    site("lsf")
    wrap("bsub", f"cat > {tmp_path}/given; echo '{SYSTEMS['lsf'][1]}'")
    with submitted("lsf", tmp_path, walltime="01:00:00") as cluster:
        assert cluster.check(1) == "waiting in the queue"
    assert "\n#BSUB -W 01:00\n" in (tmp_path / "given").read_text()


@pytest.mark.parametrize("system", ["pbs", "sge", "lsf"])
def test_a_job_whose_script_ended_is_cancelled_since_it_may_be_rerun(
    site, wrap, tmp_path, monkeypatch, system
):
    monkeypatch.setattr("xrrmeta._pipeline.clusters.fleet._SECONDS_TO_LEARN_WHY", 0)
    queue, cancelled = site(system)
    with submitted(system, tmp_path, python="false") as cluster:
        cluster.check(1)
        wrap(queue.submit_command[0], f"echo '{SYSTEMS[system][1].replace('42', '43')}'")
        subprocess.run([*tmp_path.glob("logs/workers/*.sh")], check=False)
        wait_until(lambda: cluster.check(1) and cancelled())
        assert cancelled() == [SYSTEMS[system][0]]
