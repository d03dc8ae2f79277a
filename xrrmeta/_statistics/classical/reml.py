"""τ² by restricted maximum likelihood, its Q-profile interval, and Hartung and Knapp's variance."""

from collections.abc import Callable

import numpy as np

from xrrmeta._statistics.classical.effects import Effects, Floats
from xrrmeta._statistics.classical.inverse_variance import (
    cochran_q,
    fixed_effect,
    weighted_mean,
    widened,
)
from xrrmeta._statistics.classical.pooled import Fit

# The likelihood can have two peaks, so it is scanned first. No real τ² is beyond the last.
_SCAN = np.append(0, np.geomspace(1e-9, 1e7, 81))
_HALVINGS = 36


def fit(effects: Effects) -> Fit:
    """Pool with the τ² that maximises the restricted likelihood."""
    scanned = Effects(*(part[..., None, :] for part in effects))
    best = np.nan_to_num(_log_likelihood(scanned, _SCAN), nan=-np.inf).argmax(-1)
    low, high = _SCAN[np.maximum(best - 1, 0)], _SCAN[np.minimum(best + 1, len(_SCAN) - 1)]
    several = (effects.weight > 0).sum(-1) > 1
    tau2 = np.where(several, _root(lambda tau2: _score(effects, tau2), low, high), 0)
    random = widened(effects, tau2)
    obstacles = {"The estimate of τ² does not converge.": several & (best == len(_SCAN) - 1)}
    return Fit(
        *weighted_mean(random), tau2, fixed_effect(effects).i2, obstacles, random.weight, effects
    )


def hartung_knapp(fitted: Fit, modified: bool = False) -> Fit:
    """Give a fit Hartung and Knapp's variance. If `modified`, it is never below the usual one."""
    assert fitted.effects is not None
    q, degrees = cochran_q(widened(fitted.effects, fitted.tau2), fitted.log_ratio)
    factor = np.maximum(q / degrees, 1) if modified else q / degrees
    obstacles = {
        "Hartung and Knapp's method needs two studies with events.": degrees < 1,
        "The studies' estimates are equal, so Hartung and Knapp's variance is 0.": factor < 1e-20,
    }
    return fitted._replace(
        obstacles={**fitted.obstacles, **obstacles}, adjustment=(factor, degrees)
    )


def q_profile(effects: Effects, confidence_level: float) -> tuple[Floats, Floats]:
    """Find the limits of τ² at which the generalised Q reaches its critical values."""
    from scipy.special import chdtri

    degrees = (effects.weight > 0).sum(-1) - 1

    def limit(chance_above: float) -> Floats:
        critical = chdtri(degrees, chance_above)

        def excess(log: Floats) -> Floats:
            random = widened(effects, _SCAN[1] * np.expm1(log))
            return np.asarray(cochran_q(random, weighted_mean(random)[0])[0] - critical)

        ends = np.zeros(degrees.shape), np.full(degrees.shape, np.log(_SCAN[-1] / _SCAN[1]))
        return np.where(degrees > 0, _SCAN[1] * np.expm1(_root(excess, *ends)), np.nan)

    return limit((1 - confidence_level) / 2), limit((1 + confidence_level) / 2)


def _log_likelihood(effects: Effects, tau2: Floats) -> Floats:
    random = widened(effects, tau2)
    q = cochran_q(random, weighted_mean(random)[0])[0]
    logs = np.log(np.where(random.weight > 0, random.weight, 1)).sum(-1)
    return np.asarray(logs - np.log(random.weight.sum(-1)) - q)


def _score(effects: Effects, tau2: Floats) -> Floats:
    values, weight = random = widened(effects, tau2)
    mean, variance = weighted_mean(random)
    return np.asarray(
        (weight**2 * ((values - mean[..., None]) ** 2 + variance[..., None])).sum(-1) - 1 / variance
    )


def _root(falling: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Find where a falling function crosses 0, or give `low` if it is not above 0 there."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        above = falling(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return low
