"""Inverse-variance pooling, with Cochran's Q and what follows from it."""

import numpy as np

from xrrmeta._statistics.classical.effects import Effects
from xrrmeta._statistics.classical.pooled import Fit, Floats


def fixed_effect(effects: Effects) -> Fit:
    mean, variance = _weighted_mean(effects)
    return Fit(mean, variance, np.zeros_like(mean), i_squared(effects, mean), {})


def dersimonian_laird(effects: Effects) -> Fit:
    fixed = fixed_effect(effects)
    q, degrees = _cochran_q(effects, fixed.log_ratio)
    weight = effects.weight
    scale = weight.sum(-1) - (weight**2).sum(-1) / weight.sum(-1)
    tau2 = np.where((degrees > 0) & (q > degrees), (q - degrees) / scale, 0)
    widened = effects._replace(weight=weight / (1 + weight * tau2[..., None]))
    return Fit(*_weighted_mean(widened), tau2, fixed.i2, {})


def i_squared(effects: Effects, centre: Floats) -> Floats:
    """The percentage of Q that chance does not explain."""
    q, degrees = _cochran_q(effects, centre)
    return np.where(degrees > 0, 100 * np.maximum(0, 1 - degrees / q), np.nan)


def _weighted_mean(effects: Effects) -> tuple[Floats, Floats]:
    total = effects.weight.sum(-1)
    return (effects.weight * effects.log_ratio).sum(-1) / total, 1 / total


def _cochran_q(effects: Effects, centre: Floats) -> tuple[Floats, Floats]:
    q = (effects.weight * (effects.log_ratio - centre[..., None]) ** 2).sum(-1)
    return q, (effects.weight > 0).sum(-1) - 1
