"""Predicts the seconds that a table takes on one core. It sizes tasks and jobs, nothing else."""

import math

from xrrmeta._exact import draws
from xrrmeta._exact.grid import mu_grid
from xrrmeta._exact.table import Table
from xrrmeta._settings.method import MethodSettings


def expected_points(settings: MethodSettings) -> int:
    """How many values of μ a search evaluates."""
    grid = len(mu_grid(settings.step))
    return grid if settings.search == "grid" else min(grid, 50 + grid // 25)


def predicted_seconds(table: Table, settings: MethodSettings) -> float:
    points, studies = expected_points(settings), len(table.trials)
    events = [trial.events for trial in table.trials]
    ratio = settings.statistic == "likelihood_ratio"
    nanoseconds = 7 * sum(events) + 120 * studies
    if table.enumerable:
        nanoseconds += table.outcomes * (6 if ratio else 2) // settings.nu_points
    else:
        # A step in μ moves about n/points of a study's replicates to another outcome.
        moved = sum(min(1, n / points) for n in events)
        a_replicate = 1.5 + 3 * moved + (20 + 4 * studies if ratio else 0)
        nanoseconds += int(settings.replicates * a_replicate)
    thinning = 20e-9 * sum(n**1.5 for n in events)
    return 0.002 + thinning + 1e-9 * nanoseconds * points * settings.nu_points


def chunk_start_seconds(table: Table, settings: MethodSettings) -> float:
    """What each chunk of μ spends on placing every replicate, and on drawing those not kept."""
    if table.enumerable:
        return 0.0
    studies = len(table.trials)
    kept = studies * math.ceil(settings.replicates / draws.BLOCK) <= draws.KEPT
    return studies * settings.replicates * (8e-9 if kept else 80e-9)
