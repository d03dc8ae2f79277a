"""Counts the replicates whose Wald statistic reaches a threshold.

Single precision settles nearly all of them, by a margin that rounding cannot cross. The others are
summed again exactly, so the count is the one that double precision gives.
"""

import math
from typing import Any

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.machinery.sweep import Sweep, cut_tile
from xrrmeta._statistics.exact.machinery.totals import (
    Sums,
    Totals,
    exact_totals,
    plan_tile,
    sum_at,
)

# The most that one operation in single precision adds to a relative error, with some to spare.
_ROUNDING = 1.1 * 2.0**-24
_STRETCH = 512


def narrow_scale(studies: int) -> float:
    """Terms are at most 1, so the sum of all fits an int32."""
    return 2.0 ** (31 - studies.bit_length())


@inlined
def _margin(studies: float, threshold: float, quantum: float, rounding: float) -> float:
    """The most by which gap² - threshold·variance can be wrong where it is near 0.

    Each sum is at most K, and is off by at most K·quantum/2. The gap takes three roundings more.
    The variance is at most K/4, moves at most three times as far as a sum, and takes nine.
    """
    gap_error = studies * (0.51 * quantum + 3 * rounding)
    variance_error = studies * (1.53 * quantum + 9 * rounding)
    gap = math.sqrt(threshold * (studies / 4 + variance_error)) + gap_error
    return gap * (2 * gap_error + 2 * rounding * gap) + threshold * variance_error


@inlined
def _sides(a: float, b: float, c: float, d: float, studies: float, mu: float) -> Any:
    """gap² and the variance, by the same operations as for an enumerated table."""
    m, gap = b * (1 / studies), a - studies * mu
    return gap * gap, max(m * (1 - m) * d, c - b * m)


@helper
def _reaches(
    sweep: Sweep, lane: int, sums: Sums, i: int, terms: Floats, scale: float, mu: float, t: float
) -> bool:
    studies, unit = float(len(sweep.spans)), 1 / scale
    a, b, c, d = sums[i, 0] * unit, sums[i, 1] * unit, sums[i, 2] * unit, sums[i, 3] * unit
    square, variance = _sides(a, b, c, d, studies, mu)
    if abs(square - t * variance) <= _margin(studies, t, unit, 2.0**-50):
        exact = sweep.cuts
        lanes.store(exact, 0, exact_totals(sweep, lane, i, terms))
        square, variance = _sides(exact[0], exact[1], exact[2], exact[3], studies, mu)
    return bool(square >= t * variance)


@inlined
def _excess(sums: Sums, block: int, inverse: Any, centre: Any, factor: Any) -> Any:
    """gap² - threshold·variance of eight replicates, the even ones first, in the sums' units."""
    a, b, c, d = lanes.four_narrow_columns(sums, block)
    m, gap = b * inverse, a - centre
    variance = lanes.larger(lanes.less_product(m, m, m) * d, lanes.less_product(c, b, m))
    return lanes.less_product(gap * gap, variance, factor)


@inlined
def _extremes(sums: Sums, start: int, stop: int, out: Sums) -> None:
    """The least of each sum in the first two rows of `out`, and the greatest in the next two."""
    low = high = lanes.load(sums, start >> 1, 8)
    for four in range(start >> 2, stop >> 2):
        one, other = lanes.load(sums, 2 * four, 8), lanes.load(sums, 2 * four + 1, 8)
        low = lanes.smaller(low, lanes.smaller(one, other))
        high = lanes.larger(high, lanes.larger(one, other))
    lanes.store(out, 0, low)
    lanes.store(out, 1, high)


@inlined
def _none_reach(extremes: Sums, studies: float, unit: float, mu: float, threshold: float) -> bool:
    """Even with the widest gap, and the least of the variance's first form."""
    low, high = min(extremes[0, 0], extremes[1, 0]), max(extremes[2, 0], extremes[3, 0])
    gap = max(studies * mu - low * unit, high * unit - studies * mu)
    low, high = min(extremes[0, 1], extremes[1, 1]), max(extremes[2, 1], extremes[3, 1])
    m = min(low * unit / studies, 1 - high * unit / studies)
    variance = m * (1 - m) * min(extremes[0, 3], extremes[1, 3]) * unit
    return bool(gap * gap - threshold * variance < -_margin(studies, threshold, unit, 2.0**-50))


@helper
def _count(
    sweep: Sweep,
    lane: int,
    sums: Sums,
    scratch: Sums,
    terms: Floats,
    scale: float,
    mu: float,
    threshold: float,
) -> int:
    studies, count, start, whole = float(len(sweep.spans)), 0, 0, len(sums) & -8
    margin = np.float32(_margin(studies, threshold, 1 / scale, _ROUNDING) * scale**2)
    centre, factor = np.float32(studies * mu * scale), np.float32(threshold * scale)
    inverse = np.float32(1 / (studies * scale))
    credit = 1
    while start < whole:
        stop, negative = min(start + _STRETCH, whole), 0
        # Far from the estimate, the extremes settle a whole stretch in half the time.
        if credit:
            _extremes(sums, start, stop, scratch)
            settled = _none_reach(scratch, studies, 1 / scale, mu, threshold)
            credit += 1 if settled else -1
            if settled:
                start = stop
                continue
        # Most stretches have no doubtful replicate, and then the signs are the count.
        nearest = lanes.repeat(np.inf, _excess(sums, 0, inverse, centre, factor))
        for block in range(start >> 3, stop >> 3):
            excess = _excess(sums, block, inverse, centre, factor)
            nearest = lanes.smaller(nearest, lanes.magnitude(excess))
            negative += lanes.bit_count(lanes.signs(excess))
        if lanes.at_least(nearest, margin) == 255:
            count += stop - start - negative
        else:
            for block in range(start >> 3, stop >> 3):
                excess = _excess(sums, block, inverse, centre, factor)
                yes = lanes.at_least(excess, margin)
                count += lanes.bit_count(yes)
                unsure = (yes | lanes.at_least(-margin, excess)) ^ 255
                while unsure:
                    bit = lanes.lowest_bit(unsure)
                    i = 8 * block + 2 * (bit & 3) + (bit >> 2)
                    count += _reaches(sweep, lane, sums, i, terms, scale, mu, threshold)
                    unsure &= unsure - 1
        start = stop
    for i in range(whole, len(sums)):
        count += _reaches(sweep, lane, sums, i, terms, scale, mu, threshold)
    return count


@kernel
def add_counts(
    sweep: Sweep,
    masses: Floats,
    totals: Totals,
    terms: Floats,
    scale: float,
    mu: Floats,
    thresholds: Floats,
    out: Integers,
) -> None:
    """`totals` has the `terms` times `scale`, rounded."""
    for start in range(0, len(out), TILE):
        points = min(TILE, len(out) - start)
        cut_tile(sweep, masses[start // TILE], points)
        plan_tile(sweep, totals, points)
        for lane in range(points):
            sums = totals.running if sum_at(sweep, totals, lane, points) else totals.whole
            at = start + lane
            out[at] += _count(sweep, lane, sums, totals.runs, terms, scale, mu[at], thresholds[at])
