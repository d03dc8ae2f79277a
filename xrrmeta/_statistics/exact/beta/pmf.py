"""The distribution of a study's treated events y, given its n events, with π integrated out.

With r = N1/N2 ≤ 1 and π ~ Beta(α, β), P(y) = C(n, y)·I(y), where

    I(y) ∝ r^y ∫ π^(α+y-1) (1-π)^(β+n-y-1) (1 - (1-r)π)^(-n) dπ.

Integration by parts gives

    r(y+α)·I(y) + b(y)·I(y+1) = (n+β-y-2)·I(y+2),    b(y) = y(1+r) + r(α+1-n) + 1 - β.

b rises through 0 at one y, the pivot. Going outward from there every term is positive, so the
recurrence is stable. The ratio I(y+1)/I(y) at the pivot is Gauss's continued fraction. A whole
pmf thus takes O(n) steps, with no quadrature to be too coarse for large n or small ν.
"""

import math

import numpy as np

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel

# Probabilities below this share of the largest are 0, which keeps clear of slow denormals.
NEGLIGIBLE = 1e-150
_BINOMIAL_BELOW_NU = 1e-30
_CONVERGED = 1e-17
# Rows of scratch space that `pivot_ratios` needs.
WORK_ROWS = 4


@inlined
def _shapes(ratio: float, mu: float, nu: float) -> tuple[float, float, float]:
    """r, α and β, with the arms exchanged where that makes r ≤ 1."""
    total = mu * (1 - mu) / max(nu, _BINOMIAL_BELOW_NU) - 1
    if ratio > 1:
        return 1 / ratio, (1 - mu) * total, mu * total
    return ratio, mu * total, (1 - mu) * total


@inlined
def _pivot(n: int, r: float, alpha: float, beta: float) -> float:
    return min(max(np.ceil((beta - 1 - r * (alpha + 1 - n)) / (1 + r)), 0.0), n - 1.0)


@helper
def pivot_ratios(n: int, ratio: float, mu: Floats, nu: Floats, work: Floats, out: Floats) -> None:
    """I(y+1)/I(y) at the pivot, for many points at once so that the divisions vectorise."""
    points = len(mu)
    b, c, term, previous = work[0], work[1], work[2], work[3]
    r = min(ratio, 1 / ratio)
    for i in range(points):
        _, alpha, beta = _shapes(ratio, mu[i], nu[i])
        b[i] = alpha + _pivot(n, r, alpha, beta)
        c[i] = alpha + beta + n - 1
        term[i] = previous[i] = out[i] = 1.0
    # 2F1(n, b+1; c+1; 1-r) / 2F1(n, b; c; 1-r), two levels of the fraction a turn, as a series.
    j, unfinished = 0.0, points if r < 1 else 0
    while unfinished:
        unfinished = 0
        for i in range(points):
            level = c[i] + 2 * j
            top = (n + j) * (c[i] - b[i] + j) * (1 - r) * previous[i]
            odd = top / (level * (level + 1) - top)
            top = (b[i] + j + 1) * (c[i] - n + j + 1) * (1 - r) * (1 + odd)
            even = top / ((level + 1) * (level + 2) - top)
            previous[i] = 1 + even
            added = term[i] * odd * (1 + even)
            out[i] += added
            # A finished point stays as it is, so its value does not depend on the others.
            term[i] = term[i] * odd * even if added > _CONVERGED else 0.0
            unfinished += added > _CONVERGED
        j += 1
    for i in range(points):
        mean = b[i] * out[i]
        out[i] = r * mean / (c[i] - mean)


@helper
def _shrink(out: Floats, low: int, high: int) -> tuple[int, int]:
    """Scale down a run that is about to overflow, and drop its negligible ends."""
    while out[low] < NEGLIGIBLE:
        out[low] = 0.0
        low += 1
    while out[high] < NEGLIGIBLE:
        out[high] = 0.0
        high -= 1
    for y in range(low, high + 1):
        out[y] *= NEGLIGIBLE
    return low, high


