"""Keeps as many worker jobs as the work needs, and replaces those that end.

Dask's `adapt` cannot serve: it hides a refused submission, waits for ever for a job that died
before it connected, and does not replace a lost job of several workers.
"""

import logging
import math
import time
import uuid
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any

from xrrmeta._pipeline.clusters.cluster import TASKS_A_THREAD, Cluster, fault
from xrrmeta._pipeline.clusters.job_scripts import JobScripts
from xrrmeta._pipeline.clusters.queues import JobId, Queue, Refused, State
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
# A job's script ends a little before the queueing system can say why.
_SECONDS_TO_LEARN_WHY = 4
_LOG_LINES_SHOWN = 5
_WAITING_AGAIN = ("PENDING", "REQUEUED", "REQUEUE_HOLD", "SPECIAL_EXIT")
_FORGOTTEN = State("no longer in the queue", has_ended=True)

log = logging.getLogger(__name__)


@dataclass
class _Member:
    job: JobId
    # When it was seen to start, or last had a worker. None while it is in the queue.
    last_alive: float | None = None
    connected: bool = False
    # When its script was seen to have ended.
    ended: float | None = None
    # As the queueing system last gave it, if it does.
    state: State | None = None


class Fleet(Cluster):
    """A run's worker jobs, which it submits, watches and replaces."""

    def __init__(
        self,
        client: Any,
        scheduler: Any,
        scripts: JobScripts,
        queue: Queue,
        most_jobs: int,
        settings: ClusterSettings,
    ) -> None:
        super().__init__(client, most_jobs * scripts.cores, settings.connect_timeout)
        self._scheduler, self._scripts, self._most_jobs = scheduler, scripts, most_jobs
        self._contact = scheduler.contact_address or scheduler.address
        self._queue, self._queue_timeout = queue, settings.queue_timeout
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
        with uninterrupted():
            self._queue.close(_unfinished(self._members.values()))

    async def _tasks_by_job(self, _: Any) -> Counter[str]:
        """Give the tasks of each job that has a worker. Job `name` has `name-0` and so on."""
        tasks: Counter[str] = Counter()
        for worker in self._scheduler.workers.values():
            tasks[str(worker.name).partition("-")[0]] += len(worker.processing)
        return tasks

    def _look_at_queue(self) -> None:
        members = self._members.values()
        pause = min(_SECONDS_BETWEEN_LOOKS, self.timeout / 10)
        if any(member.ended for member in members):
            pause = min(pause, 1)
        if time.monotonic() - self._last_look < pause:
            return
        states = self._queue.states({member.job for member in members})
        self._last_look = time.monotonic()
        if states is not None:
            for member in members:
                member.state = states.get(member.job, _FORGOTTEN)

    def _drop_ended(self, busy: Counter[str]) -> None:
        now = time.monotonic()
        for name, member in list(self._members.items()):
            if name in busy:
                member.connected, member.last_alive, self._failed_starts = True, now, 0
                continue
            if member.last_alive is None and self._scripts.log(name).exists():
                member.last_alive = now
            if member.ended is None and self._scripts.end_mark(name).exists():
                member.ended = now
            if not (fate := self._fate(member, now)):
                continue
            # Even one whose script has ended: the queueing system may run it again.
            self._cancel([name])
            self._failed_starts += not member.connected
            if self._failed_starts >= _MOST_FAILED_STARTS and not busy:
                raise fault(
                    f"{self._failed_starts} worker jobs in a row failed. "
                    f"The last, {member.job}, {fate}. {self._last_words(name, _LOG_LINES_SHOWN)}"
                )
            log.info("Worker job %s %s. %s", member.job, fate, self._last_words(name))

    def _fate(self, member: _Member, now: float) -> str:
        """Say what became of a job with no worker, or nothing while it may yet have one."""
        state = member.state
        if member.last_alive is not None and state and state.name in _WAITING_AGAIN:
            # A listing from before its start would say the same.
            if self._last_look > member.last_alive + _SECONDS_TO_LEARN_WHY:
                return "was requeued, and is replaced"
        elif (state and state.has_ended) or now - (member.ended or now) > _SECONDS_TO_LEARN_WHY:
            when = "" if member.connected else " before its workers connected"
            return f"ended{when} ({state})" if state else f"ended{when}"
        if member.last_alive is None or now - member.last_alive <= self.timeout:
            return ""
        if member.connected:
            return f"has had no worker for {self.timeout:g} s (connect_timeout)"
        return (
            f"started, but no worker reached {self._contact} in {self.timeout:g} s "
            "(connect_timeout); jobqueue_options may need the cluster's interface"
        )

    def _grow(self, wanted: int) -> None:
        if self._members and time.monotonic() - self._last_refusal < _SECONDS_AFTER_REFUSAL:
            return
        if self._failed_starts >= _MOST_FAILED_STARTS:
            # Some nodes work and others do not: try again, but slowly.
            self._last_refusal, wanted = time.monotonic(), min(wanted, len(self._members) + 1)
        for _ in range(min(wanted - len(self._members), _SUBMISSIONS_A_CHECK)):
            name = next(self._names)
            script = self._scripts.write(name, self._contact)
            try:
                with uninterrupted():
                    job = self._queue.submit(script, self.timeout, self._scripts.on_stdin)
                    self._members[name] = _Member(job)
            except Refused as refusal:
                command = self._queue.submit_command[0]
                cause = f"{command} refused a worker job: {refusal}\nIts script is {script}."
                if not self._members:
                    raise fault(cause) from None
                # Sites limit the jobs of one user.
                log.warning("%s\nGoing on with the %d it took.", cause, len(self._members))
                self._last_refusal = time.monotonic()
                return
            log.debug("Submitted job %s, whose script is %s.", job, script)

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
        reasons = ", ".join(
            sorted({member.state.reason for member in members if member.state} - {""})
        )
        reasons = reasons and f" ({reasons})"
        if time.monotonic() - self._last_out_of_queue > self._queue_timeout:
            raise fault(
                f"No worker job left the queue in {self._queue_timeout:g} s "
                f"(queue_timeout){reasons and '. The reason given:'}{reasons}."
            )
        return f"waiting in the queue{reasons}"

    def _cancel(self, names: list[str]) -> None:
        with uninterrupted():
            members = [self._members.pop(name) for name in names]
            self._queue.cancel(_unfinished(members))

    def _last_words(self, name: str, most_lines: int = 0) -> str:
        path = self._scripts.log(name)
        if not path.exists():
            return f"It wrote no log: it was cancelled, or the nodes cannot see {path.parent}."
        if not most_lines:
            return f"Its log is {path}."
        lines = path.read_text(errors="replace").splitlines()[-most_lines:]
        return "\n  ".join([f"Its log, {path}, {'ends:' if lines else 'is empty.'}", *lines])


def _unfinished(members: Iterable[_Member]) -> list[JobId]:
    return [member.job for member in members if not (member.state and member.state.has_ended)]
