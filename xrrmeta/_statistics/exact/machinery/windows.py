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
# from the centre. Four levels make a group, and lie side by side.
_EDGES = (-(2**20), -11, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 11, 2**20)
_LEVELS_A_GROUP = 4
_WIDE = _LEVELS_A_GROUP * TILE
_ROWS_A_VECTOR = 32
_TOP = 2**15 - 1
# A verdict has a bit for each group that may get down to the limit, and this if one surely does.
_REACHES = 2**15
_U = np.uint64


class Window(NamedTuple):
    # Indexed by group, row and lane. A cost is rounded down by `shift` bits.
    costs: NDArray[np.int16]
    shift: int
    # The whole grid's costs in the same unit: by point and row, and then the least of each tile.
    by_point: NDArray[np.int16]
    # The first point of each level, and the point that its lanes are centred on.
    starts: Integers
    centres: Integers
    # Where a sum starts, and what to add to put its lanes of several points out of the running.
    marks: NDArray[np.int16]
    # Scratch space: one level's costs by lane and row.
    by_lane: NDArray[np.int16]
    # For each replicate: the cost that it must get down to, and its verdict, all 0 between uses.
    limits: Integers
    verdicts: NDArray[np.uint16]
    # For each replicate and each group in its verdict, one bit a lane that may get down to it.
    open_lanes: Integers


