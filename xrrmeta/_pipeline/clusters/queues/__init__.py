"""The site's queueing system, through its own commands."""

from xrrmeta._pipeline.clusters.queues.base import JobId, Queue, Refused, State
from xrrmeta._pipeline.clusters.queues.leftovers import cancel_left_jobs
from xrrmeta._pipeline.clusters.queues.slurm import Slurm
from xrrmeta._pipeline.clusters.queues.systems import QUEUES

__all__ = ["QUEUES", "JobId", "Queue", "Refused", "Slurm", "State", "cancel_left_jobs"]
