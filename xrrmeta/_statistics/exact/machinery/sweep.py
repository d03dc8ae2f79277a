"""Carries the simulated data sets from one (μ, ν) to the next.

A pmf's cumulative sums cut a study's sorted uniforms into outcomes. Between neighbouring points
the cuts barely move, so only the replicates that a cut passes are touched.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import UNIFORM_RANGE, WINDOW, Draws
from xrrmeta._statistics.exact.machinery.jit import helper, inlined
from xrrmeta._statistics.exact.machinery.memory import TILE

# Beyond this, a step in μ moves more replicates than a step in ν does.
_FAR_APART = 0.01
# What a cut that moves costs, in replicates moved: the processor cannot foresee how many it passes.
_CUT_COST = 5
# And what placing a replicate afresh costs.
_PLACING_COST = 1.5
# Unsigned indices spare numba's checks for negative ones.
_U = np.uint64


class Sweep(NamedTuple):
    offsets: Integers
    draws: Draws
    # For each outcome's row, the rank at which its run of uniforms ends.
    ends: NDArray[np.int32]
    # The same at each point of a tile, and scratch space.
    next_ends: NDArray[np.int32]
    marks: NDArray[np.uint32]
    cuts: Floats


def short_path(mu: Floats, columns: int) -> Integers:
    """An order for the flattened (μ, ν) grid: each group of close μ finishes every ν first."""
    group = np.concatenate([[0], np.cumsum(np.abs(mu[1:] - mu[:-1]) > _FAR_APART)])[:, None]
    column = np.where(group % 2, columns - 1 - np.arange(columns), np.arange(columns))
    return np.argsort((group * columns + column).ravel(), kind="stable")


def start_sweep(offsets: Integers, draws: Draws) -> Sweep:
    """Every replicate starts with each study's first outcome."""
    rows = int(offsets[-1])
    ends, marks = np.full(rows, draws.size, np.int32), np.zeros(2 * draws.size + 2, np.uint32)
    return Sweep(offsets, draws, ends, np.empty((TILE, rows), np.int32), marks, np.empty(TILE))


@helper
def cut_tile(sweep: Sweep, masses: Floats, points: int) -> None:
    """Find where each outcome's run ends, at the first `points` of a tile of pmfs."""
    uniforms, guide, next_ends = sweep.draws.uniforms, sweep.draws.guide, sweep.next_ends
    size, shift = sweep.draws.replicates.shape[1], 31 - lanes.lowest_bit(guide.shape[1] - 1)
    cuts = sweep.cuts
    for study in range(len(guide)):
        first, last = sweep.offsets[study], sweep.offsets[study + 1] - 1
        start = study * uniforms.shape[1]
        below = lanes.repeat(0.0, lanes.load(masses, 0, TILE))
        for row in range(first, last):
            below = below + lanes.load(masses, row, TILE)
            lanes.store(cuts, 0, lanes.smaller(below * UNIFORM_RANGE + 0.5, UNIFORM_RANGE))
            for lane in range(points):
                cut = np.int64(cuts[_U(lane)])
                rank = np.int64(guide[_U(study), _U(cut >> shift)])
                while True:
                    window = lanes.load_from(uniforms, start + rank, WINDOW)
                    passed = lanes.bit_count(lanes.at_least(cut - 1, window))
                    rank += passed
                    if passed < WINDOW or rank >= size:
                        break
                next_ends[_U(lane), _U(row)] = min(rank, size)


@inlined
def _is_far(sweep: Sweep, study: int, lane: int) -> bool:
    """Whether placing every replicate afresh is less work than moving the cuts."""
    first, last, work = sweep.offsets[study], sweep.offsets[study + 1] - 1, 0
    old, new = sweep.ends[first:last], sweep.next_ends[lane, first:last]
    for row in range(last - first):
        work += abs(new[_U(row)] - old[_U(row)]) + _CUT_COST * (new[_U(row)] != old[_U(row)])
    return bool(work > _PLACING_COST * sweep.draws.replicates.shape[1])


@inlined
def _move_cuts(sweep: Sweep, study: int, lane: int, terms: Any, sums: Any, drawn: Any) -> None:
    ends, replicates, k = sweep.ends, sweep.draws.replicates, _U(study)
    for row in range(sweep.offsets[study], sweep.offsets[study + 1] - 1):
        old, new = ends[_U(row)], sweep.next_ends[_U(lane), _U(row)]
        ends[_U(row)], sign = new, 1 if new < old else -1
        if terms is not None:
            change = (lanes.load(terms, row + 1, 4) - lanes.load(terms, row, 4)) * sign
            for rank in range(min(old, new), max(old, new)):
                replicate = replicates[k, _U(rank)]
                lanes.store(sums, replicate, lanes.load(sums, replicate, 4) + change)
        if drawn is not None:
            for rank in range(min(old, new), max(old, new)):
                drawn[replicates[k, _U(rank)], k] += sign


@inlined
def _place_afresh(sweep: Sweep, study: int, lane: int, terms: Any, sums: Any, drawn: Any) -> None:
    """Without a branch: each run marks its first rank, and a rank has the greatest mark so far."""
    ends, marks, replicates = sweep.ends, sweep.marks, sweep.draws.replicates[study]
    for row in range(sweep.offsets[study], sweep.offsets[study + 1] - 1):
        end = sweep.next_ends[_U(lane), _U(row)]
        marks[_U(2 * ends[_U(row)])] = marks[_U(2 * end + 1)] = row + 1
        ends[_U(row)] = end
    old = new = np.uint32(sweep.offsets[study])
    for rank in range(len(replicates)):
        old, new = max(old, marks[_U(2 * rank)]), max(new, marks[_U(2 * rank + 1)])
        replicate = replicates[_U(rank)]
        if terms is not None:
            change = lanes.load(terms, new, 4) - lanes.load(terms, old, 4)
            lanes.store(sums, replicate, lanes.load(sums, replicate, 4) + change)
        if drawn is not None:
            drawn[replicate, _U(study)] = new
    for at in range(len(marks)):
        marks[_U(at)] = 0


@helper
def advance(sweep: Sweep, lane: int, terms: Any, sums: Any, drawn: Any) -> None:
    """Move to a point of the tile that was cut, and bring a statistic's state up to date.

    The state is either each replicate's `sums` of four `terms`, or the rows that it has `drawn`,
    one a study. The other is None, and is compiled away.
    """
    for study in range(len(sweep.offsets) - 1):
        if _is_far(sweep, study, lane):
            _place_afresh(sweep, study, lane, terms, sums, drawn)
        else:
            _move_cuts(sweep, study, lane, terms, sums, drawn)
