"""The Mantel-Haenszel odds ratio and rate ratio.

Each takes the study estimates too, because I² measures their spread around the pooled ratio.
"""

import numpy as np

from xrrmeta._statistics.classical.effects import Cells, Effects, Rates
from xrrmeta._statistics.classical.inverse_variance import i_squared
from xrrmeta._statistics.classical.pooled import Fit, Floats


def odds_ratio(cells: Cells, effects: Effects) -> Fit:
    """With the variance of Robins, Breslow and Greenland."""
    a, b, c, d = cells
    total = a + b + c + d
    above, below = a * d / total, b * c / total
    diagonal = (a + d) / total
    numerator, denominator = above.sum(-1), below.sum(-1)
    shares = above / numerator[..., None] + below / denominator[..., None]
    spread = diagonal / numerator[..., None] + (1 - diagonal) / denominator[..., None]
    fit = _fit(numerator, denominator, (shares * spread).sum(-1) / 2, effects)
    return fit._replace(
        obstacles={
            "No study has both a treated event and a control patient without one, "
            "so the odds ratio is 0 and has no interval.": numerator == 0,
            "No study has both a control event and a treated patient without one, "
            "so the odds ratio is infinite and has no interval.": denominator == 0,
        }
    )


def rate_ratio(rates: Rates, effects: Effects) -> Fit:
    """With the variance of Greenland and Robins."""
    treated, time_treated, control, time_control = rates
    time = time_treated + time_control
    numerator = (treated * time_control / time).sum(-1)
    denominator = (control * time_treated / time).sum(-1)
    information = ((treated + control) * time_treated * time_control / time**2).sum(-1)
    fit = _fit(numerator, denominator, information / (numerator * denominator), effects)
    return fit._replace(
        obstacles={
            "No treated events, so the rate ratio is 0 and has no interval.": numerator == 0,
            "No control events, so the rate ratio is infinite and has no interval.": (
                denominator == 0
            ),
        }
    )


def _fit(numerator: Floats, denominator: Floats, variance: Floats, effects: Effects) -> Fit:
    log_ratio = np.log(numerator / denominator)
    return Fit(log_ratio, variance, np.zeros_like(log_ratio), i_squared(effects, log_ratio), {})
