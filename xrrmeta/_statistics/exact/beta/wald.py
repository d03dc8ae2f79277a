"""The paper's Wald statistic.

With A, B, C and D the sums of the studies' four terms and m = B/K, its variance simplifies to
max(m(1-m)·D, C - B·m) / K², so T(μ) = (A - K·μ)² / max(m(1-m)·D, C - B·m).
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.beta.machinery.sweep import Sweep, advance, short_path, start_sweep
from xrrmeta._statistics.exact.beta.thinning import fill_terms
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.draws import Slots
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import aligned
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.table import Table

# Ties count as exceeding, so the observed T is lowered by more than rounding can move another.
TIE_RELATIVE = 1e-9
TIE_IN_MU = 1e-11


@inlined
def _reaches(sums: Floats, i: int, studies: float, mu: float, threshold: float) -> bool:
    a, b, c, d = sums[4 * i], sums[4 * i + 1], sums[4 * i + 2], sums[4 * i + 3]
    m = b * (1 / studies)
    within, between = m * (1 - m) * d, c - b * m
    gap = a - studies * mu
    return gap * gap >= threshold * (within if within > between else between)  # type: ignore[no-any-return]


@inlined
def _count_eight(sums: Floats, block: int, studies: float, mu: float, threshold: float) -> int:
    """`_reaches` for eight replicates. The compiler's own version spends its time on shuffles."""
    a, b, c, d = lanes.four_columns(sums, block)
    m = lanes.multiply(b, lanes.repeat(1 / studies, b))
    within = lanes.multiply(lanes.multiply(m, lanes.subtract(lanes.repeat(1.0, m), m)), d)
    variance = lanes.larger(within, lanes.subtract(c, lanes.multiply(b, m)))
    gap = lanes.subtract(a, lanes.repeat(studies * mu, a))
    needed = lanes.multiply(lanes.repeat(threshold, a), variance)
    return lanes.count_at_least(lanes.multiply(gap, gap), needed)  # type: ignore[no-any-return]


@kernel
def _fill_tails(
    sums: Floats, studies: float, mu: Floats, thresholds: Floats, out: NDArray[np.bool_]
) -> None:
    for point in range(len(mu)):
        at, threshold, tail = mu[point], thresholds[point], out[point]
        for i in range(len(tail)):
            tail[i] = _reaches(sums, i, studies, at, threshold)


@kernel
def _fill_counts(
    sweep: Sweep, terms: Floats, sums: Floats, thresholds: Floats, out: NDArray[np.int64]
) -> None:
    studies, replicates = float(len(sweep.design.events)), len(sums) // 4
    for point in range(len(out)):
        advance(sweep, point, terms, sums, None, None)
        mu, threshold, count = sweep.mu[point], thresholds[point], 0
        for block in range(replicates // 8):
            count += _count_eight(sums, block, studies, mu, threshold)
        for i in range(replicates - replicates % 8, replicates):
            count += _reaches(sums, i, studies, mu, threshold)
        out[point] = count


class Wald:
    def __init__(self, table: Table) -> None:
        self._table, self._studies = table, len(table.trials)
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

    def tails(self, mu: Floats) -> NDArray[np.bool_]:
        out = np.empty((len(mu), self._table.outcomes), np.bool_)
        _fill_tails(self._every_sum, float(self._studies), mu, self._thresholds(mu), out)
        return out

    def exceedances(self, mu: Floats, nu: Floats, slots: Slots) -> NDArray[np.int64]:
        design, columns = self._table.design, nu.shape[1]
        sums = aligned((slots.shape[1] - 1, 4), np.float64)
        sums[:] = self._terms[design.offsets[:-1]].sum(axis=0)
        path = short_path(mu, columns)
        sweep = start_sweep(design, slots, mu[path // columns], nu.ravel()[path])
        counts = np.empty(nu.size, np.int64)
        _fill_counts(sweep, self._terms, sums.ravel(), self._thresholds(sweep.mu), counts)
        return counts[np.argsort(path)].reshape(nu.shape)

    @cached_property
    def _every_sum(self) -> Floats:
        sums = np.zeros((1, 4))
        for terms in np.split(self._terms, self._table.design.offsets[1:-1]):
            sums = (sums[:, None] + terms).reshape(-1, 4)
        return sums.ravel()

    def _thresholds(self, mu: Floats) -> Floats:
        gap = np.maximum(np.abs(self._estimate.mu - mu) - TIE_IN_MU, 0)
        return np.asarray(gap**2 / self._estimate.variance * (1 - TIE_RELATIVE))
