"""The contrast π is Beta with mean μ and variance ν. Given π, the treated events are binomial."""

from functools import lru_cache

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.large.size import simulated_cost
from xrrmeta._statistics.exact.model import Cost
from xrrmeta._statistics.exact.table import Table

EQUAL_STEPS_UP_TO_EVENTS = 100


def nu_sup(mu: Floats) -> Floats:
    """Give the largest variance of a Beta with mean μ whose shapes are both at least 1."""
    return mu * (1 - mu) * np.minimum(mu / (1 + mu), (1 - mu) / (2 - mu))


def variances(mu: Floats, table: Table, settings: MethodSettings) -> Floats:
    """List the values of ν, one row a μ, from 0 to ν_sup.

    With n events in a study, p changes over a stretch of ν near 0 that shrinks as 1/n, and equal
    steps can pass over its peak. So for large n the steps grow by a constant factor.
    """
    largest = max(table.trials[-1].events, EQUAL_STEPS_UP_TO_EVENTS)
    return nu_sup(mu)[:, None] * _shares(settings.nu_points, largest)


@lru_cache(maxsize=64)
def _shares(points: int, largest: int) -> Floats:
    shares = np.linspace(0, 1, points)
    if largest > EQUAL_STEPS_UP_TO_EVENTS:
        shares = np.expm1(shares * np.log(largest / EQUAL_STEPS_UP_TO_EVENTS))
        shares /= shares[-1]
    return shares


def tau_at(mu: Floats | float, nu: Floats) -> Floats:
    """Find the τ of a ν, from τ² = ψ′(α) + ψ′(β)."""
    size = mu * (1 - mu) / np.maximum(nu, 1e-100) - 1
    return np.where(nu > 0, np.sqrt(_tau_squared(mu, size)), 0)


def variance_at(mu: Floats, tau: Floats | float) -> Floats:
    # τ² is about 1/(μ(1-μ)·(α + β)). Each turn makes up for most of what that leaves out.
    wanted, least = np.maximum(np.square(tau), 1e-100), 1 / np.minimum(mu, 1 - mu)
    size = np.maximum(1 / (mu * (1 - mu) * wanted), least)
    for _ in range(16):
        size = np.maximum(size * (_tau_squared(mu, size) / wanted) ** 0.8, least)
    return np.where(
        np.asarray(tau) > 0, np.where(size > least, mu * (1 - mu) / (size + 1), nu_sup(mu)), 0
    )


def _tau_squared(mu: Floats | float, size: Floats) -> Floats:
    """Compute τ² by the trigamma's series, which is good to 1e-10 and needs no scipy."""
    shapes = np.stack([mu * size, (1 - mu) * size])
    inverse = 1 / (shapes + 8)
    square = inverse**2
    series = inverse * (1 + inverse / 2 + square * (1 / 6 - square * (1 / 30 - square / 42)))
    return np.asarray((series + ((shapes[..., None] + np.arange(8)) ** -2).sum(-1)).sum(0))


def corrections(table: Table) -> list[str]:
    return []


def _pmfs_and_outcomes(table: Table) -> tuple[float, int]:
    """Predict the seconds for the pmfs at one point, and count the enumerated outcomes."""
    seconds = 4e-9 * sum(trial.events for trial in table.trials) + 3e-8 * len(table.trials)
    return seconds, table.outcomes if table.enumerable else 0


def wald_cost(table: Table) -> Cost:
    pmfs, outcomes = _pmfs_and_outcomes(table)
    thinning = 20e-9 * sum(trial.events**1.5 for trial in table.trials)
    moved = sum(min(1, trial.events / 50) for trial in table.trials)
    return Cost(thinning + 5e-9 * outcomes, pmfs + 1e-10 * outcomes, 1e-9 * (1 + 1.5 * moved))


def ratio_cost(table: Table) -> Cost:
    pmfs, outcomes = _pmfs_and_outcomes(table)
    if not table.enumerable:
        return simulated_cost(table, 4 * pmfs)
    setup = 1e-3 + 2000 * pmfs + 5e-8 * outcomes
    return Cost(setup, 2 * pmfs + 6e-10 * outcomes, 1e-9 * (20 + 5 * len(table.trials)))
