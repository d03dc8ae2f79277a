"""The distribution of a study's treated events, with its log ratio t integrated out.

P(y | t) is tabulated once on a lattice finer than the study's standard error, where it is a narrow
band. A pmf is then a Gaussian average of the lattice's rows, whose error is under 1e-8. A τ too
small for the lattice takes Gauss-Hermite nodes instead.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.conditional import (
    NEGLIGIBLE_WEIGHT,
    Studies,
    mode_at,
    studies_of,
    tilt,
)
from xrrmeta._statistics.exact.normal.model import (
    BINS_A_DEVIATION,
    FEW_STUDIES,
    FINE_BINS_A_DEVIATION,
)
from xrrmeta._statistics.exact.outcomes import Outcomes
from xrrmeta._statistics.exact.table import Table

_LONGEST_STEP, _STEP_IN_ERRORS = 0.25, 0.6
_STEPS_IN_TAU = 1.25
# In standard deviations of t.
_REACH = 6.5
# Beyond a study's last step of w by this much, its outcome is the extreme one to 1e-12.
_SATURATED = 28
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(11)
# With one of no weight, they fill three vectors.
_NODES, _WEIGHTS = np.append(_NODES, 0), np.append(_WEIGHTS / _WEIGHTS.sum(), 0)
_WIDTH, _VECTOR = 12, 4
_SMALLEST = 1e-16
# The bins a deviation and the lattice's step for a large table, which they keep within memory.
_COARSE = 2, 0.9


class _Lattices(NamedTuple):
    """Study k has `nodes[k]` nodes, at t = `origins[k]` + j·`steps[k]`.

    They are kept in fours, from `fours[k]` on, so that an average updates a pmf less often.
    """

    nodes: Integers
    fours: Integers
    origins: Floats
    steps: Floats
    # Four nodes have the masses from `places[j]`, which are those of the bins from `firsts[j]`.
    # The first counts a vector of each node, and the second vectors.
    places: Integers
    firsts: Integers
    masses: Floats
    # Scratch space for one study's weights, all 0 between uses.
    weights: Floats


@helper
def _add_pmf(
    studies: Studies, bins: Integers, study: int, t: float, weight: float, out: Floats
) -> Any:
    low, _, high, total = tilt(studies, study, t)
    scale = weight / total
    for row in range(low, high + 1):
        out[np.uint64(bins[np.uint64(row)])] += studies.work[np.uint64(row)] * scale
    return bins[low], bins[high]


@kernel
def _fill_lattices(
    studies: Studies, bins: Integers, lattices: _Lattices, start: int, pmfs: Floats
) -> int:
    """Tabulate P(y | t) from the four nodes at `start` until the room ends, and give the next."""
    _, fours, origins, steps, places, firsts, masses, _ = lattices
    for study in range(len(steps)):
        for four in range(max(fours[study], start), fours[study + 1]):
            end, first, last = 4 * places[four], pmfs.shape[1], 0
            if _VECTOR * end + pmfs.size > len(masses):
                return four
            for node in range(4):
                t, pmf = (
                    origins[study] + (4 * (four - fours[study]) + node) * steps[study],
                    pmfs[node],
                )
                low, high = _add_pmf(studies, bins, study, t, 1.0, pmf)
                for at in range(low, high + 1):
                    if pmf[at] > _SMALLEST:
                        first, last = min(first, at), max(last, at)
                    else:
                        pmf[at] = 0
            firsts[four] = first // _VECTOR
            for vector in range(first // _VECTOR, last // _VECTOR + 1):
                for node in range(4):
                    part = lanes.load(pmfs[node], vector, _VECTOR)
                    lanes.store(masses, end, part)
                    lanes.store(pmfs[node], vector, part * 0)
                    end += 1
            places[four + 1] = end // 4
    return len(firsts)


def _tabulate(
    studies: Studies, bins: Integers, nodes: Integers, origins: Floats, steps: Floats
) -> _Lattices:
    fours = np.append(0, np.cumsum(-(-nodes // 4)))
    count, rows = int(fours[-1]), int(bins[-1]) + _VECTOR
    places, firsts = np.zeros(count + 1, np.int64), np.empty(count, np.int64)
    masses, weights = np.empty(64 * count), np.zeros(nodes.max() + 4)
    lattices = _Lattices(nodes, fours, origins, steps, places, firsts, masses, weights)
    four, pmfs = 0, np.zeros((4, rows))
    while (four := _fill_lattices(studies, bins, lattices, four, pmfs)) < count:
        used, longer = 4 * _VECTOR * places[four], np.empty(2 * len(lattices.masses) + pmfs.size)
        longer[:used] = lattices.masses[:used]
        lattices = lattices._replace(masses=longer)
    return lattices


@helper
def _add_average(lattices: _Lattices, study: int, theta: float, tau: float, out: Floats) -> None:
    """Add a study's pmf, as a Gaussian average of its lattice. The end nodes stand for the rest."""
    nodes, fours, origins, steps, places, firsts, masses, weights = lattices
    centre, gap, last = (
        (theta - origins[study]) / steps[study],
        steps[study] / tau,
        nodes[study] - 1,
    )
    low, high = math.ceil(centre - _REACH / gap), math.floor(centre + _REACH / gap)
    # The Gaussian's heights follow from one another by two products.
    z = (low - centre) * gap
    weight = math.exp(-z * z / 2) * gap / math.sqrt(2 * math.pi)
    rise, bend = math.exp(-z * gap - gap * gap / 2), math.exp(-gap * gap)
    for step in range(low, high + 1):
        weights[np.uint64(min(max(step, 0), last))] += weight
        weight *= rise
        rise *= bend
    for group in range(min(max(low, 0), last) // 4, min(max(high, 0), last) // 4 + 1):
        four, parts = np.uint64(fours[study] + group), lanes.load(weights, group, 4)
        lanes.store(weights, group, parts * 0)
        at = firsts[four]
        for place in range(4 * places[four], 4 * places[four + np.uint64(1)], 4):
            total = lanes.load(out, at, _VECTOR)
            for node in range(4):
                total = total + lanes.load(masses, place + node, _VECTOR) * lanes.element(
                    parts, node
                )
            lanes.store(out, at, total)
            at += 1


@helper
def _add_nodes(studies: Studies, bins: Integers, study: int, work: Floats, out: Floats) -> None:
    """Add a study's pmf, averaged over Gauss-Hermite nodes side by side.

    The first row of `work` has exp(t) at each node, the second their weights, and the rest is free.
    """
    first, last, steps = studies.offsets[study], studies.offsets[study + 1] - 1, studies.steps
    factors, shift = lanes.load(work, 0, _WIDTH), 3 - first
    low = high = mode_at(studies, study, work[0, _WIDTH - 1])
    totals = weights = ones = lanes.repeat(1.0, factors)
    lanes.store(work, shift + low, ones)
    while high < last and lanes.at_least(weights, NEGLIGIBLE_WEIGHT):
        weights, high = weights * (factors * steps[np.uint64(high)]), high + 1
        lanes.store(work, shift + high, weights)
        totals = totals + weights
    weights, factors = ones, 1 / factors
    while low > first and lanes.at_least(weights, NEGLIGIBLE_WEIGHT):
        low -= 1
        weights = weights * (factors * (1 / steps[np.uint64(low)]))
        lanes.store(work, shift + low, weights)
        totals = totals + weights
    lanes.store(work, 2, lanes.load(work, 1, _WIDTH) / totals)
    a, b, c = (
        lanes.load(work, 6, _VECTOR),
        lanes.load(work, 7, _VECTOR),
        lanes.load(work, 8, _VECTOR),
    )
    for row in range(low, high + 1):
        at = 3 * (shift + row)
        parts = a * lanes.load(work, at, _VECTOR) + b * lanes.load(work, at + 1, _VECTOR)
        parts = parts + c * lanes.load(work, at + 2, _VECTOR)
        mass = lanes.element(parts, 0) + lanes.element(parts, 1)
        out[np.uint64(bins[np.uint64(row)])] += mass + (
            lanes.element(parts, 2) + lanes.element(parts, 3)
        )


@kernel
def _fill(
    studies: Studies,
    bins: Integers,
    lattices: _Lattices,
    mu: Floats,
    nu: Floats,
    work: Floats,
    pmfs: Floats,
    out: Floats,
) -> None:
    """Fill in the pmfs at whole tiles of points. `pmfs` is scratch space, all 0 between uses."""
    for tile in range(len(out)):
        # A tile is padded by repeating its last point, which is computed once.
        start, used = tile * TILE, TILE
        while used > 1 and (mu[start + used - 1], nu[start + used - 1]) == (
            mu[start + used - 2],
            nu[start + used - 2],
        ):
            used -= 1
        for lane in range(used):
            point, pmf = start + lane, pmfs[lane]
            theta, tau = math.log(mu[point] / (1 - mu[point])), math.sqrt(nu[point])
            for node in range(_WIDTH):
                work[0, node] = math.exp(theta + tau * _NODES[node])
            for study in range(len(lattices.steps)):
                if tau >= _STEPS_IN_TAU * lattices.steps[study]:
                    _add_average(lattices, study, theta, tau, pmf)
                elif tau:
                    _add_nodes(studies, bins, study, work, pmf)
                else:
                    _add_pmf(studies, bins, study, theta, 1.0, pmf)
        for lane in range(used, TILE):
            for vector in range(pmfs.shape[1] // TILE):
                lanes.store(pmfs[lane], vector, lanes.load(pmfs[used - 1], vector, TILE))
        whole = out.shape[1] - out.shape[1] % TILE
        for row in range(0, whole, TILE):
            lanes.transpose(pmfs, row, pmfs.shape[1], out[tile], TILE * row, TILE)
        for row in range(whole, out.shape[1]):
            for lane in range(TILE):
                out[tile, row, lane] = pmfs[lane, row]
        for vector in range(pmfs.size // TILE):
            lanes.store(pmfs, vector, lanes.repeat(0, lanes.load(pmfs, 0, TILE)))


class NormalOutcomes(Outcomes):
    def __init__(self, table: Table, coarse: bool = False) -> None:
        self.conditional = studies = studies_of(table)
        fineness = BINS_A_DEVIATION if len(table.trials) > FEW_STUDIES else FINE_BINS_A_DEVIATION
        fineness, in_errors = _COARSE if coarse else (fineness, _STEP_IN_ERRORS)
        bins, spans, count = [], [], 0
        for first, stop in zip(studies.offsets, studies.offsets[1:], strict=False):
            # The t at which each outcome gives way to the next. They lie 1/variance apart.
            turns = -np.log(studies.steps[first : stop - 1])
            errors = np.sqrt(np.diff(turns))
            widths = np.minimum(fineness * np.concatenate([[1], errors, [1]])[: stop - first], 1)
            study_bins = (widths.cumsum() + 1e-9).astype(np.int64) - 1
            study_bins[-1] = study_bins[-2] + 1
            bins.append(count + study_bins)
            count += int(study_bins[-1]) + 1
            step = min(_LONGEST_STEP, in_errors * errors.min(initial=np.inf))
            spans.append((turns[0] - _SATURATED, turns[-1] + _SATURATED, step))
        origins, ends, steps = np.array(spans).T.copy()
        nodes = np.ceil((ends - origins) / steps).astype(np.int64)
        rows = np.concatenate(bins)
        self._lattices = _tabulate(studies, rows, nodes, origins, steps)
        self._pmfs = np.zeros((TILE, count + -count % TILE))
        self._work = np.empty((np.diff(studies.offsets).max() + 3, _WIDTH))
        self._work[1] = _WEIGHTS
        super().__init__(np.append(rows[studies.offsets[:-1]], count), rows[studies.observed], rows)

    def fill(self, mu: Floats, nu: Floats, out: Floats) -> None:
        _fill(self.conditional, self.bins, self._lattices, mu, nu, self._work, self._pmfs, out)
