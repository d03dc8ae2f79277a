"""The contrast π is Beta with mean μ and variance ν. Given π, the treated events are binomial."""

import math

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats, expected_points
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.model import Cost, Test
from xrrmeta._statistics.exact.table import Table

EQUAL_STEPS_UP_TO_EVENTS = 100


def nu_sup(mu: Floats) -> Floats:
    """The largest variance of a Beta with mean μ whose shapes are both at least 1."""
    return mu * (1 - mu) * np.minimum(mu / (1 + mu), (1 - mu) / (2 - mu))


def variances(mu: Floats, table: Table, settings: MethodSettings) -> Floats:
    """One row a μ, from 0 to ν_sup.

    With n events in a study, p changes over a stretch of ν near 0 that shrinks as 1/n, and equal
    steps can pass over its peak. So for large n the steps grow by a constant factor.
    """
    shares = np.linspace(0, 1, settings.nu_points)
    if (largest := table.trials[-1].events) > EQUAL_STEPS_UP_TO_EVENTS:
        shares = np.expm1(shares * np.log(largest / EQUAL_STEPS_UP_TO_EVENTS))
        shares /= shares[-1]
    return np.outer(nu_sup(mu), shares)


def test(table: Table, settings: MethodSettings) -> Test:
    from xrrmeta._statistics.exact.beta.pvalues import ExactTest

    return ExactTest(table, settings)


def cost(table: Table, settings: MethodSettings) -> Cost:
    points = expected_points(settings)
    return Cost(_seconds(table, settings), points, _chunk_start_seconds(table, settings))


def _seconds(table: Table, settings: MethodSettings) -> float:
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


def _chunk_start_seconds(table: Table, settings: MethodSettings) -> float:
    """What each chunk of μ spends on placing every replicate, and on drawing those not kept."""
    if table.enumerable:
        return 0.0
    studies = len(table.trials)
    kept = studies * math.ceil(settings.replicates / draws.BLOCK) <= draws.KEPT
    return studies * settings.replicates * (8e-9 if kept else 80e-9)
