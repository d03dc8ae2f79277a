"""Inverse-variance pooling, with Cochran's Q and what follows from it."""

import numpy as np

from xrrmeta._statistics.classical.effects import Effects, Floats
from xrrmeta._statistics.classical.pooled import Fit


def fixed_effect(effects: Effects) -> Fit:
    """Pool the studies with their inverse variances as weights."""
    mean, variance = weighted_mean(effects)
    return Fit(mean, variance, np.zeros_like(mean), i_squared(effects, mean), {}, effects.weight)


def dersimonian_laird(effects: Effects, fixed: Fit | None = None) -> Fit:
    """Pool with DerSimonian and Laird's τ². Q is taken around `fixed`, if that is given."""
    fixed = fixed or fixed_effect(effects)
    q, degrees = cochran_q(effects, fixed.log_ratio)
    weight = effects.weight
    scale = weight.sum(-1) - (weight**2).sum(-1) / weight.sum(-1)
    tau2 = np.where((degrees > 0) & (q > degrees), (q - degrees) / scale, 0)
    random = widened(effects, tau2)
    return Fit(*weighted_mean(random), tau2, fixed.i2, {}, random.weight, effects)


def widened(effects: Effects, tau2: Floats) -> Effects:
    """Add τ² to each study's variance."""
    return effects._replace(weight=effects.weight / (1 + effects.weight * tau2[..., None]))


def i_squared(effects: Effects, centre: Floats) -> Floats:
    """Give the percentage of Q that chance does not explain."""
    q, degrees = cochran_q(effects, centre)
    return np.where(degrees > 0, 100 * np.maximum(0, 1 - degrees / q), np.nan)


def weighted_mean(effects: Effects) -> tuple[Floats, Floats]:
    """Give the weighted mean of the studies' estimates, and its variance."""
    total = effects.weight.sum(-1)
    return (effects.weight * effects.log_ratio).sum(-1) / total, 1 / total


def cochran_q(effects: Effects, centre: Floats) -> tuple[Floats, Floats]:
    """Give Cochran's Q around a centre, and its degrees of freedom."""
    q = (effects.weight * (effects.log_ratio - centre[..., None]) ** 2).sum(-1)
    return q, (effects.weight > 0).sum(-1) - 1
