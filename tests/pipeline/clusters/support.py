"""Real Dask processes on loopback, and runs that can be disturbed while they work."""

import contextlib
import json
import os
import signal
import subprocess

from tests.support import command, wait_until
from xrrmeta._pipeline.progress import Progress
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.driver import Call, drive

REVIEWS = 24
METHOD = ["--replicates", 30_000]
# Each analysis is then several tasks, and even little work goes to Dask.
MANY_TASKS = ["--chunk-size", 1000]
SIMULATION = ["--heterogeneity", "low", "--event-rates", 0.01, "--studies", 6]
SIMULATION += ["--datasets", 30, "--replicates", 200, "--intervals", 1]


@contextlib.contextmanager
def process(*words, **options):
    """In a process group of its own, like a command in a terminal."""
    with subprocess.Popen(command(*words), start_new_session=True, text=True, **options) as started:
        try:
            yield started
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(started.pid, signal.SIGKILL)


@contextlib.contextmanager
def dask_scheduler(file, *more, host="127.0.0.1", **options):
    """Yields the process and its address."""
    file.unlink(missing_ok=True)
    words = ["--host", host, "--port", 0, "--scheduler-file", file]
    words += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with process("dask", "scheduler", *words, *more, cwd=file.parent, **options) as scheduler:
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        yield scheduler, json.loads(file.read_text())["address"]


def dask_worker(address, folder, *more, threads=1, **options):
    """With no nanny, so that a killed one stays dead."""
    words = ["--host", "127.0.0.1", "--no-nanny", "--nthreads", threads]
    words += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--local-directory", folder]
    return process("dask", "worker", address, *words, *more, cwd=folder, **options)


def start_run(reviews, outdir, *words):
    return process(
        "xrrmeta", "run", reviews, "--outdir", outdir, *METHOD, *words, stderr=subprocess.PIPE
    )


def stored(outdir):
    with Store(outdir / "store") as store:
        return len(store)


def finish(running, status=0):
    """What it printed."""
    printed = running.communicate(timeout=200)[1]
    assert running.returncode == status, printed
    assert "Traceback" not in printed, printed
    return printed


def summary(outdir):
    return (outdir / "summary.csv").read_bytes()


def outcomes(cluster, calls):
    """The result or the error of each (function, argument, ...), through the real driver."""
    found = {}

    def routine(index, function, *arguments):
        try:
            [found[index]] = yield [Call(function, arguments, 1)]
        except Exception as error:
            found[index] = error

    routines = (routine(index, *call) for index, call in enumerate(calls))
    drive(cluster, routines, Progress("Testing", len(calls)))
    return [found[index] for index in range(len(calls))]


def startup_code(folder, code):
    """An environment in which each Python process first runs `code`."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(code)
    path = filter(None, (str(folder), os.environ.get("PYTHONPATH")))
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}
