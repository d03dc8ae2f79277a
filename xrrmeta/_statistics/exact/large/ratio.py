"""The likelihood ratio from sums of parabolas, at a cost in proportion to the number of studies.

T(μ) is the least cost at μ, less the least cost at any μ'. The second is the bottom of a parabola
about μ. That defines the statistic for the data and the replicates alike, so it cannot affect the
test's level.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.large.ladder import Curves, Ladder, least
from xrrmeta._statistics.exact.large.parabolas import (
    Levels,
    Parabolas,
    fill_parabolas,
    likelihoods_of,
)
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.costs import Rows
from xrrmeta._statistics.exact.machinery.draws import UNIFORM_RANGE, Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets
from xrrmeta._statistics.exact.machinery.jit import kernel
from xrrmeta._statistics.exact.machinery.memory import TILE, aligned
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.normal.conditional import studies_of
from xrrmeta._statistics.exact.outcomes import Outcomes, Points
from xrrmeta._statistics.exact.table import Table

# Ties count as exceeding, so rounding must not decide them.
TIE = 1e-3
# So many studies are drawn at a time, so that their rows stay in the processor's cache.
_STUDIES_AT_ONCE = 16
_U = np.uint64
# Gives some data sets' parabolas, summed over a range of the studies.
Sums = Callable[[range], Parabolas]


@kernel
def _draw(
    offsets: Integers, draws: Draws, masses: Floats, lane: int, start: int, out: Rows
) -> None:
    """Draw the studies from `start` on, one row of `out` each, at one point of a tile of pmfs."""
    for at in range(len(out)):
        study, rows, rank, below = start + at, out[at], 0, 0.0
        uniforms, replicates = draws.uniforms[study], draws.replicates[study]
        last = offsets[study + 1] - 1
        for row in range(offsets[study], last + 1):
            below += masses[_U(row), _U(lane)]
            cut = UNIFORM_RANGE if row == last else int(below * UNIFORM_RANGE + 0.5)
            while rank < len(rows) and uniforms[_U(rank)] < cut:
                rows[replicates[_U(rank)]] = row
                rank += 1


@kernel
def _add_up(parabolas: Parabolas, drawn: Rows, out: Parabolas) -> None:
    """Add the drawn rows to each data set's sums."""
    for i in range(len(out)):
        heights = slopes = curvatures = lanes.repeat(0, lanes.load(out, 0, TILE))
        for study in range(len(drawn)):
            row = 3 * drawn[_U(study), _U(i)]
            heights = heights + lanes.load(parabolas, row, TILE)
            slopes = slopes + lanes.load(parabolas, row + 1, TILE)
            curvatures = curvatures + lanes.load(parabolas, row + 2, TILE)
        lanes.store(out, 3 * i, lanes.load(out, 3 * i, TILE) + heights)
        lanes.store(out, 3 * i + 1, lanes.load(out, 3 * i + 1, TILE) + slopes)
        lanes.store(out, 3 * i + 2, lanes.load(out, 3 * i + 2, TILE) + curvatures)


def bottoms(parabolas: Parabolas) -> Curves:
    """Find the least cost over θ, for each data set and level."""
    heights, slopes, curvatures = parabolas.swapaxes(0, 1)
    return np.asarray(heights - slopes * slopes / (2 * curvatures))


class LargeRatio(ABC):
    """The likelihood ratio of a large table."""

    rows_tabulated = 1

    def __init__(self, outcomes: Outcomes, table: Table) -> None:
        self.outcomes = outcomes
        self.every_study = range(outcomes.studies)
        self._likelihoods = likelihoods_of(studies_of(table), outcomes.bins)
        self.ladder = Ladder(float(self._likelihoods.variances.min()))
        self._parabolas: Parabolas = aligned((outcomes.rows, 3, TILE), np.float32)
        self._expanded_at = math.nan

    @abstractmethod
    def levels(self, mu: float) -> Levels:
        """Give the model's distribution of t at this μ, for each of the ladder's τ²."""

    @abstractmethod
    def maximise(self) -> tuple[float, float]:
        """Find the maximum-likelihood (μ, ν)."""

    def estimate(self) -> Estimate:
        return Estimate(*self.maximise(), 0.0)

    def tails(self, mu: Floats) -> Sets:
        raise TypeError("A large table has too many outcomes to enumerate.")

    def exceedances(self, mu: Floats, points: Points, blocks: Iterable[Draws]) -> Integers:
        counts, order = np.zeros(len(points.mu), np.int64), points.which.argsort(kind="stable")
        for draws in blocks:
            drawn = self.simulate(points.mu[order], points.nu[order], draws)
            for point, sums in zip(order, drawn, strict=True):
                [observed] = self._statistics(self.observed(points.mu[point]))
                counts[point] += np.count_nonzero(self._statistics(sums) >= observed - TIE)
        return counts

    def observed(self, mu: float) -> Sums:
        """Give the data's parabolas about μ."""
        rows = self.outcomes.observed.astype(np.uint32)[:, None]
        return partial(self._sum, mu, 1, lambda part: rows[part.start : part.stop])

    def simulate(self, mu: Floats, nu: Floats, draws: Draws) -> Iterator[Sums]:
        """Give the replicates' parabolas about each point's μ. Each is void after the next."""
        room = np.empty((_STUDIES_AT_ONCE, draws.size), np.uint32)

        def draw(tile: Floats, lane: int, part: range) -> Rows:
            _draw(self.outcomes.offsets, draws, tile, lane, part.start, room[: len(part)])
            return room[: len(part)]

        for part, masses in self.outcomes.batches(mu, nu):
            for at, centre in enumerate(mu[part]):
                rows = partial(draw, masses[at // TILE], at % TILE)
                yield partial(self._sum, centre, draws.size, rows)

    def _statistics(self, sums: Sums) -> Floats:
        parabolas = sums(self.every_study)
        return np.maximum(least(parabolas[:, 0]) - least(bottoms(parabolas)), 0)

    def _sum(
        self, mu: float, size: int, rows: Callable[[range], Rows], studies: range
    ) -> Parabolas:
        if mu != self._expanded_at:
            self._expanded_at = math.nan  # In case the next line is interrupted.
            fill_parabolas(self._likelihoods, self.levels(mu), self._parabolas)
            self._expanded_at = mu
        total = np.zeros((size, 3, TILE), np.float32)
        for start in range(0, len(studies), _STUDIES_AT_ONCE):
            _add_up(self._parabolas, rows(studies[start : start + _STUDIES_AT_ONCE]), total)
        return total