@helper
def _binomial(n: int, odds: float, out: Floats) -> None:
    mode = min(int((n + 1) * odds / (1 + odds)), n)
    out[mode] = value = 1.0
    for y in range(mode, n):
        value *= odds * (n - y) / (y + 1)
        if value < NEGLIGIBLE:
            break
        out[y + 1] = value
    value = 1.0
    for y in range(mode, 0, -1):
        value *= y / (odds * (n - y + 1))
        if value < NEGLIGIBLE:
            break
        out[y - 1] = value


@helper
def _mixture(n: int, r: float, alpha: float, beta: float, pivot_ratio: float, out: Floats) -> None:
    pivot = int(_pivot(n, r, alpha, beta))
    intercept = r * (alpha + 1 - n) + 1 - beta
    low, high = pivot, pivot + 1
    out[low] = far = 1.0
    out[high] = near = pivot_ratio * (n - pivot) / (pivot + 1)
    for y in range(pivot, n - 1):
        scale = (n - y - 1.0) / ((y + 1.0) * (y + 2.0) * (n + beta - y - 2))
        of_near = scale * (y + 1.0) * (y * (1 + r) + intercept)
        far, near = near, of_near * near + scale * r * (y + alpha) * (n - y) * far
        if near < NEGLIGIBLE:
            break
        high = y + 2
        out[high] = near
        if near > 1 / NEGLIGIBLE:
            low, high = _shrink(out, low, high)
            far, near = far * NEGLIGIBLE, near * NEGLIGIBLE
    near, far = out[pivot], out[pivot + 1]
    for y in range(pivot - 1, -1, -1):
        scale = (y + 1.0) / ((n - y) * (n - y - 1.0) * r * (y + alpha))
        of_near = -scale * (n - y - 1.0) * (y * (1 + r) + intercept)
        far, near = near, of_near * near + scale * (n + beta - y - 2) * (y + 2.0) * far
        if near < NEGLIGIBLE:
            break
        low = y
        out[low] = near
        if near > 1 / NEGLIGIBLE:
            low, high = _shrink(out, low, high)
            far, near = far * NEGLIGIBLE, near * NEGLIGIBLE


@helper
def fill_weights(
    n: int, ratio: float, mu: float, nu: float, pivot_ratio: float, out: Floats
) -> float:
    """Put the pmf, unnormalised, in `out[: n + 1]`, and return its sum."""
    for y in range(n + 1):
        out[y] = 0.0
    if nu <= _BINOMIAL_BELOW_NU:
        _binomial(n, ratio * mu / (1 - mu), out)
    else:
        r, alpha, beta = _shapes(ratio, mu, nu)
        _mixture(n, r, alpha, beta, pivot_ratio, out)
        if ratio > 1:
            for y in range((n + 1) // 2):
                out[y], out[n - y] = out[n - y], out[y]
    total = 0.0
    for y in range(n + 1):
        total += out[y]
    if not 0 < total < math.inf:
        raise FloatingPointError("the distribution of a study's events could not be computed")
    return total


@kernel
def _fill_pmfs(n: int, ratio: float, mu: Floats, nu: Floats, out: Floats) -> None:
    ratios = np.empty(len(mu))
    pivot_ratios(n, ratio, mu, nu, np.empty((WORK_ROWS, len(mu))), ratios)
    for i in range(len(mu)):
        scale = 1 / fill_weights(n, ratio, mu[i], nu[i], ratios[i], out[i])
        for y in range(n + 1):
            out[i, y] *= scale


def pmfs(n: int, ratio: float, mu: Floats, nu: Floats) -> Floats:
    """One row for each (μ, ν), and one column for each y from 0 to n."""
    out = np.empty((len(mu), n + 1))
    _fill_pmfs(n, ratio, np.array(mu), np.array(nu), out)
    return out
