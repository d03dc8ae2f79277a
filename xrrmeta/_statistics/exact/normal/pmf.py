"""The distribution of a study's treated events, with its log ratio t integrated out.

P(y | t) is tabulated once on a lattice finer than the study's standard error, where it is a narrow
band. A pmf is then a Gaussian average of the lattice's rows, whose error is under 1e-8. A τ too
small for the lattice takes Gauss-Hermite nodes of its own.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.conditional import Studies, studies_of, tilt
from xrrmeta._statistics.exact.outcomes import Outcomes
from xrrmeta._statistics.exact.table import Table

_LONGEST_STEP, _STEP_IN_ERRORS = 0.25, 0.6
_STEPS_IN_TAU = 1.25
# In standard deviations of t.
_REACH = 6.5
# Beyond a study's last step of w by this much, its outcome is the extreme one to 1e-12.
_SATURATED = 28
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(11)
_WEIGHTS /= _WEIGHTS.sum()
_SMALLEST = 1e-16
# Large counts are pooled in bins, so many to a standard deviation. With few studies they are finer,
# since their width would show in p.
_BINS_A_DEVIATION, _FINE_BINS_A_DEVIATION, _FEW_STUDIES = 4, 16, 2


class _Lattices(NamedTuple):
    """Study k's nodes are those from `nodes[k]`, at t = `origins[k]` + j·`steps[k]`."""

    nodes: Integers
    origins: Floats
    steps: Floats
    # Node j has the masses from `places[j]`, which are those of the bins from `firsts[j]`.
    places: Integers
    firsts: Integers
    masses: Floats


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
    studies: Studies, bins: Integers, lattices: _Lattices, start: int, pmf: Floats
) -> int:
    """From node `start`, until the masses have no more room. Gives the next node to fill."""
    nodes, origins, steps, places, firsts, masses = lattices
    for study in range(len(steps)):
        for node in range(max(nodes[study], start), nodes[study + 1]):
            end = places[node]
            if end + len(pmf) > len(masses):
                return node
            t = origins[study] + (node - nodes[study]) * steps[study]
            low, high = _add_pmf(studies, bins, study, t, 1.0, pmf)
            for at in range(low, high + 1):
                if pmf[at] > _SMALLEST:
                    firsts[node] = at if end == places[node] else firsts[node]
                    masses[end] = pmf[at]
                    end += 1
                pmf[at] = 0
            places[node + 1] = end
    return len(firsts)


def _tabulate(
    studies: Studies, bins: Integers, nodes: Integers, origins: Floats, steps: Floats
) -> _Lattices:
    count, pmf = int(nodes[-1]), np.zeros(bins[-1] + 1)
    places, firsts = np.zeros(count + 1, np.int64), np.empty(count, np.int64)
    lattices, node = _Lattices(nodes, origins, steps, places, firsts, np.empty(8 * count)), 0
    while (node := _fill_lattices(studies, bins, lattices, node, pmf)) < count:
        longer = np.resize(lattices.masses, 2 * len(lattices.masses) + len(pmf))
        lattices = lattices._replace(masses=longer)
    return lattices


@helper
def _add_average(lattices: _Lattices, study: int, theta: float, tau: float, out: Floats) -> None:
    nodes, origins, steps, places, firsts, masses = lattices
    centre, gap = (theta - origins[study]) / steps[study], steps[study] / tau
    low, high = math.ceil(centre - _REACH / gap), math.floor(centre + _REACH / gap)
    # The Gaussian's heights follow from one another by two products.
    z = (low - centre) * gap
    weight = math.exp(-z * z / 2) * gap / math.sqrt(2 * math.pi)
    rise, bend = math.exp(-z * gap - gap * gap / 2), math.exp(-gap * gap)
    for step in range(low, high + 1):
        node = np.uint64(min(max(nodes[study] + step, nodes[study]), nodes[study + 1] - 1))
        start, first = np.uint64(places[node]), np.uint64(firsts[node])
        for at in range(np.uint64(places[node + np.uint64(1)]) - start):
            out[first + at] += weight * masses[start + at]
        weight *= rise
        rise *= bend


@kernel
def _fill(
    studies: Studies,
    bins: Integers,
    lattices: _Lattices,
    mu: Floats,
    nu: Floats,
    pmfs: Floats,
    out: Floats,
) -> None:
    """`pmfs` is scratch space, all 0 between uses."""
    for tile in range(len(out)):
        for study in range(len(lattices.steps)):
            for lane in range(TILE):
                point = tile * TILE + lane
                theta, tau = math.log(mu[point] / (1 - mu[point])), math.sqrt(nu[point])
                if tau >= _STEPS_IN_TAU * lattices.steps[study]:
                    _add_average(lattices, study, theta, tau, pmfs[lane])
                    continue
                for node in range(len(_NODES) if tau else 1):
                    weight = _WEIGHTS[node] if tau else 1.0
                    _add_pmf(studies, bins, study, theta + tau * _NODES[node], weight, pmfs[lane])
        for row in range(out.shape[1]):
            for lane in range(TILE):
                out[tile, row, lane], pmfs[lane, row] = pmfs[lane, row], 0


class NormalOutcomes(Outcomes):
    def __init__(self, table: Table) -> None:
        self.conditional = studies = studies_of(table)
        fineness = _BINS_A_DEVIATION if len(table.trials) > _FEW_STUDIES else _FINE_BINS_A_DEVIATION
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
            step = min(_LONGEST_STEP, _STEP_IN_ERRORS * errors.min(initial=np.inf))
            spans.append((turns[0] - _SATURATED, turns[-1] + _SATURATED, step))
        origins, ends, steps = np.array(spans).T.copy()
        nodes = np.append(0, np.ceil((ends - origins) / steps).cumsum()).astype(np.int64)
        rows = np.concatenate(bins)
        self._lattices = _tabulate(studies, rows, nodes, origins, steps)
        self._pmfs = np.zeros((TILE, count))
        super().__init__(np.append(rows[studies.offsets[:-1]], count), rows[studies.observed], rows)

    def fill(self, mu: Floats, nu: Floats, out: Floats) -> None:
        _fill(self.conditional, self.bins, self._lattices, mu, nu, self._pmfs, out)
