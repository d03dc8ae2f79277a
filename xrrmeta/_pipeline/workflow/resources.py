"""What a job that Snakemake submits asks for, from its predicted cost."""

import math
from typing import NamedTuple

from xrrmeta._methods.statistics import STATISTICS
from xrrmeta._settings.simulation import SimulationDesign

MEGABYTES_A_WORKER = max(statistic.megabytes for statistic in STATISTICS.values())
# The driver, the scheduler, and the two Snakemake processes that SLURM's executor puts around them.
_MEGABYTES_BESIDE_WORKERS = 1024

# Few enough to fit between other jobs on any node.
_MOST_THREADS = 8
_SECONDS_A_THREAD = 60
# For a slower core and a prediction that falls short. Start-up may include compiling the kernels.
_SLOWDOWN = 3
_MINUTES_TO_START = 5

# A simulated study, with 1,000 replicates, in a data set without and with an interval.
_SECONDS_A_STUDY, _SECONDS_A_STUDY_WITH_INTERVAL = 0.0002, 0.004
_PAPER_STUDIES = (12, 24, 48, 96)


class Request(NamedTuple):
    mem_mb: int
    runtime: int  # minutes


def simulation_seconds(design: SimulationDesign) -> float:
    """Estimate a simulation's time, roughly. A retry resumes where the time ran out."""
    cells = 2 * len(design.event_rates) * len(design.heterogeneity)
    study = design.datasets * _SECONDS_A_STUDY
    study += min(design.intervals, design.datasets) * _SECONDS_A_STUDY_WITH_INTERVAL
    return cells * sum(design.studies or _PAPER_STUDIES) * study * max(design.replicates / 1000, 1)


def threads_for(seconds: float) -> int:
    return min(max(math.ceil(seconds / _SECONDS_A_THREAD), 1), _MOST_THREADS)


def request(seconds: float, statistic: str, threads: int, attempt: int) -> Request:
    """Choose the memory and time to ask for a computing job. Each retry doubles both."""
    worker = STATISTICS[statistic].megabytes
    memory = _MEGABYTES_BESIDE_WORKERS + threads * worker
    minutes = _MINUTES_TO_START + math.ceil(_SLOWDOWN * seconds / threads / 60)
    return Request(memory << (attempt - 1), minutes << (attempt - 1))


def request_for_reading(attempt: int) -> Request:
    """Choose the memory and time for reading a part, of which one file may be at the limits."""
    return Request(
        3 * _MEGABYTES_BESIDE_WORKERS << (attempt - 1), 2 * _MINUTES_TO_START << (attempt - 1)
    )
