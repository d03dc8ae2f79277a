"""Counts the replicates whose likelihood ratio reaches a threshold.

That takes the least cost anywhere on the grid, which nearly always lies near the point that the
replicate was drawn at. A window holds the grid's points near there, and lower bounds for all the
others, in 16 bits. It settles most replicates for certain. The rest are summed in full.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.costs import (
    NARROW,
    Costs,
    Everywhere,
    Rows,
    any_cost_at_most,
    null_cost,
    scale,
)
from xrrmeta._statistics.exact.machinery.draws import BLOCK
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE, aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep, advance, cut_tile

# A level of ν has a tile of lanes. Lane j covers the points from edge j to edge j + 1, counted
# from the centre. Two levels lie side by side.
_EDGES = (-(2**20), -11, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 11, 2**20)
_WIDE = 2 * TILE
_TOP, _NONE = 2**15 - 1, 2**31 - 1
# What a window shows of a replicate, if not that it falls short.
_OPEN, _REACHES = 1, 2
_U = np.uint64


class Window(NamedTuple):
    # Indexed by pair of levels, row and lane. A cost is rounded down by `shift` bits.
    costs: NDArray[np.int16]
    shift: int
    # The first point of each level, and the point that its lanes are centred on.
    starts: Integers
    centres: Integers
    # Where a sum starts, and what to add to put its lanes of several points out of the running.
    marks: NDArray[np.int16]
    # Room for three tiles of a row's costs, and then the numbers of the lanes.
    scratch: NDArray[np.int32]
    # For each replicate: the cost that it must get down to, and its verdict, all 0 between uses.
    limits: Integers
    verdicts: NDArray[np.uint8]


def empty_window(offsets: Integers, starts: Integers) -> Window:
    studies, levels = len(offsets) - 1, len(starts) - 1
    # Room for the least cost of any usual data set. One that overflows is only slower.
    room = (20 + float(np.sum(1 + np.log(np.diff(offsets)) / 1.5))) * scale(studies)
    costs = aligned((-(-levels // 2), int(offsets[-1]), _WIDE), np.int16)
    costs[:] = _TOP
    marks = np.array([[-_TOP - 1] * _WIDE, np.tile(np.diff(_EDGES) > 1, 2) * _TOP], np.int16)
    shift, scratch = int(room / _TOP).bit_length() - 1, np.tile(np.arange(TILE, dtype=np.int32), 4)
    replicates = np.empty(BLOCK, np.int64), np.zeros(BLOCK, np.uint8)
    return Window(costs, shift, starts, np.full(levels, -_TOP), marks, scratch, *replicates)


@inlined
def _lower(least: Any, order: Any, table: Costs, row: int, start: int, stop: int) -> Any:
    """Lower `least` by a row's entries from `start` up to `stop`, counted through the tables."""
    for tile in range(start >> 4, stop + 15 >> 4):
        entries = lanes.load(table, tile * table.shape[1] + row, TILE)
        entries = lanes.where_above(order, start - 1 - TILE * tile, entries, _NONE)
        entries = lanes.where_above(order, stop - 1 - TILE * tile, _NONE, entries)
        least = lanes.smaller(least, entries)
    return least


@inlined
def _least_of_lane(scratch: NDArray[np.int32], centre: int, start: int, stop: int) -> int:
    least = _NONE
    for point in range(start, stop):
        least = min(least, scratch[_U(centre + point)])
    return least


