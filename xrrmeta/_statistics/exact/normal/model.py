"""Given its log ratio t, a study's treated events are hypergeometric or binomial, tilted by t."""

import math

import numpy as np

from xrrmeta._methods.models import NORMAL_MODEL
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.model import Cost
from xrrmeta._statistics.exact.table import Table

TAU_LIMIT = NORMAL_MODEL.tau_limit
# Round values, so that the usual bounds are among them, and closer where most reviews lie.
TAUS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.3, 1.6, TAU_LIMIT])


def taus(points: int) -> Floats:
    places = np.linspace(0, len(TAUS) - 1, points).round(12)
    return np.asarray(np.interp(places, np.arange(len(TAUS)), TAUS))


def variances(mu: Floats, table: Table, settings: MethodSettings) -> Floats:
    return np.tile(taus(settings.nu_points) ** 2, (len(mu), 1))


def variance_at(mu: Floats, tau: Floats | float) -> Floats:
    return np.asarray(np.minimum(tau, TAU_LIMIT) ** 2 + 0 * mu)


def tau_at(mu: Floats | float, nu: Floats) -> Floats:
    return np.sqrt(nu)


def ratio_cost(table: Table) -> Cost:
    spreads = [math.sqrt(len(table.possible(trial))) for trial in table.trials]
    pmfs = sum(2e-7 + 6e-8 * spread for spread in spreads)
    outcomes = table.outcomes if table.enumerable else 0
    setup = 2e-3 + 1500 * pmfs + 1e-7 * outcomes
    return Cost(setup, 2 * pmfs + 6e-10 * outcomes, 1e-9 * (10 + 5 * len(spreads)))
