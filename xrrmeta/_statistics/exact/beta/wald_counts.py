"""Counts the replicates whose Wald statistic reaches a threshold.

Single precision settles nearly all of them, by a margin that rounding cannot cross. The others are
summed again exactly, so the count is the one that double precision gives.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from xrrmeta._statistics.exact.beta.wald_ceiling import (
    Ceilings,
    after_failure,
    ceiling_at,
    studies_to_sum,
    under_ceiling,
)
from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import SINGLE_ROUNDING, TILE
from xrrmeta._statistics.exact.machinery.sweep import Sweep, accumulate_tile, find_ends, row_of
from xrrmeta._statistics.exact.machinery.totals import Sums, Totals, plan_tile, sum_at

_STRETCH = 512
_U = np.uint64


class _Point(NamedTuple):
    lane: int
    mu: float
    threshold: float
    # The sums are of this many first studies, and in units of 1/scale.
    summed: int
    scale: float


def narrow_scale(studies: int) -> float:
    """Choose the unit of the terms, which are at most 1, so that their sum fits an int32."""
    return 2.0 ** (31 - studies.bit_length())


@inlined
def _margin(studies: float, threshold: float, quantum: float, rounding: float) -> float:
    """Bound the error of gap² - threshold·variance where it is near 0.

    Each sum is at most K, and is off by at most K·quantum/2. The gap takes three roundings more.
    The variance is at most K/4, moves at most three times as far as a sum, and takes nine.
    """
    gap_error = studies * (0.51 * quantum + 3 * rounding)
    variance_error = studies * (1.53 * quantum + 9 * rounding)
    gap = math.sqrt(threshold * (studies / 4 + variance_error)) + gap_error
    return gap * (2 * gap_error + 2 * rounding * gap) + threshold * variance_error


@inlined
def _sides(sums: Any, studies: float, mu: float) -> Any:
    """Compute gap² and the variance, by the same operations as for an enumerated table."""
    a, b, c, d = sums
    m, gap = b * (1 / studies), a - studies * mu
    return gap * gap, max(m * (1 - m) * d, c - b * m)


@inlined
def _add_study(sweep: Sweep, terms: Floats, lane: int, i: int, study: int, sums: Any) -> Any:
    added = terms[_U(row_of(sweep, study, lane, i))]
    return sums[0] + added[0], sums[1] + added[1], sums[2] + added[2], sums[3] + added[3]


@helper
def _reaches(
    sweep: Sweep, terms: Floats, ceilings: Ceilings, point: _Point, sums: Sums, i: int
) -> bool:
    """Decide one replicate, by adding studies until the ceiling or the whole settles it."""
    lane, mu, threshold, summed, scale = point
    studies, unit = len(sweep.spans), 1 / scale
    running = sums[i, 0] * unit, sums[i, 1] * unit, sums[i, 2] * unit, sums[i, 3] * unit
    like = lanes.as_floats(lanes.load(sums, 0, 4))
    for study in range(summed, studies):
        a, b = lanes.repeat(running[0] * scale, like), lanes.repeat(running[1] * scale, like)
        ceiling = ceiling_at(ceilings, study, scale, mu, threshold)
        if under_ceiling(ceiling, a, b, lanes.repeat(running[2] * scale, like)):
            return False
        running = _add_study(sweep, terms, lane, i, study, running)
        ceilings.lookups[0] += 1
    square, variance = _sides(running, float(studies), mu)
    if abs(square - threshold * variance) <= _margin(studies, threshold, unit, 2.0**-50):
        running = 0.0, 0.0, 0.0, 0.0
        for study in range(studies):
            running = _add_study(sweep, terms, lane, i, study, running)
        square, variance = _sides(running, float(studies), mu)
    return bool(square >= threshold * variance)


@helper
def _count_singly(
    sweep: Sweep,
    terms: Floats,
    ceilings: Ceilings,
    point: _Point,
    sums: Sums,
    block: int,
    chosen: int,
) -> int:
    """Count, in a block of eight, the `chosen` replicates that reach T. The even come first."""
    count = 0
    while chosen:
        bit = lanes.lowest_bit(chosen)
        i = 8 * block + 2 * (bit & 3) + (bit >> 2)
        count += _reaches(sweep, terms, ceilings, point, sums, i)
        chosen &= chosen - 1
    return count


@inlined
def _excess(sums: Sums, block: int, inverse: Any, centre: Any, factor: Any) -> Any:
    """Compute gap² - threshold·variance of eight replicates, the even ones first."""
    a, b, c, d = lanes.four_narrow_columns(sums, block)
    m, gap = b * inverse, a - centre
    variance = lanes.larger(lanes.less_product(m, m, m) * d, lanes.less_product(c, b, m))
    return lanes.less_product(gap * gap, variance, factor)


@inlined
def _extremes(sums: Sums, start: int, stop: int, out: Sums) -> None:
    """Put each sum's least in the first two rows of `out`, and its greatest in the next two."""
    low = high = lanes.load(sums, start >> 1, 8)
    for four in range(start >> 2, stop >> 2):
        one, other = lanes.load(sums, 2 * four, 8), lanes.load(sums, 2 * four + 1, 8)
        low = lanes.smaller(low, lanes.smaller(one, other))
        high = lanes.larger(high, lanes.larger(one, other))
    lanes.store(out, 0, low)
    lanes.store(out, 1, high)


