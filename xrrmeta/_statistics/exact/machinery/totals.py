"""Each replicate's sums of four terms over the studies, at one (μ, ν) after another.

A study whose cuts barely move is held in running sums, and only the replicates that a cut passes
are touched. Any other is placed afresh at each point. The sums are whole numbers, so both ways
give the same ones.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, inlined
from xrrmeta._statistics.exact.machinery.memory import TILE, aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep

# Rows of four.
Sums = NDArray[np.int32]

# Measured costs, in half cycles: of a replicate that a cut passes, and of a cut that moves;
_MOVED, _CUT = 6, 24
# and of a replicate that is placed, and of each outcome that has some.
_PLACED, _RUN = 3, 8
_RANKS_A_STORE = 16
_U = np.uint64


class Totals(NamedTuple):
    terms: Sums
    # Over the held studies, and over all that are summed.
    running: Sums
    whole: Sums
    held: NDArray[np.bool_]
    # For each study and point of the tile, whether its cuts are too far away to move them.
    far: NDArray[np.bool_]
    # Scratch space: the terms of the outcomes that have replicates, and twice each rank's place
    # among those, which the processor can scale to an address by itself.
    runs: Sums
    run_of_rank: NDArray[np.uint16]


def empty_totals(terms: Sums, studies: int, size: int) -> Totals:
    return Totals(
        terms,
        aligned((size, 4), np.int32),
        aligned((size, 4), np.int32),
        np.empty(studies, np.bool_),
        np.empty((studies, TILE), np.bool_),
        aligned((size + 4, 4), np.int32),
        np.empty(size + 1 + _RANKS_A_STORE, np.uint16),
    )


def restart(totals: Totals) -> None:
    totals.running.fill(0)
    totals.held.fill(False)


@helper
def _place(
    totals: Totals, ranks: Any, ends: Any, first: Any, last: Any, sign: int, start: Sums, out: Sums
) -> None:
    """Add one study's terms to `start`. Its outcomes from `first` to `last` have every rank."""
    terms, runs, run_of_rank = totals.terms, totals.runs, totals.run_of_rank
    run = rank = 0
    for row in range(first, last + 1):
        end = ends[_U(row)]
        lanes.store(runs, run, lanes.load(terms, row, 4) * sign)
        # What is written past the run's end, the next run overwrites.
        name = lanes.repeat(2 * run, lanes.load(run_of_rank, 0, _RANKS_A_STORE))
        lanes.store_from(run_of_rank, rank, name)
        at = rank + _RANKS_A_STORE
        while at < end:
            lanes.store_from(run_of_rank, at, name)
            at += _RANKS_A_STORE
        run, rank = run + (end > rank), end
    for pair in range(len(ranks) // 2):
        one = lanes.load_from(runs, 2 * run_of_rank[ranks[_U(2 * pair)]], 4)
        other = lanes.load_from(runs, 2 * run_of_rank[ranks[_U(2 * pair + 1)]], 4)
        lanes.store(out, pair, lanes.load(start, pair, 8) + lanes.joined(one, other))
    for odd in range(len(ranks) & ~1, len(ranks)):
        run_terms = lanes.load_from(runs, 2 * run_of_rank[ranks[odd]], 4)
        lanes.store(out, odd, lanes.load(start, odd, 4) + run_terms)


@inlined
def _move(totals: Totals, replicates: Any, old: Any, new: Any, first: int, last: int) -> None:
    terms, running = totals.terms, totals.running
    for row in range(first, last):
        before, after = old[_U(row)], new[_U(row)]
        change = lanes.load(terms, row + 1, 4) - lanes.load(terms, row, 4)
        change = change * (1 if after < before else -1)
        rank, stop = _U(min(before, after)), _U(max(before, after))
        while rank < stop:
            replicate = replicates[rank]
            lanes.store(running, replicate, lanes.load(running, replicate, 4) + change)
            rank += _U(1)


@inlined
def _cost_of_moving(old: Any, new: Any, first: int, last: int) -> int:
    """Estimate the cost of moving a study's cuts, from a sample of them."""
    cost, stride = 0, 1 + (last - first >> 2)
    row = first + (stride >> 1)
    while row < last:  # A range with a step would divide.
        distance = abs(new[_U(row)] - old[_U(row)])
        cost += _MOVED * distance + _CUT * (distance > 0)
        row += stride
    return cost * stride


@helper
def plan_tile(sweep: Sweep, totals: Totals, summed: int, points: int) -> None:
    """Choose which of the first `summed` studies to hold through a tile that has just been cut."""
    ranks, ends, running = sweep.draws.ranks, sweep.next_ends, totals.running
    for study in range(len(ranks)):
        first, last = sweep.offsets[study], sweep.offsets[study + 1] - 1
        held, holding, placing = totals.held[study], 0, 0
        for lane in range(points if study < summed else 0):
            low, high = sweep.spans[study, 0, lane], sweep.spans[study, 1, lane]
            runs = high - low
            once = _PLACED * ranks.shape[1] + _RUN * runs
            cost = once if lane == 0 and not held else 2 * once
            if (lane or held) and _CUT * runs < cost:
                old = ends[lane - 1] if lane else sweep.ends
                moving = _cost_of_moving(old, ends[lane], max(low - 1, first), min(high + 1, last))
                cost = min(cost, moving + _RUN * (last - first))
            totals.far[study, lane] = cost == 2 * once
            holding += cost
            placing += once * (2 if lane == 0 and held else 1)
        totals.held[study] = hold = holding < placing
        if held and not hold:
            _place(totals, ranks[study], sweep.ends, first, last, -1, running, running)
        elif hold and not held:
            sweep_ends, study_ends = sweep.ends, ends[0]
            for row in range(first, last):
                sweep_ends[_U(row)] = study_ends[_U(row)]
            _place(totals, ranks[study], sweep_ends, first, last, 1, running, running)


@helper
def sum_at(sweep: Sweep, totals: Totals, summed: int, lane: int, points: int) -> bool:
    """Go to each point of the planned tile in turn. True if the running sums are the whole."""
    ranks, running, new = sweep.draws.ranks, totals.running, sweep.next_ends[lane]
    old = sweep.next_ends[lane - 1] if lane else sweep.ends
    for study in range(summed):
        first, last = sweep.offsets[study], sweep.offsets[study + 1] - 1
        if not totals.held[study]:
            continue
        if totals.far[study, lane]:
            _place(totals, ranks[study], old, first, last, -1, running, running)
            _place(totals, ranks[study], new, first, last, 1, running, running)
        else:
            low, high, spans = first, last, sweep.spans
            if lane:
                low = min(spans[_U(study), 0, _U(lane)], spans[_U(study), 0, _U(lane - 1)])
                high = max(spans[_U(study), 1, _U(lane)], spans[_U(study), 1, _U(lane - 1)])
            _move(totals, sweep.draws.replicates[study], old, new, low, high)
        for row in range(first, last if lane == points - 1 else first):
            sweep.ends[_U(row)] = new[_U(row)]
    sums, all_held = running, True
    for study in range(summed):
        if not totals.held[study]:
            first, last = (
                np.int64(sweep.spans[study, 0, lane]),
                np.int64(sweep.spans[study, 1, lane]),
            )
            _place(totals, ranks[study], new, first, last, 1, sums, totals.whole)
            sums, all_held = totals.whole, False
    return all_held
