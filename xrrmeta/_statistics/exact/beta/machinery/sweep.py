"""Carries the simulated data sets from one (μ, ν) to the next.

A pmf's cumulative sums cut a study's sorted uniforms into outcomes. Between neighbouring points
the cuts barely move, so only the replicates that a cut passes are touched.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.beta.pmf import WORK_ROWS, fill_weights, pivot_ratios
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import (
    OUTCOME,
    REPLICATE,
    UNIFORM,
    UNIFORM_RANGE,
    Slots,
)
from xrrmeta._statistics.exact.machinery.jit import helper
from xrrmeta._statistics.exact.table import Design

# Points whose continued fractions are evaluated together.
_BATCH = 64
# Beyond this, a step in μ moves more replicates than a step in ν does.
_FAR_APART = 0.01
_ONE = np.uint64(1)


class Sweep(NamedTuple):
    design: Design
    slots: Slots
    # For each outcome's row, the rank at which its run of slots ends.
    ends: NDArray[np.uint64]
    mu: Floats
    nu: Floats
    pivot_ratios: Floats
    weights: Floats
    work: Floats


def short_path(mu: Floats, columns: int) -> NDArray[np.int64]:
    """An order for the flattened (μ, ν) grid: each group of close μ finishes every ν first."""
    points = np.arange(len(mu) * columns).reshape(-1, columns)
    groups = np.split(points, 1 + np.flatnonzero(np.abs(np.diff(mu)) > _FAR_APART))
    return np.concatenate([rows.T[:: -1 if i % 2 else 1].ravel() for i, rows in enumerate(groups)])


def start_sweep(design: Design, slots: Slots, mu: Floats, nu: Floats) -> Sweep:
    """A path through the points (μ, ν), from every outcome at 0. Falling μ is the fast way."""
    ends = np.full(design.offsets[-1], slots.shape[1] - 1, np.uint64)
    ratios = np.empty((len(design.events), _BATCH))
    weights, work = np.empty(design.events.max() + 1), np.empty((WORK_ROWS, _BATCH))
    return Sweep(design, slots, ends, mu, nu, ratios, weights, work)


@helper
def advance(sweep: Sweep, point: int, terms: Any, sums: Any, rows: Any, drawn: Any) -> None:
    """Move to the next point of the path, and bring a statistic's state up to date.

    The state is either each replicate's `sums` of four `terms`, or the `rows` that it has
    `drawn`, one a study. The other pair is None, and is compiled away.
    """
    events, arm_ratios, offsets = sweep.design
    slots, ends, weights = sweep.slots, sweep.ends, sweep.weights
    for study in range(len(events)):
        n, ratio = events[study], arm_ratios[study]
        if point % _BATCH == 0:
            mu, nu = sweep.mu[point : point + _BATCH], sweep.nu[point : point + _BATCH]
            pivot_ratios(n, ratio, mu, nu, sweep.work, sweep.pivot_ratios[study])
        pivot_ratio = sweep.pivot_ratios[study, point % _BATCH]
        total = fill_weights(n, ratio, sweep.mu[point], sweep.nu[point], pivot_ratio, weights)

        # Unsigned indices spare numba's checks for negative ones.
        k, first = np.uint64(study), np.uint64(offsets[study])
        rank, below, scale = np.uint64(0), 0.0, UNIFORM_RANGE / total
        for count in range(n + 1):
            y = np.uint64(count)
            below += weights[y]
            cut = np.int64(below * scale + 0.5)
            while slots[k, rank, UNIFORM] < cut:
                was = np.uint64(slots[k, rank, OUTCOME])
                if was == y:
                    rank = ends[first + y]
                    while slots[k, rank - _ONE, UNIFORM] >= cut:
                        rank -= _ONE
                    continue
                replicate = np.uint64(slots[k, rank, REPLICATE])
                if terms is not None:
                    new, old = lanes.load(terms, first + y, 4), lanes.load(terms, first + was, 4)
                    moved = lanes.add(lanes.load(sums, replicate, 4), lanes.subtract(new, old))
                    lanes.store(sums, replicate, moved)
                if rows is not None:
                    drawn[replicate, k] = rows[first + y]
                slots[k, rank, OUTCOME] = y
                rank += _ONE
            ends[first + y] = rank
