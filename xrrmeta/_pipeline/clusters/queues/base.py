"""One run's jobs in a queueing system. They share a name that no other job has."""

import json
import logging
import re
import shlex
from abc import ABC, abstractmethod
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import ClassVar, NamedTuple

from xrrmeta._common.atomic import write_text
from xrrmeta._pipeline.clusters.queues.commands import ask

NOTES = "jobs-*.json"

log = logging.getLogger(__name__)


class Refused(Exception):
    """The queueing system did not take a job. The message is its own."""


class JobId(NamedTuple):
    """A job's name in the queueing system."""

    number: str
    # Empty for the cluster that we are on.
    cluster: str = ""

    def __str__(self) -> str:
        return f"{self.number} on cluster {self.cluster}" if self.cluster else self.number


class State(NamedTuple):
    """A job's state, in the queueing system's word for it."""

    name: str
    reason: str = ""
    nodes: str = ""
    has_ended: bool = False

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.reason, self.nodes and f"on {self.nodes}")))


class Queue(ABC):
    """Submits, lists and cancels one run's jobs. Each queueing system is a subclass."""

    system: ClassVar[str]
    # It takes the job's name next.
    submit_command: ClassVar[tuple[str, ...]]
    cancel_command: ClassVar[str]
    # The whole line in which the submit command gives the job's number.
    announcement: ClassVar[str]

    def __init__(self, name: str, work: Path, clusters: Collection[str] = ()) -> None:
        self.name, self._work = name, work.resolve()
        self._note = self._work / NOTES.replace("*", re.sub(r"[^\w-]", "_", name))
        self._clusters = {"", *clusters}
        self._submitted: set[JobId] = set()

    @abstractmethod
    def named_jobs(self) -> set[JobId] | None:
        """List the run's jobs that have not ended, or give None if that cannot be known."""

    def states(self, jobs: Collection[JobId]) -> dict[JobId, State] | None:
        """Give the state of each job that the system remembers, or None if it cannot be asked."""
        return None

    def submit(self, script: Path, timeout: float, on_stdin: bool = False) -> JobId:
        self.leave_note()
        words = [*self.submit_command, self.name]
        if on_stdin:
            answer = ask(*words, stdin=script.read_text(encoding="utf-8"), timeout=timeout)
        else:
            answer = ask(*words, str(script), timeout=timeout)
        if not answer.succeeded:
            raise Refused(answer.words or "it gave no reason")
        return self.identify(answer.words)

    def identify(self, printed: str) -> JobId:
        """Find the job just submitted. A site's banner may hold any number, so in doubt we ask."""
        found = self._announced(printed) - self._submitted
        if len(found) != 1:
            found = self._look_up(printed) - self._submitted
        if len(found) != 1:
            raise Refused(f"no new job named {self.name} is in the queue. It printed:\n{printed}")
        job = found.pop()
        self._submitted.add(job)
        if job.cluster not in self._clusters:
            self._clusters.add(job.cluster)
            self.leave_note()
        return job

    def leave_note(self) -> None:
        """Leave the note by which the next run cancels these jobs, should this one be killed."""
        note = {"system": self.system, "name": self.name, "clusters": sorted(self._clusters)}
        write_text(self._note, json.dumps(note | {"work": str(self._work)}))

    def cancel(self, jobs: Collection[JobId]) -> bool:
        """Cancel jobs, and tell whether that succeeded. It may fail for one that has just ended."""
        answers = [ask(*words) for words in self._cancellations(jobs)]
        return all(answer.succeeded for answer in answers)

    def close(self, unfinished: Collection[JobId] = ()) -> None:
        """Cancel the run's jobs, by name too, since a submission may only have seemed to fail."""
        if not self._note.exists():
            return
        named = self.named_jobs()
        jobs = {*unfinished, *(named or ())}
        if (self.cancel(jobs) and named is not None) or self.named_jobs() == set():
            with suppress(OSError):
                self._note.unlink()
            return
        commands = "; ".join(map(shlex.join, self._cancellations(jobs)))
        log.warning(
            "Jobs named %s may still be in the queue. The next run cancels them%s",
            self.name,
            f", or run: {commands}" if commands else ".",
        )

    def _announced(self, printed: str) -> set[JobId]:
        lines = (re.fullmatch(self.announcement, line.strip()) for line in printed.splitlines())
        return {JobId(*line.groups("")) for line in lines if line}

    def _look_up(self, printed: str) -> set[JobId]:
        return self.named_jobs() or set()

    def _on_cluster(self, cluster: str) -> list[str]:
        return []

    def _cancellations(self, jobs: Collection[JobId]) -> list[list[str]]:
        return [
            [
                self.cancel_command,
                *self._on_cluster(cluster),
                *sorted(job.number for job in jobs if job.cluster == cluster),
            ]
            for cluster in sorted({job.cluster for job in jobs})
        ]
