"""How many worker jobs there are, and those that never start."""

import os
import time

import pytest

from tests.pipeline.clusters.slurm.site import jobs, slurm, submitted
from tests.pipeline.clusters.support import outcomes
from tests.support import wait_until
from xrrmeta._errors import RunError

pytestmark = pytest.mark.slurm


def test_jobs_follow_the_work_and_a_cancelled_one_is_replaced(tmp_path):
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
        slurm("scancel", job)
        wait_until(lambda: settled_on(1, tasks=1) and jobs() != [job])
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
        (
            {"python": "/absent/python"},
            {},
            r"(?s)last, \d+, ended before its workers connected \(FAILED.*Its log, .*No such file",
        ),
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