def window_on(costs: Costs, offsets: Integers, starts: Integers) -> Window:
    """Make a window on a grid's costs. It is empty until it is centred."""
    studies, levels, rows = len(offsets) - 1, len(starts) - 1, costs.shape[1]
    # Room for the least cost of any usual data set. One that overflows is only slower.
    room = (20 + float(np.sum(1 + np.log(np.diff(offsets)) / 1.5))) * scale(studies)
    groups, padded = -(-levels // _LEVELS_A_GROUP), rows + -rows % _ROWS_A_VECTOR
    several = np.tile(np.diff(_EDGES) > 1, _LEVELS_A_GROUP)
    window = Window(
        aligned((groups, padded, _WIDE), np.int16),
        int(room / _TOP).bit_length() - 1,
        aligned((len(costs) * (TILE + 1), padded), np.int16),
        starts,
        np.full(levels, -_TOP),
        np.array([[-_TOP - 1] * _WIDE, several * _TOP], np.int16),
        aligned((TILE, padded), np.int16),
        np.empty(BLOCK, np.int64),
        np.zeros(BLOCK, np.uint16),
        np.empty((BLOCK, groups), np.int64),
    )
    window.costs[-1] = _TOP
    _fill_by_point(costs, window)
    return window


@kernel
def _fill_by_point(costs: Costs, window: Window) -> None:
    out, (tiles, rows, _), narrow = window.by_point, costs.shape, window.by_lane
    for tile in range(tiles):
        for row in range(rows):
            entries = lanes.load(costs, tile * rows + row, TILE)
            lanes.store(narrow, row, lanes.narrowed(entries, window.shift))
            out[TILE * tiles + tile, _U(row)] = min(lanes.smallest(entries) >> window.shift, _TOP)
        for row in range(0, rows, TILE):
            start = TILE * tile * out.shape[1] + row
            lanes.transpose(narrow, TILE * row, TILE, out, start, out.shape[1])


@helper
def _recentre(window: Window, level: int, centre: int) -> None:
    """Fill in a level's lanes about a point."""
    by_point, by_lane = window.by_point, window.by_lane
    vectors = by_lane.shape[1] // _ROWS_A_VECTOR
    window.centres[level], top = centre, lanes.repeat(_TOP, lanes.load(by_lane, 0, _ROWS_A_VECTOR))
    for lane in range(TILE):
        point = max(centre + _EDGES[lane], window.starts[level])
        stop, least = min(centre + _EDGES[lane + 1], window.starts[level + 1]), by_lane[lane]
        for at in range(vectors):
            lanes.store(least, at, top)
        while point < stop:
            whole_tile = point % TILE == 0 and point + TILE <= stop
            costs = by_point[window.starts[-1] + point // TILE if whole_tile else point]
            for at in range(vectors):
                both = lanes.load(least, at, _ROWS_A_VECTOR), lanes.load(costs, at, _ROWS_A_VECTOR)
                lanes.store(least, at, lanes.smaller(both[0], both[1]))
            point += TILE if whole_tile else 1
    out, side = window.costs[level // _LEVELS_A_GROUP], level % _LEVELS_A_GROUP
    for row in range(0, by_lane.shape[1], TILE):
        lanes.transpose(by_lane, row, by_lane.shape[1], out, _WIDE * row + TILE * side, _WIDE)


@inlined
def centre_on(window: Window, centres: Integers) -> None:
    """Move each level's lanes to its point of the grid, unless they are next to it."""
    for level in range(len(centres)):
        if abs(centres[level] - window.centres[level]) > 1:
            _recentre(window, level, centres[level])


@helper
def _fill_limits(null: Costs, one: int, other: int, threshold: int, drawn: Rows, out: Any) -> None:
    """Find the cost that each replicate must get down to, going by two tables of the null."""
    first, second = null[one], null[other]
    for pair in range((len(drawn) + 1) // 2):
        i, j = _U(2 * pair), _U(min(2 * pair + 1, len(drawn) - 1))
        a = b = c = d = lanes.repeat(0, lanes.load(null, 0, NARROW))
        for study in range(drawn.shape[1]):
            row, next_row = drawn[i, _U(study)], drawn[j, _U(study)]
            a, b = a + lanes.load(first, row, NARROW), b + lanes.load(second, row, NARROW)
            c, d = c + lanes.load(first, next_row, NARROW), d + lanes.load(second, next_row, NARROW)
        out[i] = lanes.smallest(lanes.smaller(a, b)) - threshold
        out[j] = lanes.smallest(lanes.smaller(c, d)) - threshold


@inlined
def _verdict(window: Window, i: Any, group: int, total: Any, studies: int) -> int:
    """Judge a replicate by its sums in one group, and note which lanes are open."""
    coarse = (window.limits[i] >> window.shift) - _TOP - 1
    open_lanes = lanes.at_least(max(min(coarse, _TOP), -_TOP - 1), total)
    if open_lanes == 0:
        return 0
    window.open_lanes[i, _U(group)] = open_lanes
    # Each cost was rounded down by under 1, and no entry of a sum under -1 was capped.
    sure = min(coarse - studies, -2)
    singles = lanes.capped_sum(total, lanes.load(window.marks, 1, _WIDE))
    reaches = (sure > -_TOP) & (lanes.at_least(sure, singles) != 0)
    return int(1 << group | _REACHES * reaches)


@helper
def judge(window: Window, drawn: Rows) -> None:
    """Compare each replicate's sums with its limit. A sum stops at the top, and stays a bound.

    One group is done for all replicates at a time, so that it stays in the first cache, and two
    replicates together, so that the processor need not wait for either.
    """
    bottom, studies = lanes.load(window.marks, 0, _WIDE), drawn.shape[1]
    for group in range(len(window.costs)):
        costs = window.costs[group]
        for pair in range((len(drawn) + 1) // 2):
            i, j = _U(2 * pair), _U(min(2 * pair + 1, len(drawn) - 1))
            a = b = bottom
            for study in range(studies):
                a = lanes.capped_sum(a, lanes.load(costs, drawn[i, _U(study)], _WIDE))
                b = lanes.capped_sum(b, lanes.load(costs, drawn[j, _U(study)], _WIDE))
            window.verdicts[i] |= _verdict(window, i, group, a, studies)
            window.verdicts[j] |= _verdict(window, j, group, b, studies)


@helper
def _gets_down_to(
    window: Window, everywhere: Everywhere, drawn: Rows, i: int, verdict: int, limit: int
) -> bool:
    """Settle a replicate by its exact costs, in the tiles that its verdict leaves open."""
    for level in range(len(window.centres)):
        group, side = level // _LEVELS_A_GROUP, level % _LEVELS_A_GROUP
        open_lanes = window.open_lanes[i, group] >> TILE * side & 2**TILE - 1
        if verdict >> group & 1 and open_lanes:
            first = window.centres[level] + _EDGES[lanes.lowest_bit(open_lanes)]
            stop = window.centres[level] + _EDGES[lanes.highest_bit(open_lanes) + 1]
            first, stop = max(first, window.starts[level]), min(stop, window.starts[level + 1])
            if any_cost_at_most(everywhere, drawn, i, limit, first >> 4, stop + 15 >> 4):
                return True
    return False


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
        centre_on(window, centres[point])
        one = hypothesis * tables + max(min(nearest[point], tables - 2), 0)
        _fill_limits(null, one, one + (tables > 1), threshold, drawn, window.limits)
        judge(window, drawn)
        for i in range(len(drawn)):
            verdict = window.verdicts[_U(i)]
            if verdict == 0:
                continue
            limit = window.limits[i]
            window.verdicts[i] = 0
            if tables > 2:
                limit = null_cost(null, hypothesis, tables, drawn, i) - threshold
            if verdict >= _REACHES and limit == window.limits[i]:
                out[point] += 1
            else:
                out[point] += _gets_down_to(window, everywhere, drawn, i, verdict, limit)
