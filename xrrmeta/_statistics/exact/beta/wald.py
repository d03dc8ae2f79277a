"""The paper's Wald statistic.

With A, B, C and D the sums of the studies' four terms and m = B/K, its variance simplifies to
max(m(1-m)·D, C - B·m) / K², so T(μ) = (A - K·μ)² / max(m(1-m)·D, C - B·m).
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from xrrmeta._statistics.exact.beta.pmf import BetaOutcomes
from xrrmeta._statistics.exact.beta.thinning import fill_terms
from xrrmeta._statistics.exact.beta.wald_ceiling import Ceilings, ceilings_of
from xrrmeta._statistics.exact.beta.wald_counts import add_counts, narrow_scale
from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets, empty_sets
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep, start_sweep
from xrrmeta._statistics.exact.machinery.totals import Totals, empty_totals, restart
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.table import Table

# Ties count as exceeding, so the observed T is lowered by more than rounding can move another.
TIE_RELATIVE = 1e-9
TIE_IN_MU = 1e-11
# With more rows, the scratch space of only one size of block is kept.
_MOST_ROWS_KEPT = 2**20


@inlined
def _moments(sums: Floats, block: int, studies: float) -> tuple[Any, Any]:
    """Compute A and the variance of eight data sets, in the order of `four_columns`."""
    a, b, c, d = lanes.four_columns(sums, block)
    m = b * (1 / studies)
    return a, lanes.larger(m * (1 - m) * d, c - b * m)


@inlined
def _reaches(a: Any, variance: Any, studies: float, mu: float, threshold: float) -> int:
    """Give one bit for each data set, set if its T reaches the threshold."""
    gap = a - studies * mu
    return lanes.at_least(gap * gap, threshold * variance)  # type: ignore[no-any-return]


@kernel
def _fill_tails(sums: Floats, studies: float, mu: Floats, thresholds: Floats, out: Sets) -> None:
    for block in range(len(sums) // 8):
        a, variance = _moments(sums, block, studies)
        word, shift = np.uint64(block >> 3), 8 * (block & 7)
        for point in range(len(mu)):
            out[point, word] |= (
                _reaches(a, variance, studies, mu[point], thresholds[point]) << shift
            )
    for point in range(len(mu)):
        for at in range(out.shape[1]):  # Back into the order of the data sets.
            differing = (out[point, at] ^ out[point, at] >> 1) & 0x2222222222222222
            out[point, at] ^= differing | differing << 1


@kernel
def _fill_thresholds(estimate: float, variance: float, mu: Floats, out: Floats) -> None:
    for point in range(len(mu)):
        gap = max(abs(estimate - mu[point]) - TIE_IN_MU, 0.0)
        out[point] = gap * gap / variance * (1 - TIE_RELATIVE)


def _whole_blocks(count: int) -> Floats:
    """Room for the sums of `count` data sets, and then NaN, which reaches nothing."""
    sums = aligned((-(-count // 8) * 8, 4), np.float64)
    sums[count:] = np.nan
    return sums


@kernel
def _fill_sums(offsets: Integers, terms: Floats, out: Floats) -> None:
    """Fill in the four sums of every possible data set."""
    out[0], count = 0, 1
    for study in range(len(offsets) - 1):
        first, size = offsets[study], offsets[study + 1] - offsets[study]
        for rest in range(count - 1, -1, -1):
            before = lanes.load(out, rest, 4)
            for y in range(size):
                lanes.store(out, rest * size + y, before + lanes.load(terms, first + y, 4))
        count *= size


class Wald:
    rows_tabulated = 1

    def __init__(self, table: Table) -> None:
        self.outcomes, self._studies = BetaOutcomes(table), len(table.trials)
        self._rooms: dict[int, tuple[Sweep, Totals]] = {}
        offsets = table.design.offsets
        self._terms = terms = aligned((int(offsets[-1]), 4), np.float64)
        for (n, n_treated, n_control, _), start in zip(table.trials, offsets, strict=False):
            fill_terms(n, n_treated, n_control, table.person_time, terms[start:])
        # Fixed point: K such terms add up exactly, in any order, so a chunk can start anywhere.
        scale = 2.0 ** (52 - self._studies.bit_length())
        terms[:] = np.rint(terms * scale) / scale
        a, b, c, d = terms[table.observed_rows].sum(axis=0).tolist()
        self.corrected_mean = m = b / self._studies
        within, between = m * (1 - m) * d, c - b * m
        self._estimate = Estimate(
            mu=a / self._studies,
            nu=max(0.0, between - within) / (self._studies - d),
            variance=max(within, between) / self._studies**2,
        )

    def estimate(self) -> Estimate:
        return self._estimate

    def tails(self, mu: Floats) -> Sets:
        out = empty_sets(len(mu), self.outcomes.count)
        thresholds = self._thresholds(mu)
        _fill_tails(self._every_sum, float(self._studies), mu, thresholds, out)
        return out

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        terms, scale = self._terms, narrow_scale(self._studies)
        thresholds, counts = self._thresholds(points.mu), np.zeros(len(points.mu), np.int64)
        for draws in blocks:
            sweep, totals = self._room(draws)
            for at, masses in self.outcomes.batches(points.mu, points.nu):
                batch = points.mu[at], thresholds[at], counts[at]
                add_counts(sweep, masses, totals, self._ceilings, terms, scale, *batch)
        return counts

    def _room(self, draws: Draws) -> tuple[Sweep, Totals]:
        """Give scratch space for a block. It is kept, as a search asks again and again."""
        if draws.size not in self._rooms:
            if self.outcomes.rows > _MOST_ROWS_KEPT:
                self._rooms.clear()
            narrow = np.rint(self._terms * narrow_scale(self._studies)).astype(np.int32)
            self._rooms[draws.size] = (
                start_sweep(self.outcomes.offsets, draws),
                empty_totals(narrow, self._studies, draws.size),
            )
        sweep, totals = self._rooms[draws.size]
        restart(totals)
        return sweep._replace(draws=draws), totals

    @cached_property
    def _ceilings(self) -> Ceilings:
        return ceilings_of(self.outcomes.offsets, self._terms)

    @cached_property
    def _every_sum(self) -> Floats:
        sums = _whole_blocks(self.outcomes.count)
        _fill_sums(self.outcomes.offsets, self._terms, sums)
        return sums

    def _thresholds(self, mu: Floats) -> Floats:
        out = np.empty(len(mu))
        _fill_thresholds(self._estimate.mu, self._estimate.variance, mu, out)
        return out
