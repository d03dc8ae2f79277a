"""Keeps as many worker jobs as the work needs, and replaces those that end.

Dask's `adapt` cannot serve: it hides a refused submission, waits for ever for a job that died
before it connected, and does not replace a lost job of several workers.
"""

import logging
import math
import time
import uuid
from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import Any

from xrrmeta._pipeline.clusters import queue_commands
from xrrmeta._pipeline.clusters.cluster import TASKS_A_THREAD, Cluster, fault
from xrrmeta._pipeline.clusters.job_scripts import JobScripts
from xrrmeta._pipeline.clusters.signals import uninterrupted
from xrrmeta._settings.cluster import ClusterSettings

# One job can meet a bad node. This many in a row, with no worker at work, is the set-up's fault.
_MOST_FAILED_STARTS = 3
# The driver handles no results while it submits.
_SUBMISSIONS_A_CHECK = 5
# The site's controller is shared, so it is asked no more often than this.
_SECONDS_BETWEEN_LOOKS = 10
_SECONDS_AFTER_REFUSAL = 60
_SECONDS_BEFORE_SHRINKING = 10
_LOG_LINES_SHOWN = 5

log = logging.getLogger(__name__)


@dataclass
class _Member:
    job: Any
    # When it was seen to start, or last had a worker. None while it is in the queue.
    last_alive: float | None = None
    connected: bool = False
    in_queue_listing: bool = True
    reason: str = ""


class Fleet(Cluster):
    def __init__(
        self,
        client: Any,
        scheduler: Any,
        scripts: JobScripts,
        most_jobs: int,
        settings: ClusterSettings,
    ) -> None:
        super().__init__(client, most_jobs * scripts.cores, settings.connect_timeout)
        self._scheduler, self._scripts, self._most_jobs = scheduler, scripts, most_jobs
        self._contact = scheduler.contact_address or scheduler.address
        self._queue_timeout = settings.queue_timeout
        self._members: dict[str, _Member] = {}
        run = uuid.uuid4().hex[:6]
        self._names = (f"worker_{run}_{number}" for number in count(1))
        self._failed_starts = 0
        self._last_look = self._last_needed_all = self._last_out_of_queue = time.monotonic()
        self._last_refusal = -math.inf

    def check(self, tasks: int = 0) -> str:
        busy = self.ask(self._tasks_by_job)
        self._look_at_queue()
        self._drop_ended(busy)
        wanted = math.ceil(tasks / (TASKS_A_THREAD * self._scripts.cores))
        wanted = min(max(wanted, 1), self._most_jobs)
        self._grow(wanted)
        self._shrink(wanted, busy)
        return self._waiting_for(busy)

    def close(self) -> None:
        self._cancel(list(self._members))

    async def _tasks_by_job(self, _: Any) -> Counter[str]:
        """Only the jobs that have a worker. The workers of job `name` are `name-0` and so on."""
        tasks: Counter[str] = Counter()
        for worker in self._scheduler.workers.values():
            tasks[str(worker.name).partition("-")[0]] += len(worker.processing)
        return tasks

    def _look_at_queue(self) -> None:
        if time.monotonic() - self._last_look < min(_SECONDS_BETWEEN_LOOKS, self.timeout / 10):
            return
        reasons = queue_commands.slurm_reasons([member.job for member in self._members.values()])
        self._last_look = time.monotonic()
        if reasons is not None:
            for member in self._members.values():
                member.in_queue_listing = member.job.job_id in reasons
                member.reason = reasons.get(member.job.job_id, "")

    def _drop_ended(self, busy: Counter[str]) -> None:
        now = time.monotonic()
        for name, member in list(self._members.items()):
            if name in busy:
                member.connected, member.last_alive, self._failed_starts = True, now, 0
                continue
            if member.last_alive is None and self._scripts.log(name).exists():
                member.last_alive = now
            if self._scripts.end_mark(name).exists() or not member.in_queue_listing:
                what = "ended" if member.connected else "ended before its workers connected"
            elif member.last_alive is not None and now - member.last_alive > self.timeout:
                what = (
                    f"started, but no worker reached {self._contact} in {self.timeout:g} s "
                    "(connect_timeout); jobqueue_options may need the cluster's interface"
                )
            else:
                continue
            self._cancel([name])
            self._failed_starts += not member.connected
            if self._failed_starts >= _MOST_FAILED_STARTS and not busy:
                raise fault(
                    f"{self._failed_starts} worker jobs in a row failed. "
                    f"The last, {member.job.job_id}, {what}. {self._last_words(name)}"
                )
            log.info("Worker job %s %s.", member.job.job_id, what)

    def _grow(self, wanted: int) -> None:
        if self._members and time.monotonic() - self._last_refusal < _SECONDS_AFTER_REFUSAL:
            return
        if self._failed_starts >= _MOST_FAILED_STARTS:
            # Some nodes work and others do not: try again, but slowly.
            self._last_refusal, wanted = time.monotonic(), min(wanted, len(self._members) + 1)
        for _ in range(min(wanted - len(self._members), _SUBMISSIONS_A_CHECK)):
            name = next(self._names)
            job = self._scripts.job(name, self._contact)
            try:
                with uninterrupted():
                    queue_commands.submit(job, self.timeout)
                    self._members[name] = _Member(job)
            except queue_commands.Refused as refusal:
                cause = f"{job.submit_command} refused a worker job: {refusal}"
                if not self._members:
                    raise fault(cause) from None
                # Sites limit the jobs of one user.
                log.warning("%s\nGoing on with the %d it took.", cause, len(self._members))
                self._last_refusal = time.monotonic()
                return
            log.debug("Submitted job %s:\n%s", job.job_id, job.job_script())

    def _shrink(self, wanted: int, busy: Counter[str]) -> None:
        surplus = len(self._members) - wanted
        if surplus <= 0:
            self._last_needed_all = time.monotonic()
        elif time.monotonic() - self._last_needed_all > _SECONDS_BEFORE_SHRINKING:
            idle = [name for name in reversed(self._members) if not busy[name]]
            self._cancel(sorted(idle, key=lambda name: name in busy)[:surplus])

    def _waiting_for(self, busy: Counter[str]) -> str:
        members = self._members.values()
        if busy or any(member.last_alive is not None for member in members):
            self._last_out_of_queue = time.monotonic()
            return "" if busy else "waiting for workers to start"
        reasons = ", ".join(sorted({member.reason for member in members} - {"", "None"}))
        reasons = reasons and f" ({reasons})"
        if time.monotonic() - self._last_out_of_queue > self._queue_timeout:
            raise fault(
                f"No worker job left the queue in {self._queue_timeout:g} s "
                f"(queue_timeout){reasons and '. The reason given:'}{reasons}."
            )
        return f"waiting in the queue{reasons}"

    def _cancel(self, names: list[str]) -> None:
        with uninterrupted():
            jobs = {name: self._members.pop(name).job for name in names}
            queue_commands.cancel(
                [job for name, job in jobs.items() if not self._scripts.end_mark(name).exists()]
            )

    def _last_words(self, name: str) -> str:
        path = self._scripts.log(name)
        try:
            lines = path.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:]
        except OSError:
            return f"It wrote no log: it was cancelled, or the nodes cannot see {path.parent}."
        return "\n  ".join([f"Its log, {path}, {'ends:' if lines else 'is empty.'}", *lines])
