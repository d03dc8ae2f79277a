"""Finds the limits between the grid's values of μ, where the grid is too coarse for them.

It is so beyond a ratio of 100, where its last step reaches infinity, and where many studies make
the interval only a few steps wide.
"""

from typing import Any

import numpy as np

from xrrmeta._findings import Curve, Interval
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import (
    Asking,
    bounded_request,
    bounded_variances,
    replicates_used,
)
from xrrmeta._statistics.exact.grid import MU_DECIMALS, expit, logit
from xrrmeta._statistics.exact.large.size import has_large_statistic
from xrrmeta._statistics.exact.table import Table

_EXTREME_RATIO = 100
_MANY_STUDIES, _FEWEST_STEPS = 30, 16
# A coarser step than this was chosen for speed, and is kept to.
_COARSEST_STEP = MethodSettings.model_fields["step"].default
# A limit is found to this much of the log ratio, and of the interval's width.
_PRECISION, _OF_WIDTH = 0.01, 1 / 64
# In log ratios: the first stride beyond the grid, and where a limit is given as none.
_FIRST_STRIDE, _FURTHEST = 0.5, 20.0


def can_be_narrow(table: Table, settings: MethodSettings) -> bool:
    """Say whether the table has data enough for an interval of only a few steps."""
    if settings.step > _COARSEST_STEP or settings.declared_statistic.weighs_studies_alike:
        return False
    return len(table.trials) >= _MANY_STUDIES or has_large_statistic(table, settings)


def can_be_extreme(table: Table) -> bool:
    """Say whether the estimate could be finite and extreme, with a wide margin for error."""
    treated = control = 0.0
    for events, n_treated, n_control, events_treated in table.trials:
        events_control = events - events_treated
        if table.odds:
            n_treated, n_control = n_treated - events_treated, n_control - events_control
        one, other = events_treated * n_control, events_control * n_treated
        treated, control = treated + one / (one + other), control + other / (one + other)
    return 0 < min(treated, control) < max(treated, control) / _EXTREME_RATIO**0.5


def grid_is_too_coarse(interval: Interval, table: Table, settings: MethodSettings) -> bool:
    """Say whether the limits should be sought between the grid's values."""
    if 0 < min(interval.estimate, 1 - interval.estimate) < 1 / (1 + _EXTREME_RATIO):
        return True
    steps = round((interval.ci_high - interval.ci_low) / settings.step)
    return steps <= _FEWEST_STEPS and 0 < interval.estimate < 1 and can_be_narrow(table, settings)


def finer_curve(interval: Interval, table: Table, settings: MethodSettings) -> Asking[Curve]:
    """Add to an interval's curve, by bisection in the log ratio, until its limits are precise."""
    curve = interval.curve
    accepted = np.append(curve.mu[curve.profile >= settings.alpha], interval.estimate)
    inner = np.array([logit(accepted.min()), logit(accepted.max())])
    ends, ways = (interval.ci_low, interval.ci_high), np.array([-1, 1])
    outer = np.array([logit(end) if 0 < end < 1 else np.nan for end in ends])
    stride = _FIRST_STRIDE
    while True:
        gap = max(min(_PRECISION, _OF_WIDTH * (inner[1] - inner[0])), 1e-7)
        unbounded = np.isnan(outer) & (ways * inner < _FURTHEST)
        if not len(sides := np.flatnonzero(unbounded | (np.abs(outer - inner) > gap))):
            return curve
        thetas = np.where(unbounded, inner + ways * stride, (inner + outer) / 2)[sides]
        mu = expit(thetas.clip(-_FURTHEST - 1, _FURTHEST + 1)).round(MU_DECIMALS)
        pvalues = yield from bounded_request(mu, table, settings)
        for side, theta, pvalue in zip(sides, thetas, pvalues.max(axis=1), strict=True):
            (inner if pvalue >= settings.alpha else outer)[side] = theta
        replicates = replicates_used(np.zeros(pvalues.shape, np.bool_), table, settings)
        added = Curve(mu, bounded_variances(mu, table, settings), pvalues, replicates)
        pairs: Any = zip(added, curve, strict=True)
        order = np.unique(np.append(mu, curve.mu), return_index=True)[1]
        curve = Curve(*(np.concatenate(both)[order] for both in pairs))
        stride *= 2
