"""Given its log ratio t, a study's treated events are hypergeometric or binomial, tilted by t."""

import numpy as np

from xrrmeta._methods.models import NORMAL_MODEL
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.large.size import pooled_rows, simulated_cost
from xrrmeta._statistics.exact.model import Cost
from xrrmeta._statistics.exact.table import Table

TAU_LIMIT = NORMAL_MODEL.tau_limit
# The log ratios that stand for ratios of 0 and infinity.
EDGE = 16.0
# Round values, so that the usual bounds are among them, and closer where most reviews lie.
TAUS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.3, 1.6, TAU_LIMIT])
# The most outcomes whose prediction intervals are enumerated. Each needs the whole grid many times.
MOST_PREDICTED = 1500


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
    """Predict what the likelihood ratio costs."""
    if not table.enumerable:
        return simulated_cost(table)
    rows = pooled_rows(table)
    return Cost(
        1e-3 + 6e-6 * rows + 2e-8 * table.outcomes,
        3e-6 * len(table.trials) + 6e-8 * rows + 1.6e-9 * table.outcomes,
        1e-7,
    )
