"""Predicts the seconds that a table takes on one core. It sizes tasks and jobs, nothing else."""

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
    nanoseconds = 3 * sum(events) + 60 * studies
    if table.enumerable:
        nanoseconds += table.outcomes * (3 if ratio else 1) // settings.nu_points
    else:
        # A step in μ moves about n/points of a study's replicates to another outcome.
        moved = sum(min(1, n / points) for n in events)
        nanoseconds += int(settings.replicates * (0.3 + moved + (10 + 2 * studies if ratio else 0)))
    thinning = 10e-9 * sum(n**1.5 for n in events)
    return 0.002 + thinning + 1e-9 * nanoseconds * points * settings.nu_points
