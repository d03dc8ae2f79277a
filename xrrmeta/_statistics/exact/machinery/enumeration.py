"""The probability of a set of outcomes, summed over all of them.

A set has one bit for each possible data set, with the last study's outcome varying fastest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE

Sets = NDArray[np.int64]


def empty_sets(sets: int, outcomes: int) -> Sets:
    return np.zeros((sets, outcomes // 64 + 1), np.int64)


def as_set(members: NDArray[np.bool_]) -> Sets:
    words = empty_sets(1, len(members))
    packed = np.packbits(members, bitorder="little")
    words.view(np.uint8)[0, : len(packed)] = packed
    return words


@helper
def _sum_runs(
    words: Sets, size: int, lanes_used: range, others: Floats, sides: Floats, out: Floats
) -> None:
    """Sum a set's probability over its runs of the last study's outcome, by cumulative sums."""
    total = lanes.repeat(0.0, lanes.load(others, 0, TILE))
    outcomes, carry, start, rest = size * len(others), 0, -1, 0
    for word in range(len(words)):
        changes = words[word] ^ (words[word] << 1 | carry)
        carry = words[word] >> 63 & 1
        while changes:
            stop = min(64 * word + lanes.lowest_bit(changes), outcomes)
            changes &= changes - 1
            if start < 0:
                start = stop
                continue
            while start < stop:
                while start >= (rest + 1) * size:
                    rest += 1
                low, high = start - rest * size, min(stop - rest * size, size)
                below, above = (
                    lanes.load(sides, 2 * high, TILE),
                    lanes.load(sides, 2 * low + 1, TILE),
                )
                # From the nearer end, so that a small tail keeps its digits.
                mass = lanes.where_above(
                    above,
                    below,
                    below - lanes.load(sides, 2 * low, TILE),
                    above - lanes.load(sides, 2 * high + 1, TILE),
                )
                total = total + mass * lanes.load(others, rest, TILE)
                start = rest * size + high
            start = -1
    lanes.store(sides, 2 * size + 2, total)
    for lane in lanes_used:
        out[lane] = sides[2 * size + 2, lane]


def room_to_sum(offsets: Integers) -> tuple[Floats, Floats]:
    """Make scratch space for the data sets of all studies but the last, and the last's tails."""
    *others, last = np.diff(offsets).tolist()
    return np.empty((math.prod(others), TILE)), np.empty((2 * last + 3, TILE))


@kernel
def fill_probabilities(
    offsets: Integers,
    masses: Floats,
    sets: Sets,
    which: Integers,
    others: Floats,
    sides: Floats,
    out: Floats,
) -> None:
    """Sum the probability of `sets[which[i]]` under the pmfs of point i."""
    last, size = offsets[-2], offsets[-1] - offsets[-2]
    for tile in range(len(masses)):
        pmf, count = masses[tile], 1
        below = above = lanes.repeat(0.0, lanes.load(pmf, 0, TILE))
        lanes.store(others, 0, below + 1)
        for study in range(len(offsets) - 2):
            first, width = offsets[study], offsets[study + 1] - offsets[study]
            for rest in range(count - 1, -1, -1):
                before = lanes.load(others, rest, TILE)
                for y in range(width):
                    product = before * lanes.load(pmf, first + y, TILE)
                    # Denormals are slow.
                    lanes.store(
                        others, rest * width + y, lanes.where_above(product, 1e-157, product, 0)
                    )
            count *= width
        lanes.store(sides, 0, below)
        lanes.store(sides, 2 * size + 1, above)
        for y in range(size):
            below = below + lanes.load(pmf, last + y, TILE)
            above = above + lanes.load(pmf, last + size - 1 - y, TILE)
            lanes.store(sides, 2 * y + 2, below)
            lanes.store(sides, 2 * (size - y) - 1, above)
        tile_sets, start = which[TILE * tile : TILE * (tile + 1)], 0
        for lane in range(1, len(tile_sets) + 1):
            if lane == len(tile_sets) or tile_sets[lane] != tile_sets[start]:
                words = sets[tile_sets[start]]
                _sum_runs(words, size, range(start, lane), others, sides, out[TILE * tile :])
                start = lane
