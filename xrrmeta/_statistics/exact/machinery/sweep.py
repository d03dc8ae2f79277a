"""Carries the simulated data sets from one (μ, ν) to the next.

A pmf's cumulative sums cut a study's sorted uniforms into outcomes. Between neighbouring points
the cuts barely move, so only the replicates that a cut passes are touched.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import UNIFORM_RANGE, WINDOW, Draws
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE

# Beyond this, a step in μ moves more replicates than a step in ν does.
_FAR_APART = 0.01
# What a cut that moves costs, in replicates moved: the processor cannot foresee how many it passes.
_CUT_COST = 5
# And what placing a replicate afresh costs.
_PLACING_COST = 1.5
_UNDER_ONE = 1 - 2.0**-53
# Unsigned indices spare numba's checks for negative ones.
_U = np.uint64


class Sweep(NamedTuple):
    offsets: Integers
    draws: Draws
    # For each outcome's row, the rank at which its run of uniforms ends.
    ends: NDArray[np.int32]
    # The same at each point of a tile.
    next_ends: NDArray[np.int32]
    # For each study, the first and the last row that have replicates, at each point of the tile.
    spans: NDArray[np.int32]
    # For each row and point, the highest uniform that gives this outcome or an earlier one.
    highest: NDArray[np.int32]
    # Scratch space, all 0 between uses.
    marks: NDArray[np.uint32]


@kernel
def fill_short_path(mu: Floats, nu: Floats, rows: Integers, by_column: bool, out: Integers) -> int:
    """Order the cells of these rows of `nu` that are not NaN, and count them.

    `out` gets each one's place in `rows`, and in the flattened `nu`. `mu` is that of the rows, and
    ascends. With `by_column`, each group of close μ goes through one ν after another.
    """
    columns, count, start, backwards = nu.shape[1], 0, 0, False
    for stop in range(1, len(rows) + 1):
        if by_column and stop < len(rows) and mu[stop] - mu[stop - 1] <= _FAR_APART:
            continue
        for step in range(columns):
            column = columns - 1 - step if backwards else step
            for at in range(start, stop):
                if not math.isnan(nu[rows[at], column]):
                    out[0, count], out[1, count] = at, rows[at] * columns + column
                    count += 1
        start, backwards = stop, by_column and not backwards
    return count


def start_sweep(offsets: Integers, draws: Draws) -> Sweep:
    """Start a sweep, with every replicate at each study's first outcome."""
    rows = int(offsets[-1])
    return Sweep(
        offsets,
        draws,
        np.full(rows, draws.size, np.int32),
        np.empty((TILE, rows), np.int32),
        np.empty((len(offsets) - 1, 2, TILE), np.int32),
        np.empty((rows, TILE), np.int32),
        np.zeros(draws.size + 1, np.uint32),
    )


@helper
def accumulate_tile(sweep: Sweep, masses: Floats) -> None:
    """Fill `highest` and `spans` from a tile of pmfs."""
    size, spans = sweep.draws.ranks.shape[1], sweep.spans
    for study in range(len(spans)):
        first, last = sweep.offsets[study], sweep.offsets[study + 1] - 1
        below = lanes.repeat(0.0, lanes.load(masses, 0, TILE))
        low = high = lanes.repeat(first, lanes.load(spans, 0, TILE))
        uniforms = sweep.draws.uniforms[study]
        least, greatest = uniforms[0] - 1, uniforms[size - 1] - 1
        for row in range(first, last):
            below = below + lanes.load(masses, row, TILE)
            cut = lanes.smaller(below * UNIFORM_RANGE + 0.5, UNIFORM_RANGE)
            top = lanes.as_integers(lanes.where_above(cut, _UNDER_ONE, cut - 1, -1))
            lanes.store(sweep.highest, row, top)
            low = lanes.where_above(top, least, low, low + 1)
            high = lanes.where_above(top, greatest, high, high + 1)
        lanes.store(spans, 2 * study, low)
        lanes.store(spans, 2 * study + 1, high)


