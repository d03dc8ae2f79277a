"""The distribution of a study's treated events y, given its n events, with π integrated out.

With r = N1/N2 ≤ 1 and π ~ Beta(α, β), P(y) = C(n, y)·I(y), where

    I(y) ∝ r^y ∫ π^(α+y-1) (1-π)^(β+n-y-1) (1 - (1-r)π)^(-n) dπ.

Integration by parts gives

    r(y+α)·I(y) + b(y)·I(y+1) = (n+β-y-2)·I(y+2),    b(y) = y(1+r) + r(α+1-n) + 1 - β.

b rises through 0 at one y, the pivot. Going outward from there every term is positive, so the
recurrence is stable. The ratio I(y+1)/I(y) at the pivot is Gauss's continued fraction. A whole
pmf thus takes O(n) steps, with no quadrature to be too coarse for large n or small ν.
Each function here works on one tile of points at once.
"""

import math
from typing import Any

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import NEGLIGIBLE, TILE
from xrrmeta._statistics.exact.outcomes import Outcomes
from xrrmeta._statistics.exact.table import Design, Table

_BINOMIAL_BELOW_NU = 1e-30
_CONVERGED = 1e-17
_EVERY_LANE = 2**TILE - 1
# Above this many events, outcomes can be pooled in bins a quarter of a standard deviation wide.
_BINNED_ABOVE = 500
_BINS_A_DEVIATION = 4


@helper
def _ratio_at_pivot(n: int, r: float, alpha: Any, beta: Any, pivot: Any) -> Any:
    b, c = alpha + pivot, alpha + beta + (n - 1)
    term = previous = total = lanes.repeat(1.0, b)
    # 2F1(n, b+1; c+1; 1-r) / 2F1(n, b; c; 1-r), two levels of the fraction a turn, as a series.
    j, unfinished = 0.0, r < 1
    while unfinished:
        level = c + 2 * j
        top = (c - b + j) * ((n + j) * (1 - r)) * previous
        odd = top / (level * (level + 1) - top)
        top = (b + (j + 1)) * (c + (j + 1 - n)) * (1 - r) * (1 + odd)
        even = top / ((level + 1) * (level + 2) - top)
        previous = 1 + even
        added = term * odd * previous
        # A finished point stays as it is, so its value does not depend on the others.
        total = total + lanes.where_above(term, 0, added, 0)
        term = lanes.where_above(added, _CONVERGED, term * odd * even, 0)
        unfinished = lanes.at_least(0, term) != _EVERY_LANE
        j += 1
    mean = b * total
    return r * mean / (c - mean)


@helper
def _fill_steps(n: int, r: float, mu: Any, rest: Any, nu: Any, work: Floats) -> None:
    """Fill row y of `work` with I(y+1)/I(y). `rest` is 1 - μ."""
    # The binomial's lanes are replaced later, and here only need to be harmless.
    size = lanes.where_above(
        nu, _BINOMIAL_BELOW_NU, mu * rest / nu - 1, 2 / lanes.smaller(mu, rest)
    )
    alpha, beta = mu * size, rest * size
    intercept = r * (alpha + (1 - n)) + 1 - beta
    lanes.store(work, n, intercept)
    lowest, highest = n, 0
    for lane in range(TILE):
        work[n, lane] = min(max(np.ceil(-work[n, lane] / (1 + r)), 0.0), n - 1.0)
        lowest, highest = min(lowest, int(work[n, lane])), max(highest, int(work[n, lane]))
    pivot = lanes.load(work, n, TILE)
    step = start = _ratio_at_pivot(n, r, alpha, beta, pivot)
    lanes.store(work, lowest, step)
    for y in range(lowest, n - 1):
        above = r * (alpha + y) + (intercept + y * (1 + r)) * step
        step = lanes.where_above(pivot, y, start, above / ((beta + (n - y - 2)) * step))
        lanes.store(work, y + 1, step)
    step = start
    for y in range(highest - 1, -1, -1):
        below = (beta + (n - y - 2)) * step - (intercept + y * (1 + r))
        step = lanes.where_above(pivot, y, r * (alpha + y) / below, start)
        lanes.store(work, y, lanes.where_above(pivot, y, step, lanes.load(work, y, TILE)))


