"""The cluster of a run on one machine, and the driver's care for lost workers."""

import json
import os
import shutil
import signal
import time
from pathlib import Path

import psutil
import pytest

from tests.pipeline.clusters.support import METHOD, outcomes
from tests.support import run
from xrrmeta._errors import RunError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.tasks.driver import WorkerDied
from xrrmeta._settings.cluster import ClusterSettings


def test_every_socket_of_a_local_run_is_on_loopback_with_no_fixed_port(local_run):
    events = [json.loads(line) for line in local_run.sockets.read_text().splitlines()]
    # The address of a Unix socket is a path.
    events = [(pid, event, *address[:2]) for pid, event, address in events if type(address) is list]
    assert {host for _, _, host, _ in events} <= {"127.0.0.1", "::1"}
    bound = [(pid, port) for pid, event, _, port in events if event == "socket.bind"]
    assert len({pid for pid, _ in bound}) >= 3  # The scheduler and both workers were seen.
    assert {port for _, port in bound} == {0}


def test_no_scratch_file_is_left_among_the_users(local_run):
    folder = local_run.outdir.parent
    assert {path.name for path in folder.iterdir()} == {"reviews", "out", "startup"}
    assert not list(folder.rglob("dask-*"))


def test_cluster_settings_redo_nothing_in_a_finished_run(local_run, tmp_path):
    outdir = shutil.copytree(local_run.outdir, tmp_path / "out")

    def times():
        return {path: path.stat().st_mtime_ns for path in outdir.glob("*/*.log")}

    before = times()
    settings = ["--jobqueue", "pbs", "--max-jobs", 3, "--shards", 4, "--chunk-size", 5]
    run("xrrmeta", "run", local_run.reviews, "--outdir", outdir, *METHOD, *settings)
    assert before
    assert times() == before


def test_only_a_task_that_kills_every_worker_fails(tmp_path):
    def die_at_first(count, deaths):
        with Path(count).open("a") as file:
            file.write("x")
        if len(Path(count).read_text()) <= deaths:
            os.kill(os.getpid(), signal.SIGKILL)
        return "survived"

    calls = [(die_at_first, tmp_path / "always", 1000), (int, "x")]
    calls += [(abs, -number) for number in range(6)]
    with open_cluster(ClusterSettings(), 1) as cluster:
        deadly, raising, *others = outcomes(cluster, calls)
        # Dask itself gives up on a task at its fourth lost worker.
        [unlucky] = outcomes(cluster, [(die_at_first, tmp_path / "unlucky", 5)])
    assert isinstance(deadly, WorkerDied)
    assert unlucky == "survived"
    assert isinstance(raising, ValueError)
    assert others == list(range(6))


def test_workers_outlast_ctrl_c_silently_and_end_with_the_cluster(capfd):
    with open_cluster(ClusterSettings(), 1) as cluster:
        [pid] = outcomes(cluster, [(os.getpid,)])
        os.kill(pid, signal.SIGINT)
        assert outcomes(cluster, [(time.sleep, 0.2), (os.getpid,)]) == [None, pid]
        busy = cluster.client.submit(time.sleep, 3600)
    assert busy.status != "finished"
    assert not psutil.pid_exists(pid)
    assert capfd.readouterr().err == ""


def test_workers_that_start_too_slowly_give_a_message():
    slow = open_cluster(ClusterSettings(connect_timeout=0.01), 1)
    with pytest.raises(RunError, match=r"did not start within 0\.01 seconds"), slow:
        pass
