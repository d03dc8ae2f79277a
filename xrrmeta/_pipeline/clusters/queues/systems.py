"""Each queueing system by its name. Of PBS, SGE and LSF we ask only which jobs are ours."""

import re

from xrrmeta._pipeline.clusters.queues.base import JobId, Queue
from xrrmeta._pipeline.clusters.queues.commands import ask
from xrrmeta._pipeline.clusters.queues.slurm import Slurm


def _jobs(pattern: str, listing: str) -> set[JobId]:
    return set(map(JobId, re.findall(pattern, listing, re.MULTILINE)))


class Pbs(Queue):
    system = "pbs"
    submit_command = ("qsub", "-N")
    cancel_command = "qdel"
    # With its server, without which qdel would ask the default one.
    announcement = r"(\d+\.[A-Za-z][\w.-]*)"

    def named_jobs(self) -> set[JobId] | None:
        selected = ask("qselect", "-N", self.name)
        if not (numbers := re.findall(r"^\d\S*$", selected.output, re.MULTILINE)):
            return set() if selected.succeeded else None
        # qselect prints bare numbers, as a banner might. qstat shows each with its name.
        described = ask("qstat", "-f", *numbers).output
        return _jobs(rf"^Job Id: (\S+)\s+Job_Name = {re.escape(self.name)}$", described)


class Sge(Queue):
    system = "sge"
    submit_command = ("qsub", "-N")
    cancel_command = "qdel"
    announcement = r'Your job (\d+) \(".*"\) has been submitted\.?'

    def named_jobs(self) -> set[JobId] | None:
        answer = ask("qstat", "-j", self.name)
        if answer.succeeded or "do not exist" in answer.words:
            return _jobs(r"^job_number: +(\d+)", answer.output)
        return None


class Lsf(Queue):
    system = "lsf"
    submit_command = ("bsub", "-J")
    cancel_command = "bkill"
    announcement = r"Job <(\d+)> is submitted to .*"

    def named_jobs(self) -> set[JobId] | None:
        answer = ask("bjobs", "-w", "-J", self.name)
        if answer.succeeded or "found" in answer.words:
            return _jobs(rf"^(\d+) .* {re.escape(self.name)} ", answer.output)
        return None


QUEUES: dict[str, type[Queue]] = {queue.system: queue for queue in (Slurm, Pbs, Sge, Lsf)}
