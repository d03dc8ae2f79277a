import os
import shutil
from typing import NamedTuple

import pytest
from filelock import FileLock

from tests.pipeline.clusters.gate import Gate
from tests.pipeline.clusters.support import MANY_TASKS, METHOD, REVIEWS, startup_code
from tests.support import run, write_reviews

RECORD_SOCKETS = """
import json, os, sys

def record(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        with open(os.path.join(os.path.dirname(__file__), "sockets.jsonl"), "a") as file:
            print(json.dumps([os.getpid(), event, arguments[1]]), file=file)

sys.addaudithook(record)
"""


@pytest.fixture
def gate(tmp_path, monkeypatch):
    return Gate(tmp_path / "gate", monkeypatch)


@pytest.fixture
def wrap(tmp_path, monkeypatch):
    """Puts a script before a command on the PATH, as a site would. `$real` is the command."""
    folder = tmp_path / "bin"
    folder.mkdir()
    path = os.environ["PATH"]
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{path}")

    def write(name, body):
        (folder / name).write_text(f"#!/bin/bash\nreal={shutil.which(name, path=path)}\n{body}\n")
        (folder / name).chmod(0o755)

    return write


class LocalRun(NamedTuple):
    reviews: os.PathLike
    outdir: os.PathLike
    sockets: os.PathLike


@pytest.fixture(scope="session")
def local_run(tmp_path_factory):
    """What every other way must match. The processes of pytest-xdist share one."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "local_run"
    done = LocalRun(folder / "reviews", folder / "out", folder / "startup" / "sockets.jsonl")
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            write_reviews(done.reviews, REVIEWS)
            env = startup_code(done.sockets.parent, RECORD_SOCKETS)
            words = [done.reviews, "--outdir", done.outdir, "--cores", 2, *METHOD, *MANY_TASKS]
            run("xrrmeta", "run", *words, env=env, cwd=folder)
    return done
