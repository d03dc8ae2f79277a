import os
from typing import NamedTuple

import pytest
from filelock import FileLock

from tests.pipeline.clusters.support import METHOD, REVIEWS, startup_code
from tests.support import run, write_reviews

RECORD_SOCKETS = """
import json, os, sys

def record(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        with open(os.path.join(os.path.dirname(__file__), "sockets.jsonl"), "a") as file:
            print(json.dumps([os.getpid(), event, arguments[1]]), file=file)

sys.addaudithook(record)
"""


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
            words = [done.reviews, "--outdir", done.outdir, "--cores", 2, *METHOD]
            run("xrrmeta", "run", *words, env=env, cwd=folder)
    return done
