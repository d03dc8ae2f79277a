"""Each way of submitting spreads its work over the nodes, and gives the local run's results."""

import os
import subprocess
from collections import Counter
from contextlib import ExitStack

import pytest

from tests.pipeline.clusters.slurm.site import JOBQUEUE, LARGER, NODES, OFTEN, PROFILE, jobs
from tests.pipeline.clusters.support import (
    MANY_TASKS,
    METHOD,
    REVIEWS,
    SIMULATION,
    dask_scheduler,
    finish,
    process,
    start_run,
    summary,
)
from tests.support import ROOT, command, run, wait_until
from xrrmeta._pipeline.clusters.keys import CERTIFICATE, KEY, temporary_keys
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout

pytestmark = pytest.mark.slurm

LOGIN = "192.0.2.10"


def assert_tls_from_every_node(waiting):
    assert {worker.host for worker in waiting} == NODES
    for worker in waiting:
        assert worker.address.startswith(f"tls://192.0.2.{worker.host[-1]}:")
        assert worker.scheduler.startswith(f"tls://{LOGIN}:")


def test_submitted_workers(local_run, three_jobs, gate, tmp_path):
    outdir = tmp_path / "it's 100% out"
    with start_run(local_run.reviews, outdir, *three_jobs) as running:
        assert_tls_from_every_node(gate.waiting(running, 3))
        gate.open()
        finish(running)
    assert summary(outdir) == summary(local_run.outdir)


def test_a_running_scheduler(local_run, gate, tmp_path):
    with ExitStack() as stack:
        _, keys = stack.enter_context(temporary_keys(tmp_path))
        files = {"ca_file": keys / CERTIFICATE, "cert": keys / CERTIFICATE, "key": keys / KEY}
        flags = [f"--tls-{name.replace('_', '-')}={path}" for name, path in files.items()]
        scheduler = dask_scheduler(tmp_path / "scheduler.json", *flags, host=LOGIN)
        _, address = stack.enter_context(scheduler)
        worker = command("dask", "worker", address, *flags, "--interface=cluster", "--nthreads=1")
        worker += ["--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        srun = stack.enter_context(subprocess.Popen(["srun", "--nodes=3", *worker], cwd=tmp_path))
        stack.callback(srun.terminate)
        tls = ",".join(f"{name}={path}" for name, path in files.items())
        words = ["--scheduler", address, "--tls", tls, *MANY_TASKS]
        with start_run(local_run.reviews, tmp_path / "out", *words) as running:
            assert_tls_from_every_node(gate.waiting(running, 3))
            gate.open()
            finish(running)
    assert summary(tmp_path / "out") == summary(local_run.outdir)
    wait_until(lambda: not jobs())


def test_the_profile(larger_run, gate, tmp_path):
    outdir, words = tmp_path / "the results", [*LARGER, "--shards", 3, *MANY_TASKS, *PROFILE]
    # The plugin would delete any log there that is over ten days old.
    users_log = outdir / "logs/slurm/other work.log"
    users_log.parent.mkdir(parents=True)
    users_log.write_text("mine")
    os.utime(users_log, (0, 0))
    with start_run(larger_run.reviews, outdir, *words) as running:
        assert {worker.host for worker in gate.waiting(running, 3)} == NODES
        gate.open()
        finish(running)
    assert summary(outdir) == summary(larger_run.outdir)
    assert users_log.read_text() == "mine"


@pytest.mark.slurm_long
def test_the_profile_from_a_clone_reads_and_evaluates_a_large_input_in_jobs(local_run, tmp_path):
    # Blank lines make the input large, and add no work.
    reviews = tmp_path / "reviews"
    reviews.mkdir()
    for path in local_run.reviews.iterdir():
        (reviews / path.name).write_bytes(path.read_bytes() + b"\n" * (7_000_000 // REVIEWS))
    words = ["--snakefile", ROOT / "Snakefile", "--profile", ROOT / "workflow/profiles/slurm"]
    words += ["--config", f"input={reviews}", "outdir=out", f"replicates={METHOD[1]}", *OFTEN]
    earlier = set(jobs("all", "%i|%k"))
    with process("snakemake", *words, "--notemp", cwd=tmp_path, stderr=subprocess.PIPE) as running:
        finish(running)
    rules = Counter(job.split("_")[1] for job in set(jobs("all", "%i|%k")) - earlier)
    assert rules == {"read": 2, "evaluate": 4}
    assert summary(tmp_path / "out") == summary(local_run.outdir)
    # What the shards' jobs wrote holds the pages already.
    assert any(handover.sections(Layout(tmp_path / "out"), "pages"))


@pytest.mark.slurm_long
def test_a_simulation(tmp_path):
    ways = {"local": [], "jobqueue": JOBQUEUE, "profile": PROFILE}
    tables = set()
    for name, words in ways.items():
        before = set(jobs("all"))
        run("xrrmeta", "simulate", "--outdir", name, *SIMULATION, *words, cwd=tmp_path)
        assert bool(set(jobs("all")) - before) == (name != "local")
        tables.add((tmp_path / name / "simulation" / "simulation.csv").read_bytes())
    assert len(tables) == 1
    assert {path.name for path in tmp_path.iterdir()} == set(ways)