@inlined
def _none_reach(extremes: Sums, studies: float, unit: float, mu: float, threshold: float) -> bool:
    """Say whether no replicate could reach T, even with the widest gap and the least variance."""
    low, high = min(extremes[0, 0], extremes[1, 0]), max(extremes[2, 0], extremes[3, 0])
    gap = max(studies * mu - low * unit, high * unit - studies * mu)
    low, high = min(extremes[0, 1], extremes[1, 1]), max(extremes[2, 1], extremes[3, 1])
    m = min(low * unit / studies, 1 - high * unit / studies)
    variance = m * (1 - m) * min(extremes[0, 3], extremes[1, 3]) * unit
    return bool(gap * gap - threshold * variance < -_margin(studies, threshold, unit, 2.0**-50))


@helper
def _count(
    sweep: Sweep, terms: Floats, ceilings: Ceilings, point: _Point, sums: Sums, scratch: Sums
) -> int:
    """Count the replicates that reach T in the whole blocks of eight, from all studies' sums."""
    _, mu, threshold, _, scale = point
    studies, count, whole, credit = float(len(sweep.spans)), 0, len(sums) & -8, 1
    margin = np.float32(_margin(studies, threshold, 1 / scale, SINGLE_ROUNDING) * scale**2)
    centre, factor = np.float32(studies * mu * scale), np.float32(threshold * scale)
    inverse = np.float32(1 / (studies * scale))
    for start in range(0, whole, _STRETCH):
        stop, negative = min(start + _STRETCH, whole), 0
        # Far from the estimate, the extremes settle a whole stretch in half the time.
        if credit:
            _extremes(sums, start, stop, scratch)
            settled = _none_reach(scratch, studies, 1 / scale, mu, threshold)
            credit += 1 if settled else -1
            if settled:
                continue
        # Most stretches have no doubtful replicate, and then the signs are the count.
        nearest = lanes.repeat(np.inf, _excess(sums, 0, inverse, centre, factor))
        for block in range(start >> 3, stop >> 3):
            excess = _excess(sums, block, inverse, centre, factor)
            nearest = lanes.smaller(nearest, lanes.magnitude(excess))
            negative += lanes.bit_count(lanes.signs(excess))
        if lanes.at_least(nearest, margin) == 255:
            count += stop - start - negative
            continue
        for block in range(start >> 3, stop >> 3):
            excess = _excess(sums, block, inverse, centre, factor)
            yes = lanes.at_least(excess, margin)
            count += lanes.bit_count(yes)
            unsure = (yes | lanes.at_least(-margin, excess)) ^ 255
            if unsure:
                count += _count_singly(sweep, terms, ceilings, point, sums, block, unsure)
    return count


@helper
def _count_from_part(
    sweep: Sweep, terms: Floats, ceilings: Ceilings, point: _Point, sums: Sums, most: int
) -> int:
    """Count them from the sums of some studies, or give -1 if that needs over `most` lookups."""
    ceiling = ceiling_at(ceilings, point.summed, point.scale, point.mu, point.threshold)
    count, block, blocks = 0, 0, len(sums) >> 3
    last = ceilings.lookups[0] + most
    while ceilings.lookups[0] <= last:
        unsure = 0
        # This loop has no call, so its numbers stay in registers.
        while block < blocks and not unsure:
            a, b, c, _ = lanes.four_narrow_columns(sums, block)
            unsure, block = under_ceiling(ceiling, a, b, c) ^ 255, block + 1
        if not unsure:
            return count
        count += _count_singly(sweep, terms, ceilings, point, sums, block - 1, unsure)
    return -1


@kernel
def add_counts(
    sweep: Sweep,
    masses: Floats,
    totals: Totals,
    ceilings: Ceilings,
    terms: Floats,
    scale: float,
    mu: Floats,
    thresholds: Floats,
    out: Integers,
) -> None:
    """Add up each point's replicates that reach T. `totals` has `terms` times `scale`, rounded."""
    studies, size = sweep.draws.ranks.shape
    for start in range(0, len(out), TILE):
        points, done = min(TILE, len(out) - start), 0
        accumulate_tile(sweep, masses[start // TILE])
        summed, most = studies_to_sum(ceilings, sweep, thresholds[start : start + points])
        while done < points:
            find_ends(sweep, summed, points)
            plan_tile(sweep, totals, summed, points)
            for lane in range(points):
                all_held = sum_at(sweep, totals, summed, lane, points)
                if lane != done:
                    continue
                sums, at = totals.running if all_held else totals.whole, start + lane
                point = _Point(lane, mu[at], thresholds[at], summed, scale)
                if summed == studies:
                    count = _count(sweep, terms, ceilings, point, sums, totals.runs)
                else:
                    count = _count_from_part(sweep, terms, ceilings, point, sums, most)
                if count < 0:
                    after_failure(ceilings, summed)
                    continue
                for i in range(size & -8, size):
                    count += _reaches(sweep, terms, ceilings, point, sums, i)
                out[at], done = out[at] + count, done + 1
            summed = studies