@helper
def _recentre(window: Window, everywhere: Everywhere, level: int, centre: int) -> None:
    """Fill in a level's lanes about a point. Three tiles hold all but the outermost two."""
    (costs, bounds), out, scratch = everywhere, window.costs[level // 2], window.scratch
    first, stop = window.starts[level] >> 4, window.starts[level + 1] >> 4
    window.centres[level], near = centre, centre + _EDGES[1] >> 4
    order, middle, shift = lanes.load(scratch, 3, TILE), centre - TILE * near, window.shift
    before, after = TILE * max(near, first), TILE * min(near + 3, stop)
    nothing, side = lanes.repeat(_NONE, order), level % 2
    for row in range(costs.shape[1]):
        for at in range(3):
            tile = min(max(near + at, first), stop - 1)
            entries = lanes.load(costs, tile * costs.shape[1] + row, TILE)
            lanes.store(scratch, at, entries if tile == near + at else nothing)
        left = _lower(nothing, order, bounds, row, first, near)
        left = _lower(left, order, costs, row, before, centre + _EDGES[1])
        right = _lower(nothing, order, bounds, row, near + 3, stop)
        right = _lower(right, order, costs, row, centre + _EDGES[15], after)
        singles = lanes.load_from(scratch, middle - TILE // 2, TILE)
        lanes.store(out, 2 * row + side, lanes.narrowed(singles, shift))
        lane = out[_U(row), TILE * side :]
        lane[0] = min(lanes.smallest(left) >> shift, _TOP)
        lane[1] = min(_least_of_lane(scratch, middle, _EDGES[1], _EDGES[2]) >> shift, _TOP)
        lane[2] = min(_least_of_lane(scratch, middle, _EDGES[2], _EDGES[3]) >> shift, _TOP)
        lane[13] = min(_least_of_lane(scratch, middle, _EDGES[13], _EDGES[14]) >> shift, _TOP)
        lane[14] = min(_least_of_lane(scratch, middle, _EDGES[14], _EDGES[15]) >> shift, _TOP)
        lane[15] = min(lanes.smallest(right) >> shift, _TOP)


@helper
def _fill_limits(null: Costs, one: int, other: int, threshold: int, drawn: Rows, out: Any) -> None:
    """Find the cost that each replicate must get down to, going by two tables of the null."""
    one, other = one * null.shape[1], other * null.shape[1]
    for i in range(len(drawn)):
        a = b = lanes.repeat(0, lanes.load(null, 0, NARROW))
        for study in range(drawn.shape[1]):
            a = a + lanes.load(null, one + drawn[_U(i), _U(study)], NARROW)
            b = b + lanes.load(null, other + drawn[_U(i), _U(study)], NARROW)
        out[i] = lanes.smallest(lanes.smaller(a, b)) - threshold


@helper
def _judge(window: Window, drawn: Rows) -> None:
    """Compare each replicate's sums with its limit. A sum stops at the top, and stays a bound.

    One pair of levels is done for all replicates at a time, so that it stays in the first cache.
    """
    bottom, several = lanes.load(window.marks, 0, _WIDE), lanes.load(window.marks, 1, _WIDE)
    limits, verdicts, studies = window.limits, window.verdicts, drawn.shape[1]
    for pair in range(len(window.costs)):
        costs = window.costs[pair]
        for i in range(len(drawn)):
            total = bottom
            for study in range(studies):
                total = lanes.capped_sum(total, lanes.load(costs, drawn[_U(i), _U(study)], _WIDE))
            coarse = (limits[_U(i)] >> window.shift) - _TOP - 1
            if lanes.at_least(max(min(coarse, _TOP), -_TOP - 1), total):
                # Each cost was rounded down by under 1, and no entry of a sum under -1 was capped.
                sure = min(coarse - studies, -2)
                reaches = sure > -_TOP and lanes.at_least(sure, lanes.capped_sum(total, several))
                verdicts[_U(i)] |= _REACHES if reaches else _OPEN


@kernel
def add_counts(
    sweep: Sweep,
    masses: Floats,
    drawn: Rows,
    everywhere: Everywhere,
    window: Window,
    null: Costs,
    thresholds: Integers,
    which: Integers,
    nearest: Integers,
    centres: Integers,
    out: Integers,
) -> None:
    """Count, at point i, the replicates whose ratio for `which[i]` reaches its threshold.

    The hypothesis's least cost is likely to be in its table `nearest[i]` or the next.
    """
    tables = len(null) // len(thresholds)
    for point in range(len(out)):
        if point % TILE == 0:
            cut_tile(sweep, masses[point // TILE], min(TILE, len(out) - point))
        hypothesis, threshold = which[point], thresholds[which[point]]
        if threshold <= 0:
            out[point] += len(drawn)
            continue
        advance(sweep, point % TILE, drawn)
        for level in range(len(window.centres)):
            if abs(centres[point, level] - window.centres[level]) > 1:
                _recentre(window, everywhere, level, centres[point, level])
        one = hypothesis * tables + max(min(nearest[point], tables - 2), 0)
        _fill_limits(null, one, one + (tables > 1), threshold, drawn, window.limits)
        _judge(window, drawn)
        for i in range(len(drawn)):
            verdict, limit, window.verdicts[i] = window.verdicts[i], window.limits[i], 0
            if verdict and tables > 2:
                limit = null_cost(null, hypothesis, tables, drawn, i) - threshold
            if verdict >= _REACHES and limit == window.limits[i]:
                out[point] += 1
            elif verdict:
                out[point] += any_cost_at_most(everywhere.costs, everywhere.bounds, drawn, i, limit)
