"""The likelihood of (θ, τ) by quadrature about each study's peak, and its maximum.

With s the observed events less their mean at t, and v their variance, the derivatives of log L are
means over the study's t: E[s] for θ, and E[s² - v]/2 for τ².
"""

import math
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.normal.conditional import FAR, Studies, at_ratio

_NEGLIGIBLE = 1e-14
_PRECISION, _ROUGHLY = 1e-9, 1e-5
# The limits of τ are hundredths.
STEPS_A_UNIT = 100
# The likelihood can have more than one peak in τ, so these are all tried.
_SCAN = np.array([0, 0.07, 0.15, 0.3, 0.5, 0.8, 1.3, 2, 3.5, 6, 10])


class Fit(NamedTuple):
    """The likelihood's maximum. θ is infinite where every study lies at the same extreme."""

    theta: float
    tau: float
    log_likelihood: float

    def rounded(self) -> tuple[float, float]:
        """Give μ and ν, to the digits that the search settles."""
        return round(0.5 + math.tanh(self.theta / 2) / 2, 9), round(self.tau**2, 8)


@helper
def _study(studies: Studies, study: int, theta: float, nu: float) -> tuple[float, float, float]:
    """Integrate over one study's t, to give log L, E[s] and E[s² - v]."""
    height, score, variance = at_ratio(studies, study, theta)
    if nu <= 0:
        return height, score, score * score - variance
    peak, low, high = theta, min(theta, theta + nu * score), max(theta, theta + nu * score)
    for _ in range(200):
        slope, curvature = score - (peak - theta) / nu, variance + 1 / nu
        if slope * slope < 1e-3 * curvature:
            break
        low, high = (peak, high) if slope > 0 else (low, peak)
        peak += min(max(slope / curvature, -2.0), 2.0)
        peak = peak if low < peak < high else (low + high) / 2
        height, score, variance = at_ratio(studies, study, peak)
    top, step = (
        height - (peak - theta) ** 2 / (2 * nu),
        min(0.55 / math.sqrt(variance + 1 / nu), 0.3),
    )
    total = first = second = 0.0
    for way in (-1, 1):
        t, weight = peak + (way - 1) / 2 * step, 1.0
        while weight > _NEGLIGIBLE:
            height, score, variance = at_ratio(studies, study, t)
            weight = math.exp(height - (t - theta) ** 2 / (2 * nu) - top)
            total += weight
            first += weight * score
            second += weight * (score * score - variance)
            t += way * step
    return top + math.log(total * step / math.sqrt(2 * math.pi * nu)), first / total, second / total


@kernel
def derivatives(studies: Studies, theta: float, nu: float) -> tuple[float, float, float, float]:
    """Give log L, its first and second derivatives in θ, and its first in τ²."""
    height = slope = curvature = rise = 0.0
    for study in range(len(studies.observed)):
        study_height, first, second = _study(studies, study, theta, nu)
        height += study_height
        slope += first
        curvature += second - first * first
        rise += second / 2
    return height, slope, curvature, rise


def _profile(
    studies: Studies, theta: float, nu: float, precision: float = _PRECISION
) -> tuple[float, float, float]:
    """Find the best θ at this τ², log L there, and its slope in τ². log L is concave in θ."""
    low, high = -FAR, FAR
    while True:
        height, slope, curvature, rise = derivatives(studies, theta, nu)
        step = min(max(slope / max(-curvature, 1e-300), -2), 2)
        low, high = (theta, high) if slope > 0 else (low, theta)
        if min(abs(step), high - low) < precision:
            return theta, height, rise
        theta = theta + step if low < theta + step < high else (low + high) / 2


def maximise(studies: Studies, tau_limit: float) -> Fit:
    for ends, theta in ((studies.offsets[:-1], -math.inf), (studies.offsets[1:] - 1, math.inf)):
        if (studies.observed == ends).all():
            return Fit(theta, 0.0, 0.0)
    theta, scanned = 0.0, []
    for nu in np.unique(np.minimum(_SCAN, tau_limit) ** 2).tolist():
        theta, height, rise = _profile(studies, theta, nu)
        scanned.append((height, theta, nu, rise))
    peaks = [scanned[0], scanned[-1]]
    peaks += [_peak(studies, a, b) for a, b in pairwise(scanned) if a[3] > 0 >= b[3]]
    height, theta, nu, _ = max(peaks, key=lambda peak: peak[0])
    return Fit(theta, math.sqrt(nu), height)


_Point = tuple[float, float, float, float]


def _peak(studies: Studies, left: _Point, right: _Point) -> _Point:
    """Find where the derivative in τ² changes sign, by the Illinois rule."""
    (_, theta, a, rise_a), (height, _, b, rise_b) = left, right
    for _ in range(60):
        nu = (a * rise_b - b * rise_a) / (rise_b - rise_a)
        theta, height, rise = _profile(studies, theta, nu)
        if abs(nu - b) < _PRECISION or not rise:
            break
        a, rise_a = (b, rise_b) if rise * rise_b < 0 else (a, rise_a / 2)
        b, rise_b = nu, rise
    return height, theta, nu, rise


def variance_of_theta(studies: Studies, fit: Fit) -> float:
    """Estimate θ's variance from the observed information, allowing for τ unless that is 0."""
    nu = fit.tau**2
    curvature = derivatives(studies, fit.theta, nu)[2]
    if nu:
        step = 1e-3 * nu
        above, below = (derivatives(studies, fit.theta, nu + way * step) for way in (1, -1))
        mixed, in_nu = ((above[at] - below[at]) / (2 * step) for at in (1, 3))
        curvature -= mixed**2 / in_nu if in_nu < 0 else 0
    return -1 / curvature if curvature < 0 else math.inf


def profile_limit(studies: Studies, fit: Fit, alpha: float, least: float, most: float) -> float:
    """Find the profile likelihood's upper limit of τ, up to a hundredth and within these bounds."""
    if least >= most or math.isinf(fit.theta):
        return least
    level = fit.log_likelihood - NormalDist().inv_cdf(1 - alpha / 2) ** 2 / 2
    inner, outer = round(max(least, fit.tau) * STEPS_A_UNIT) - 1, round(most * STEPS_A_UNIT)
    theta, step = fit.theta, inner + 1 if least else outer - 1
    while outer - inner > 1:
        theta, height, _ = _profile(studies, theta, (step / STEPS_A_UNIT) ** 2, _ROUGHLY)
        inside = height > level or step / STEPS_A_UNIT < fit.tau
        inner, outer = (step, outer) if inside else (inner, step)
        step = (inner + outer) // 2
    return outer / STEPS_A_UNIT
