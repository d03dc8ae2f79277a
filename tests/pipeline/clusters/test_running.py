"""A real `dask scheduler` and real `dask worker` processes."""

import os
import signal
import socket
import time
from contextlib import ExitStack

import pytest
from distributed import Client

from tests.pipeline.clusters.support import (
    MANY_TASKS,
    REVIEWS,
    dask_scheduler,
    dask_worker,
    finish,
    outcomes,
    start_run,
    startup_code,
    stored,
    summary,
)
from tests.support import wait_until
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.clusters.keys import CERTIFICATE, KEY, temporary_keys
from xrrmeta._settings.cluster import ClusterSettings

WITHOUT_XRRMETA = "import sys; sys.modules['xrrmeta'] = None"


def connected(scheduler, connect_timeout=60, **settings):
    values = {"scheduler": str(scheduler), "connect_timeout": connect_timeout, **settings}
    return open_cluster(ClusterSettings.parse(values), 1)


@pytest.mark.long
def test_a_killed_worker_or_scheduler_costs_only_time(local_run, gate, tmp_path):
    outdir, file = tmp_path / "out", tmp_path / "scheduler.json"
    gate.allow(20)
    with (
        dask_scheduler(file) as (scheduler, address),
        dask_worker(address, tmp_path),
        start_run(local_run.reviews, outdir, "--scheduler", address, *MANY_TASKS) as running,
    ):
        gate.waiting(running)
        wait_until(lambda: stored(outdir))
        scheduler.kill()
        assert f"Lost the connection to the Dask scheduler at {address}" in finish(running, 1)
    kept = stored(outdir)
    assert 0 < kept < REVIEWS

    gate.allow(1)
    with (
        dask_scheduler(file) as (scheduler, address),
        dask_worker(address, tmp_path) as doomed,
        Client(address) as client,
        start_run(local_run.reviews, outdir, "--scheduler", file, "--chunk-size", 40) as running,
    ):
        gate.waiting(running, 2)
        doomed.kill()
        gate.open()
        # Its threads share a table's chunks.
        with dask_worker(address, tmp_path, threads=2):
            assert f"Already stored: {kept}." in finish(running)
            # What we did not start is still running.
            assert client.submit(abs, -1).result(timeout=60) == 1
    assert summary(outdir) == summary(local_run.outdir)


@pytest.mark.parametrize("seconds", [0.5, 0.0001])
def test_a_closed_port_is_named(seconds):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        expected = f"Cannot connect to a Dask scheduler at {address} within {seconds} s.*refused"
        with pytest.raises(RunError, match=expected), connected(address, seconds):
            pass


def test_no_workers_and_then_a_frozen_scheduler_end_the_wait(tmp_path):
    with (
        dask_scheduler(tmp_path / "scheduler.json") as (scheduler, address),
        connected(address) as cluster,
    ):
        assert cluster.check() == "waiting for workers"
        cluster.timeout = 2
        with pytest.raises(RunError, match="no working worker for 2 s"):
            outcomes(cluster, [(abs, -1)])
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(RunError, match="has not answered for 2 s"):
            outcomes(cluster, [(abs, -1)])


def test_a_worker_with_other_software_ends_the_run_whenever_it_joins(tmp_path):
    bare = startup_code(tmp_path / "bare", WITHOUT_XRRMETA)
    older = startup_code(
        tmp_path / "older", "import xrrmeta._version as v; v.__version__ = '0.0.1'"
    )
    with (
        dask_scheduler(tmp_path / "scheduler.json", env=bare) as (_, address),
        dask_worker(address, tmp_path),
        connected(address) as cluster,
    ):
        assert outcomes(cluster, [(abs, -1)]) == [1]  # The scheduler needs no xrrmeta.
        for env, cause in ((older, r"has xrrmeta 0\.0\.1"), (bare, "has no usable xrrmeta")):
            with dask_worker(address, tmp_path, env=env), pytest.raises(RunError, match=cause):
                outcomes(cluster, [(time.sleep, 0.1)] * 600)


def test_tls_admits_only_the_right_keys(tmp_path):
    with ExitStack() as stack:
        right, wrong = (
            {"ca_file": str(keys / CERTIFICATE), "cert": str(keys / CERTIFICATE)}
            | {"key": str(keys / KEY)}
            for _, keys in (stack.enter_context(temporary_keys(tmp_path)) for _ in range(2))
        )
        flags = [f"--tls-{name.replace('_', '-')}={path}" for name, path in right.items()]
        file = tmp_path / "scheduler.json"
        _, address = stack.enter_context(dask_scheduler(file, *flags))
        stack.enter_context(dask_worker(address, tmp_path, *flags))
        with connected(file, tls=right) as cluster:
            assert outcomes(cluster, [(os.getcwd,)]) == [str(tmp_path)]
        with pytest.raises(InputError, match="needs the tls setting"), connected(address):
            pass
        with (
            pytest.raises(RunError, match="keys it accepts"),
            connected(address, 1, tls=wrong | {"ca_file": right["ca_file"]}),
        ):
            pass


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"scheduler": "absent.json"}, "neither an address .* nor a scheduler file"),
        ({"scheduler": __file__}, "holds no address"),
        ({"scheduler": "tcp://127.0.0.1"}, "should be tcp://HOST:PORT"),
        ({"scheduler": "tcp://127.0.0.1:99999"}, "should be tcp://HOST:PORT"),
        ({"scheduler": "http://127.0.0.1:0"}, "should be tcp://HOST:PORT"),
        ({"scheduler": "absent.json", "jobqueue": "slurm"}, "choose one"),
        ({"scheduler": "absent.json", "tls": {"cert": "a"}}, "should name ca_file"),
    ],
)
def test_a_mistaken_setting_is_named(settings, cause):
    with pytest.raises(InputError, match=cause), connected(**settings):
        pass


@pytest.mark.parametrize(("file", "cause"), [("absent", "no such file"), (__file__, "not a cert")])
def test_bad_tls_files_are_named(file, cause):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tls://127.0.0.1:{reserved.getsockname()[1]}"
        tls = {"ca_file": file, "cert": file}
        with pytest.raises(InputError, match=cause), connected(address, tls=tls):
            pass
