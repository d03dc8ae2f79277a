"""Holds Dask's workers between two tasks, so that a fault is sure to come in mid-run."""

import itertools
import os
import socket
import time
from pathlib import Path
from typing import NamedTuple

from xrrmeta._common.atomic import write_text

_FOLDER = "XRRMETA_TEST_GATE"


class Waiting(NamedTuple):
    host: str
    job: str
    address: str
    scheduler: str


class Gate:
    """Each worker that starts from now on does one task, and then waits."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.allow(1)
        monkeypatch.setenv(_FOLDER, str(folder))
        for kind in ("WORKER", "NANNY"):
            monkeypatch.setenv(f"DASK_DISTRIBUTED__{kind}__PRELOAD", repr([__file__]))

    def waiting(self, running, count=1):
        from tests.support import wait_until

        def arrived():
            assert running.poll() is None, running.stderr.read()
            return len(list(self.folder.glob("*.waits"))) >= count

        wait_until(arrived)
        return [Waiting(*path.read_text().split("|")) for path in self.folder.glob("*.waits")]

    def allow(self, tasks_a_worker):
        write_text(self.folder / "allowed", str(tasks_a_worker))

    def open(self):
        self.allow(10**9)


def dask_setup(worker):
    """Dask calls this in each worker, and in each nanny before it starts one."""
    if not hasattr(worker, "executors"):
        worker.preload = list({*worker.preload, __file__})
        return
    folder, pool = Path(os.environ[_FOLDER]), worker.executors["default"]
    submit, tasks_begun = pool.submit, itertools.count()

    def allowed():
        return int((folder / "allowed").read_text())

    def gated(function, *arguments, **options):
        if (done := next(tasks_begun)) >= allowed():
            place = socket.gethostname(), os.environ.get("SLURM_JOB_ID", "")
            facts = Waiting(*place, worker.address, worker.scheduler.address)
            write_text(folder / f"{worker.id}.waits", "|".join(facts))
            while done >= allowed():
                time.sleep(0.1)
        return function(*arguments, **options)

    pool.submit = lambda *arguments, **options: submit(gated, *arguments, **options)
