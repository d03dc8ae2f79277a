"""The Mantel-Haenszel ratios and risk difference.

Each takes the study estimates too, because I² measures their spread around the pooled ratio.
"""

import numpy as np

from xrrmeta._statistics.classical.effects import Cells, Effects, Floats, Mask, Rates
from xrrmeta._statistics.classical.inverse_variance import i_squared
from xrrmeta._statistics.classical.pooled import Fit


def odds_ratio(cells: Cells, effects: Effects, kept: Mask | bool = True) -> Fit:
    """Pool odds ratios, with the variance of Robins, Breslow and Greenland."""
    a, b, c, d = cells
    total = a + b + c + d
    above, below = kept * a * d / total, kept * b * c / total
    diagonal = (a + d) / total
    numerator, denominator = above.sum(-1), below.sum(-1)
    fractions = above / numerator[..., None] + below / denominator[..., None]
    spread = diagonal / numerator[..., None] + (1 - diagonal) / denominator[..., None]
    fit = _fit(numerator, denominator, (fractions * spread).sum(-1) / 2, effects, below)
    return fit._replace(
        obstacles={
            "No study has both a treated event and a control patient without one, "
            "so the odds ratio is 0 and has no interval.": numerator == 0,
            "No study has both a control event and a treated patient without one, "
            "so the odds ratio is infinite and has no interval.": denominator == 0,
        }
    )


def rate_ratio_sums(rates: Rates) -> tuple[Floats, Floats, Floats]:
    """Give the pooled rate ratio's numerator and denominator, and its variance times both."""
    treated, time_treated, control, time_control = rates
    time = time_treated + time_control
    return (
        (treated * time_control / time).sum(-1),
        (control * time_treated / time).sum(-1),
        ((treated + control) * time_treated * time_control / time**2).sum(-1),
    )


def rate_ratio(rates: Rates, effects: Effects) -> Fit:
    """Pool rate ratios, with the variance of Greenland and Robins."""
    numerator, denominator, spread = rate_ratio_sums(rates)
    weights = rates.events_control * rates.time_treated / (rates.time_treated + rates.time_control)
    fit = _fit(numerator, denominator, spread / (numerator * denominator), effects, weights)
    return fit._replace(
        obstacles={
            "No treated events, so the rate ratio is 0 and has no interval.": numerator == 0,
            "No control events, so the rate ratio is infinite and has no interval.": (
                denominator == 0
            ),
        }
    )


def risk_ratio(cells: Cells, effects: Effects, kept: Mask) -> Fit:
    """Pool risk ratios, with the variance of Greenland and Robins."""
    a, b, c, d = cells
    total = a + b + c + d
    below = kept * c * (a + b) / total
    numerator, denominator = (kept * a * (c + d) / total).sum(-1), below.sum(-1)
    information = (kept * ((a + b) * (c + d) * (a + c) - a * c * total) / total**2).sum(-1)
    return _fit(numerator, denominator, information / (numerator * denominator), effects, below)


def risk_difference(cells: Cells, corrected: Cells, effects: Effects) -> Fit:
    """Pool risk differences. As in RevMan, only the variance is from the corrected cells."""
    n1, n2 = cells.a + cells.b, cells.c + cells.d
    weight = n1 * n2 / (n1 + n2)
    estimate = (weight * effects.log_ratio).sum(-1) / weight.sum(-1)
    a, b, c, d = corrected
    n1, n2 = a + b, c + d
    spread = ((a * b * n2**3 + c * d * n1**3) / (n1 * n2 * (n1 + n2) ** 2)).sum(-1)
    variance = 1 / effects.weight[..., 0] if weight.shape[-1] == 1 else spread / weight.sum(-1) ** 2
    return Fit(
        estimate, variance, np.zeros_like(estimate), i_squared(effects, estimate), {}, weight
    )


def _fit(
    numerator: Floats, denominator: Floats, variance: Floats, effects: Effects, weights: Floats
) -> Fit:
    log_ratio = np.log(numerator / denominator)
    return Fit(
        log_ratio, variance, np.zeros_like(log_ratio), i_squared(effects, log_ratio), {}, weights
    )
