"""SLURM, on this cluster or on those that `--clusters` reaches."""

import os
import re
from collections.abc import Collection
from typing import NamedTuple

from xrrmeta._pipeline.clusters.queues.base import JobId, Queue, State
from xrrmeta._pipeline.clusters.queues.commands import ask

# The other SLURM_ variables describe the job that we may be running in.
_SITE_VARIABLES = {"SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS", "SLURM_JWT"}
# In any other state, a job runs or may yet run.
_ENDED = re.compile(
    "BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT"
)
_LISTED = re.compile(r"^(\d+)\|([A-Z_]+)\|([^|\n]*)\|([^|\n]*)\|(.*)$", re.MULTILINE)
_WITH_CLUSTER = re.compile(r"\d(?:;| on cluster )([\w.-]+)\s*$", re.MULTILINE)


class _Listed(NamedTuple):
    job: JobId
    state: State
    name: str


class Slurm(Queue):
    system = "slurm"
    submit_command = ("sbatch", "--job-name")
    cancel_command = "scancel"
    announcement = r"Submitted batch job (\d+)(?: on cluster (\S+))?"

    def named_jobs(self) -> set[JobId] | None:
        listing = self._list(self._clusters)
        if listing is None:
            return None
        return {row.job for row in listing if row.name == self.name and not row.state.has_ended}

    def states(self, jobs: Collection[JobId]) -> dict[JobId, State] | None:
        listing = self._list({job.cluster for job in jobs})
        if listing is None:
            return None
        return {row.job: row.state for row in listing if row.job in jobs}

    def recorded_state(self, job: JobId) -> State | None:
        """Ask the site's accounts how a job ended that the queue has forgotten."""
        words = ["sacct", "--noheader", "--parsable2", "--allocations", "--format=State,JobName"]
        answer = ask(*words, f"--jobs={job.number}", *self._on_cluster(job.cluster))
        ours = [line for line in answer.output.splitlines() if line.endswith(f"|{self.name}")]
        ended = _ENDED.match(ours[-1]) if ours else None
        return State(ended[0], has_ended=True) if ended else None

    def _announced(self, printed: str) -> set[JobId]:
        # What --parsable prints is trusted only where nothing else was.
        parsable = re.fullmatch(r"(\d+)(?:;(\S+))?", printed.strip())
        return {JobId(*parsable.groups(""))} if parsable else super()._announced(printed)

    def _look_up(self, printed: str) -> set[JobId]:
        # The named cluster first: it may be this one, where the job would be found a second time.
        for cluster in [*reversed(_WITH_CLUSTER.findall(printed)), ""]:
            named = {row.job for row in self._list([cluster]) or () if row.name == self.name}
            if new := named - self._submitted:
                told = {job for job in new if re.search(rf"\b{job.number}\b", printed)}
                return told or new
        return set()

    def _on_cluster(self, cluster: str) -> list[str]:
        return [f"--clusters={cluster}"] if cluster else []

    def _list(self, clusters: Collection[str]) -> list[_Listed] | None:
        # By user, since squeue fails when asked for one job that it has forgotten.
        words = ["squeue", "--noheader", "--all", "--me", "--states=all", "--format=%i|%T|%r|%N|%j"]
        listing = []
        for cluster in clusters:
            answer = ask(*words, *self._on_cluster(cluster))
            if not answer.succeeded:
                return None
            for number, name, reason, nodes, job_name in _LISTED.findall(answer.output):
                reason = "" if reason == "None" else reason
                state = State(name, reason, nodes, bool(_ENDED.fullmatch(name)))
                listing.append(_Listed(JobId(number, cluster), state, job_name))
        return listing


def forget_enclosing_job() -> None:
    """Drop SLURM's variables, or jobs submitted from a job would inherit its CPUs and memory."""
    if "SLURM_JOB_ID" in os.environ:
        for name in os.environ.keys() - _SITE_VARIABLES:
            if name.startswith("SLURM_"):
                del os.environ[name]
