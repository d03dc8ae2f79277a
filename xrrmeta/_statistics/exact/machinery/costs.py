"""Log-likelihoods as sums of table rows. A cost is -log L in fixed point, so a sum is exact."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.enumeration import Sets
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import NEGLIGIBLE, TILE, aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep, advance, cut_tile

# Indexed by table, row and lane.
Costs = NDArray[np.int32]
# One row of the cost tables for each data set and study.
Rows = NDArray[np.uint32]
# Lanes in a table of a hypothesis.
NARROW = 8
# A rough cost that is further than this from a whole number rounds as the exact one does.
_SLACK = 1e-4
_U = np.uint64


class Everywhere(NamedTuple):
    """The costs on the whole grid, and each row's least in each tile, one lane a tile."""

    costs: Costs
    bounds: Costs


def scale(studies: int) -> float:
    """Choose the unit of cost. A study's cost is under 2^9, so the sum of all fits an int32."""
    return 2.0**22 / studies


def blank(tables: int, rows: int, width: int, studies: int) -> Costs:
    """Make tables of costs, in which a lane that is never filled is never the least."""
    costs = aligned((tables, rows, width), np.int32)
    costs[:] = 2**31 // studies - 1
    return costs


@inlined
def _rough_log(x: Any) -> Any:
    """Take logarithms to 10⁻¹², by the series of artanh."""
    fraction, exponent = lanes.split_exponent(x)
    s = (fraction - 1) / (fraction + 1)
    q = s * s
    series = 2 / 7 + q * (2 / 9 + q * (2 / 11 + q * (2 / 13)))
    return exponent * math.log(2) + s * (2 + q * (2 / 3 + q * (2 / 5 + q * series)))


@kernel
def fill_costs(masses: Floats, factor: float, places: Integers, out: Costs) -> None:
    """Turn pmfs into costs. Point i goes to lane `places[i]`, counted through all the tables."""
    shift, last_lane = lanes.lowest_bit(out.shape[2]), out.shape[2] - 1
    for start in range(0, len(places), TILE):
        tile, targets = masses[start // TILE], places[start : start + TILE]
        for row in range(len(tile)):
            rough = 0.5 - _rough_log(lanes.larger(lanes.load(tile, row, TILE), NEGLIGIBLE)) * factor
            low, high = lanes.as_integers(rough - _SLACK), lanes.as_integers(rough + _SLACK)
            doubtful = ~lanes.at_least(low, high)
            for lane in range(len(targets)):
                cost = lanes.element(low, lane)
                if doubtful >> lane & 1:
                    cost = int(-math.log(max(tile[row, lane], NEGLIGIBLE)) * factor + 0.5)
                out[_U(targets[lane] >> shift), _U(row), _U(targets[lane] & last_lane)] = cost


@kernel
def fill_bounds(costs: Costs, out: Costs) -> None:
    for tile in range(len(costs)):
        for row in range(costs.shape[1]):
            least = lanes.smallest(lanes.load(costs[tile], row, TILE))
            out[tile // TILE, row, tile % TILE] = least


@inlined
def tile_sum(costs: Costs, table: int, rows: Rows, i: int, start: int, stop: int) -> lanes.Lanes:
    """Sum a tile's costs over the studies from `start` to `stop`, for data set i."""
    first = table * costs.shape[1]
    total = lanes.load(costs, first + rows[i, np.uint64(start)], TILE)
    for study in range(start + 1, stop):
        total = total + lanes.load(costs, first + rows[i, np.uint64(study)], TILE)
    return total  # type: ignore[no-any-return]


@inlined
def null_cost(null: Costs, hypothesis: int, tables: int, rows: Rows, i: int) -> int:
    least = np.int32(2**31 - 1)
    for table in range(hypothesis * tables, (hypothesis + 1) * tables):
        first = table * null.shape[1]
        total = lanes.load(null, first + rows[i, 0], NARROW)
        for study in range(1, rows.shape[1]):
            total = total + lanes.load(null, first + rows[i, np.uint64(study)], NARROW)
        least = min(least, lanes.smallest(total))
    return least  # type: ignore[return-value]


@kernel
def fill_least_costs(costs: Costs, rows: Rows, out: Integers) -> None:
    for tile in range(len(costs)):
        for i in range(len(rows)):
            least = lanes.smallest(tile_sum(costs, tile, rows, i, 0, rows.shape[1]))
            out[i] = min(out[i], least) if tile else least


@kernel
def fill_tails(null: Costs, rows: Rows, least: Integers, thresholds: Integers, out: Sets) -> None:
    """Mark the data sets whose ratio reaches each hypothesis's threshold. `rows` has them all.

    Consecutive ones differ in the last study alone, so the others are summed once for them.
    """
    tables, last, height = len(null) // len(thresholds), rows.shape[1] - 1, null.shape[1]
    first_row = np.int64(rows[0, last])
    for hypothesis in range(len(out)):
        # No ratio is negative.
        threshold = thresholds[hypothesis] if thresholds[hypothesis] > 0 else -(2**31)
        for pair in range(0, tables, 2):
            one = (hypothesis * tables + pair) * height
            other = one + height * (pair + 1 < tables)
            i = bits = 0
            while i < len(rows):
                a = b = lanes.repeat(0, lanes.load(null, 0, NARROW))
                for study in range(last):
                    a = a + lanes.load(null, one + rows[_U(i), _U(study)], NARROW)
                    b = b + lanes.load(null, other + rows[_U(i), _U(study)], NARROW)
                for row in range(first_row, height):
                    cost = lanes.smaller(
                        a + lanes.load(null, one + row, NARROW),
                        b + lanes.load(null, other + row, NARROW),
                    )
                    limit = min(least[_U(i)] + threshold, 2**31 - 1)
                    bits |= (lanes.at_least(cost, limit) == 2**NARROW - 1) << (i & 63)
                    i += 1
                    if not i & 63 or i == len(rows):
                        word = _U(i - 1 >> 6)
                        out[hypothesis, word] = bits & out[hypothesis, word] if pair else bits
                        bits = 0


@inlined
def any_cost_at_most(
    everywhere: Everywhere, rows: Rows, i: int, limit: int, first: int, stop: int
) -> bool:
    """Say whether data set i gets down to a cost in any of these tiles."""
    (costs, bounds), studies = everywhere, rows.shape[1]
    group, open_tiles = -1, -1
    for tile in range(first, stop):
        # The bounds take a sum themselves, so they are asked only about several tiles.
        if stop - first > 2 and tile // TILE != group:
            group = tile // TILE
            open_tiles = lanes.at_least(limit, tile_sum(bounds, group, rows, i, 0, studies))
        if open_tiles >> tile % TILE & 1 and lanes.at_least(
            limit, tile_sum(costs, tile, rows, i, 0, studies)
        ):
            return True
    return False


@kernel
def move_to(sweep: Sweep, masses: Floats, lane: int, drawn: Rows) -> None:
    """Move the drawn data sets to a point. A tile's points must be taken in turn."""
    if lane == 0:
        cut_tile(sweep, masses, TILE)
    advance(sweep, lane, drawn)