@helper
def find_ends(sweep: Sweep, studies: int, points: int) -> None:
    """Find where each outcome's run ends, for the first studies and points of a tile."""
    highest, spans = sweep.highest, sweep.spans
    size, shift = sweep.draws.ranks.shape[1], 31 - lanes.lowest_bit(sweep.draws.guide.shape[1] - 1)
    for study in range(studies):
        first, last = sweep.offsets[study], sweep.offsets[study + 1] - 1
        uniforms, guide = sweep.draws.uniforms[study], sweep.draws.guide[study]
        for lane in range(points):
            ends, start, stop = sweep.next_ends[lane], spans[study, 0, lane], spans[study, 1, lane]
            for row in range(first, start):
                ends[_U(row)] = 0
            for row in range(start, stop):
                limit = highest[_U(row), _U(lane)]
                rank, passed = np.int64(guide[_U(limit >> shift)]), WINDOW
                while passed == WINDOW:
                    passed = lanes.bit_count(
                        lanes.at_least(limit, lanes.load_from(uniforms, rank, WINDOW))
                    )
                    rank += passed
                ends[_U(row)] = rank
            for row in range(stop, last + 1):
                ends[_U(row)] = size


@inlined
def cut_tile(sweep: Sweep, masses: Floats, points: int) -> None:
    accumulate_tile(sweep, masses)
    find_ends(sweep, len(sweep.spans), points)


@inlined
def row_of(sweep: Sweep, study: int, lane: int, replicate: int) -> int:
    """Find one replicate's outcome at a point of an accumulated tile, without a branch."""
    k, at = _U(study), _U(lane)
    uniform = sweep.draws.uniforms[k, sweep.draws.ranks[k, _U(replicate)]]
    row = np.int64(sweep.spans[k, 0, at])
    left = sweep.spans[k, 1, at] - row + 1
    while left > 1:
        half = left >> 1
        row += half & (np.int64(sweep.highest[_U(row + half - 1), at]) - uniform) >> 63
        left -= half
    return row  # type: ignore[return-value]


@inlined
def _is_far(sweep: Sweep, study: int, lane: int) -> bool:
    """Say whether placing every replicate afresh is less work than moving the cuts."""
    first, last, work = sweep.offsets[study], sweep.offsets[study + 1] - 1, 0
    old, new = sweep.ends[first:last], sweep.next_ends[lane, first:last]
    for row in range(last - first):
        work += abs(new[_U(row)] - old[_U(row)]) + _CUT_COST * (new[_U(row)] != old[_U(row)])
    return bool(work > _PLACING_COST * sweep.draws.replicates.shape[1])


@inlined
def _move_cuts(sweep: Sweep, study: int, lane: int, drawn: Any) -> None:
    ends, replicates, k = sweep.ends, sweep.draws.replicates, _U(study)
    for row in range(sweep.offsets[study], sweep.offsets[study + 1] - 1):
        old, new = ends[_U(row)], sweep.next_ends[_U(lane), _U(row)]
        ends[_U(row)], sign = new, 1 if new < old else -1
        for rank in range(min(old, new), max(old, new)):
            drawn[replicates[k, _U(rank)], k] += sign


@inlined
def _place_afresh(sweep: Sweep, study: int, lane: int, drawn: Any) -> None:
    """Place every replicate: each run marks its first rank, and a rank takes the greatest mark."""
    ends, marks, replicates = sweep.ends, sweep.marks, sweep.draws.replicates[study]
    for row in range(sweep.offsets[study], sweep.offsets[study + 1] - 1):
        ends[_U(row)] = end = sweep.next_ends[_U(lane), _U(row)]
        marks[_U(end)] = row + 1
    outcome = np.uint32(sweep.offsets[study])
    for rank in range(len(replicates)):
        outcome = max(outcome, marks[_U(rank)])
        drawn[replicates[_U(rank)], _U(study)] = outcome
    for at in range(len(marks)):
        marks[_U(at)] = 0


@helper
def advance(sweep: Sweep, lane: int, drawn: Any) -> None:
    """Move to a point of the tile that was cut. `drawn` has each replicate's row in each study."""
    for study in range(len(sweep.offsets) - 1):
        if _is_far(sweep, study, lane):
            _place_afresh(sweep, study, lane, drawn)
        else:
            _move_cuts(sweep, study, lane, drawn)
