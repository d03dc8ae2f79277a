"""The likelihood-ratio statistic, T(μ) = max log L(μ', ν) - max log L(μ, ν).

A cost is -log L in fixed point, so a data set's cost at a grid point is an exact sum of one
table row a study, and T is the least cost at μ less the least cost anywhere.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.beta.likelihood import (
    MAX_LEVELS,
    TILE,
    fill_costs,
    likelihood_grid,
    maximise,
    outcome_bins,
)
from xrrmeta._statistics.exact.beta.machinery.sweep import Sweep, advance, start_sweep
from xrrmeta._statistics.exact.beta.model import nu_sup
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import Slots
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import aligned
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.table import Table

# Indexed by table, row and lane.
Costs = NDArray[np.int32]
# One row of the cost tables for each data set and study.
Rows = NDArray[np.uint32]
Integers = NDArray[np.int64]

# A study's cost is under 2^9, so K of them at this scale, divided by K, fit an int32.
_SCALE = 2.0**22
_NULL_ENTRIES_A_BATCH = 2**22


@inlined
def _tile_sum(costs: Costs, table: int, rows: Rows, i: int) -> lanes.Lanes:
    first = table * costs.shape[1]
    total = lanes.load(costs, first + rows[i, 0], TILE)
    for study in range(1, rows.shape[1]):
        total = lanes.add(total, lanes.load(costs, first + rows[i, np.uint64(study)], TILE))
    return total  # type: ignore[no-any-return]


@inlined
def _null_cost(null: Costs, table: int, rows: Rows, i: int) -> int:
    first = table * null.shape[1]
    total = lanes.load(null, first + rows[i, 0], MAX_LEVELS)
    for study in range(1, rows.shape[1]):
        total = lanes.add(total, lanes.load(null, first + rows[i, np.uint64(study)], MAX_LEVELS))
    return lanes.smallest(total)  # type: ignore[no-any-return]


@kernel
def _fill_least_costs(costs: Costs, rows: Rows, out: Integers) -> None:
    for tile in range(len(costs)):
        for i in range(len(rows)):
            least = lanes.smallest(_tile_sum(costs, tile, rows, i))
            out[i] = min(out[i], least) if tile else least


@kernel
def _fill_tails(
    null: Costs, rows: Rows, least: Integers, thresholds: Integers, out: NDArray[np.bool_]
) -> None:
    for point in range(len(out)):
        threshold = thresholds[point]
        for i in range(len(rows)):
            out[point, i] = max(_null_cost(null, point, rows, i) - least[i], 0) >= threshold


@inlined
def _any_cost_at_most(costs: Costs, bounds: Costs, rows: Rows, i: int, limit: int) -> bool:
    """Only tiles whose lower bound allows it are summed."""
    found = False
    for group in range(len(bounds)):
        open_tiles = lanes.at_most(_tile_sum(bounds, group, rows, i), np.int32(limit))
        while open_tiles and not found:
            tile = group * TILE + lanes.lowest_bit(open_tiles)
            found = lanes.at_most(_tile_sum(costs, tile, rows, i), np.int32(limit)) != 0
            open_tiles &= open_tiles - 1
    return found


@kernel
def _fill_counts(
    sweep: Sweep,
    bins: Integers,
    drawn: Rows,
    tables: tuple[Costs, Costs, Costs],
    thresholds: Integers,
    out: Integers,
) -> None:
    costs, bounds, null = tables
    for point in range(len(out)):
        at = point % len(null)
        threshold, count = thresholds[at], 0
        advance(sweep, point, None, None, bins, drawn)
        for i in range(len(drawn) if threshold > 0 else 0):
            limit = _null_cost(null, at, drawn, i) - threshold
            count += _any_cost_at_most(costs, bounds, drawn, i, limit)
        out[point] = count if threshold > 0 else len(drawn)


class LikelihoodRatio:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._bins = outcome_bins(table.design)
        self._rows = int(self._bins[-1]) + 1
        self.grid = likelihood_grid(table, self._rows)
        self._costs = self._tabulate(self.grid.mu, self.grid.share, TILE)
        self._observed = self._bins[table.observed_rows]
        self._observed_costs = self._costs[:, self._observed].sum(axis=1).ravel()

    def estimate(self) -> Estimate:
        best = self._observed_costs.argmin()
        return Estimate(*maximise(self._table, self.grid.mu[best], self.grid.share[best]), 0.0)

    def tails(self, mu: Floats) -> NDArray[np.bool_]:
        out = np.empty((len(mu), self._table.outcomes), np.bool_)
        null = self._null(mu)
        _fill_tails(null, *self._every_outcome, self._thresholds(null), out)
        return out

    def exceedances(self, mu: Floats, nu: Floats, slots: Slots) -> Integers:
        design, columns = self._table.design, nu.shape[1]
        batch = 1 + _NULL_ENTRIES_A_BATCH // (self._rows * MAX_LEVELS)
        parts = []
        for start in range(0, len(mu), batch):
            mus, nus = mu[start : start + batch], nu[start : start + batch]
            null = self._null(mus)
            drawn = np.tile(
                self._bins[design.offsets[:-1]].astype(np.uint32), (slots.shape[1] - 1, 1)
            )
            sweep = start_sweep(design, slots.copy(), np.tile(mus, columns), nus.T.flatten())
            counts = np.empty(nus.size, np.int64)
            tables = (self._costs, self._bounds, null)
            _fill_counts(sweep, self._bins, drawn, tables, self._thresholds(null), counts)
            parts.append(counts.reshape(columns, -1).T)
        return np.concatenate(parts)

    def _tabulate(self, mu: Floats, share: Floats, width: int) -> Costs:
        costs = aligned((len(mu) // width, self._rows, width), np.int32)
        scale = _SCALE / len(self._table.trials)
        fill_costs(self._table.design, self._bins, mu, share * nu_sup(mu), scale, costs)
        return costs

    def _null(self, mu: Floats) -> Costs:
        """One table a μ and one lane a level of ν. Spare lanes repeat a level."""
        levels = self.grid.levels
        used = self._tabulate(np.repeat(mu, len(levels)), np.tile(levels, len(mu)), len(levels))
        null = aligned((len(mu), self._rows, MAX_LEVELS), np.int32)
        null[..., : len(levels)], null[..., len(levels) :] = used, used[..., :1]
        return null

    def _thresholds(self, null: Costs) -> Integers:
        # Each of four sums is off by at most half a unit a study; ties count as exceeding.
        rounding = 2 * len(self._observed)
        observed = null[:, self._observed].sum(axis=1).min(axis=1) - self._observed_costs.min()
        return np.asarray(observed - rounding, np.int64)

    @cached_property
    def _bounds(self) -> Costs:
        """Each row's least cost in each tile, one lane a tile. Spare lanes are never open."""
        tiles = len(self._costs)
        bounds = aligned((-(-tiles // TILE), self._rows, TILE), np.int32)
        bounds[:] = 2**31 // len(self._observed) - 1
        for tile, costs in enumerate(self._costs):
            bounds[tile // TILE, :, tile % TILE] = costs.min(axis=1)
        return bounds

    @cached_property
    def _every_outcome(self) -> tuple[Rows, Integers]:
        rows = self._bins.astype(np.uint32)[self._table.every_outcome()]
        least = np.empty(len(rows), np.int64)
        _fill_least_costs(self._costs, rows, least)
        return rows, least