@helper
def _fill_study(n: int, ratio: float, mu: Any, nu: Any, work: Floats, out: Floats) -> None:
    """Fill in P(y) as the falls before y times the rises after it, so that nothing overflows."""
    r, first, way, rest = ratio, 0, 1, 1 - mu
    if ratio > 1:
        r, first, way, mu, rest = 1 / ratio, n, -1, rest, mu
    if lanes.at_least(_BINOMIAL_BELOW_NU, nu) != _EVERY_LANE:
        _fill_steps(n, r, mu, rest, nu, work)
    odds, falls = r * mu / rest, lanes.repeat(1.0, mu)
    rises = falls
    for y in range(n):
        lanes.store(out, first + way * y, falls)
        step = lanes.where_above(nu, _BINOMIAL_BELOW_NU, lanes.load(work, y, TILE), odds)
        step = step * ((n - y) / (y + 1))
        lanes.store(work, y, step)
        falls = lanes.where_above(falls, NEGLIGIBLE, falls * lanes.smaller(step, 1), 0)
    lanes.store(out, first + way * n, falls)
    total = falls
    for y in range(n - 1, -1, -1):
        fall = lanes.larger(lanes.load(work, y, TILE), 1)
        if lanes.at_least(1, fall) != _EVERY_LANE:  # Beyond the mode, this spares a division.
            fall = 1 / fall
        rises = lanes.where_above(rises, NEGLIGIBLE, rises * fall, 0)
        weight = lanes.load(out, first + way * y, TILE) * rises
        lanes.store(out, first + way * y, weight)
        total = total + weight
    if lanes.at_least(total, NEGLIGIBLE) & lanes.at_least(math.inf, total) != _EVERY_LANE:
        raise FloatingPointError("the distribution of a study's events could not be computed")
    share = 1 / total
    for y in range(n + 1):
        lanes.store(out, y, lanes.load(out, y, TILE) * share)


@kernel
def _fill(
    design: Design, bins: Integers, mu: Floats, nu: Floats, work: Floats, out: Floats
) -> None:
    events, arm_ratios, offsets = design
    for tile in range(len(out)):
        at, variance = lanes.load(mu, tile, TILE), lanes.load(nu, tile, TILE)
        for study in range(len(events)):
            n, study_bins = events[study], bins[offsets[study] : offsets[study + 1]]
            pooled = study_bins[n] - study_bins[0] < n
            pmf = work[1] if pooled else out[tile, study_bins[0] :]
            _fill_study(n, arm_ratios[study], at, variance, work[0], pmf)
            mass = lanes.repeat(0.0, at)
            for y in range(n + 1 if pooled else 0):
                mass = mass + lanes.load(pmf, y, TILE)
                if y == n or study_bins[y + 1] != study_bins[y]:
                    lanes.store(out[tile], study_bins[y], mass)
                    mass = lanes.repeat(0.0, at)


def outcome_bins(design: Design) -> Integers:
    """Give each outcome's row once large counts are pooled."""
    parts, start = [], 0
    for n in design.events.tolist():
        bins = np.arange(n + 1)
        if n > _BINNED_ABOVE:
            deviations = math.sqrt(n) * np.arcsin((2 * bins - n) / n)
            bins = np.unique(np.rint(deviations * _BINS_A_DEVIATION), return_inverse=True)[1]
        parts.append(start + bins)
        start += int(bins[-1]) + 1
    return np.concatenate(parts)


class BetaOutcomes(Outcomes):
    def __init__(self, table: Table, pooled: bool = False) -> None:
        self._design = design = table.design
        bins = outcome_bins(design) if pooled else np.arange(design.offsets[-1])
        self._work = np.empty((2, design.events.max() + 1, TILE))
        offsets = np.append(bins[design.offsets[:-1]], bins[-1] + 1)
        super().__init__(offsets, bins[table.observed_rows], bins)

    def fill(self, mu: Floats, nu: Floats, out: Floats) -> None:
        _fill(self._design, self.bins, mu, nu, self._work, out)
