"""Counts the replicates whose likelihood ratio reaches a threshold.

That takes the least cost anywhere on the grid, which nearly always lies near the point that the
replicate was drawn at. A window holds the grid's points near there, and lower bounds for all the
others, in 16 bits. It settles most replicates for certain. The rest are summed in full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.costs import (
    Costs,
    Everywhere,
    Rows,
    any_cost_at_most,
    null_cost,
    scale,
)
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE, aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep, advance, cut_tile

# A level of ν has a tile of lanes. Lane j covers the points from edge j to edge j + 1, counted
# from the centre. Two levels lie side by side.
_EDGES = (-(2**20), -11, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 7, 11, 2**20)
_WIDE = 2 * TILE
_TOP = 2**15 - 1


class Window(NamedTuple):
    # Indexed by pair of levels, row and lane. A cost is rounded down by `shift` bits.
    costs: NDArray[np.int16]
    shift: int
    # The first point of each level, and the point that its lanes are centred on.
    starts: Integers
    centres: Integers
    # Where a sum starts, and what to add to put its lanes of several points out of the running.
    marks: NDArray[np.int16]


def empty_window(offsets: Integers, starts: Integers) -> Window:
    studies, levels = len(offsets) - 1, len(starts) - 1
    # Room for the least cost of any usual data set. One that overflows is only slower.
    room = (20 + float(np.sum(1 + np.log(np.diff(offsets)) / 1.5))) * scale(studies)
    costs = aligned((-(-levels // 2), int(offsets[-1]), _WIDE), np.int16)
    costs[:] = _TOP
    marks = np.array([[-_TOP - 1] * _WIDE, np.tile(np.diff(_EDGES) > 1, 2) * _TOP], np.int16)
    return Window(costs, int(room / _TOP).bit_length() - 1, starts, np.full(levels, -_TOP), marks)


@helper
def _recentre(window: Window, everywhere: Everywhere, level: int, centre: int) -> None:
    (costs, bounds), out = everywhere, window.costs[level // 2]
    first, stop = window.starts[level], window.starts[level + 1]
    window.centres[level] = centre
    for row in range(costs.shape[1]):
        for lane in range(TILE):
            point, end = max(centre + _EDGES[lane], first), min(centre + _EDGES[lane + 1], stop)
            least = 2**31 - 1
            while point < end:
                tile = np.uint64(point) >> np.uint64(4)
                if not point & 15 and point + TILE <= end:
                    least = min(least, bounds[tile >> np.uint64(4), row, tile & np.uint64(15)])
                    point += TILE
                else:
                    least = min(least, costs[tile, row, np.uint64(point & 15)])
                    point += 1
            out[row, level % 2 * TILE + lane] = min(least >> window.shift, _TOP)


@inlined
def _window_costs(window: Window, rows: Rows, i: int) -> lanes.Lanes:
    """The least over the pairs of levels, less 2^15. A sum stops at the top, and stays a bound."""
    costs, bottom = window.costs, lanes.load(window.marks, 0, _WIDE)
    least = lanes.repeat(_TOP, bottom)
    for pair in range(len(costs)):
        first, total = pair * costs.shape[1], bottom
        for study in range(rows.shape[1]):
            total = lanes.capped_sum(
                total, lanes.load(costs, first + rows[i, np.uint64(study)], _WIDE)
            )
        least = lanes.smaller(least, total)
    return least  # type: ignore[no-any-return]


@helper
def _count(
    window: Window,
    everywhere: Everywhere,
    null: Costs,
    tables: int,
    which: int,
    threshold: int,
    drawn: Rows,
) -> int:
    several, count = lanes.load(window.marks, 1, _WIDE), 0
    for i in range(len(drawn)):
        limit = null_cost(null, which, tables, drawn, i) - threshold
        near, coarse = _window_costs(window, drawn, i), (limit >> window.shift) - _TOP - 1
        if not lanes.at_least(max(min(coarse, _TOP), -_TOP - 1), near):
            continue
        # Each study's cost was rounded down by under 1, and no entry of a sum under -1 was capped.
        sure = min(coarse - drawn.shape[1], -2)
        if sure > -_TOP and lanes.at_least(sure, lanes.capped_sum(near, several)):
            count += 1
        else:
            count += any_cost_at_most(everywhere.costs, everywhere.bounds, drawn, i, limit)
    return count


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
    centres: Integers,
    out: Integers,
) -> None:
    """At point i, the replicates whose ratio for hypothesis `which[i]` reaches its threshold."""
    tables = len(null) // len(thresholds)
    for point in range(len(out)):
        if point % TILE == 0:
            cut_tile(sweep, masses[point // TILE], min(TILE, len(out) - point))
        threshold = thresholds[which[point]]
        if threshold <= 0:
            out[point] += len(drawn)
            continue
        advance(sweep, point % TILE, drawn)
        for level in range(len(window.centres)):
            if abs(centres[point, level] - window.centres[level]) > 1:
                _recentre(window, everywhere, level, centres[point, level])
        out[point] += _count(window, everywhere, null, tables, which[point], threshold, drawn)
