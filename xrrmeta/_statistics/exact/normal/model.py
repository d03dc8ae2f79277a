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
# Large counts are pooled in bins, so many to a standard deviation. With few studies they are finer,
# since their width would show in p.
BINS_A_DEVIATION, FINE_BINS_A_DEVIATION, FEW_STUDIES = 4, 16, 2


def taus(points: int) -> Floats:
    places = np.linspace(0, len(TAUS) - 1, points).round(12)
    return np.asarray(np.interp(places, np.arange(len(TAUS)), TAUS))


def variances(mu: Floats, table: Table, settings: MethodSettings) -> Floats:
    return np.tile(taus(settings.nu_points) ** 2, (len(mu), 1))


def variance_at(mu: Floats, tau: Floats | float) -> Floats:
    return np.asarray(np.minimum(tau, TAU_LIMIT) ** 2 + 0 * mu)


def tau_at(mu: Floats | float, nu: Floats) -> Floats:
    return np.sqrt(nu)


def corrections(table: Table) -> list[str]:
    """Name the fine bins of a table that has them. Format 2's release shifted their masses."""
    if len(table.trials) > FEW_STUDIES:
        return []
    # Log steps lie 1/variance apart. Outcomes are pooled once a deviation has more than its bins.
    large = (it for it in table.trials if len(table.possible(it)) > FINE_BINS_A_DEVIATION**2)
    gaps = (np.diff(-np.log(table.steps(trial)[:-1])).min() for trial in large)
    return ["fine bins"] * any(gap < FINE_BINS_A_DEVIATION**-2 for gap in gaps)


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
