"""Where the likelihood of (θ, τ) is tabulated. The totals and arm sizes alone decide it."""

import math
from functools import cached_property

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, expit
from xrrmeta._statistics.exact.likelihood_ratio import LikelihoodRatio
from xrrmeta._statistics.exact.machinery.memory import MAX_TABLE_ENTRIES, TILE
from xrrmeta._statistics.exact.normal import fit
from xrrmeta._statistics.exact.normal.conditional import fill_variances
from xrrmeta._statistics.exact.normal.model import EDGE, TAU_LIMIT
from xrrmeta._statistics.exact.normal.pmf import NormalOutcomes
from xrrmeta._statistics.exact.table import Table

_THETAS = np.linspace(-EDGE, EDGE, 65)
_TAUS = TAU_LIMIT * np.linspace(0, 1, 60) ** 2
# In standard errors. An enumerated table can afford half of it.
_SPACING = 0.8
_FEWEST_LEVELS, _MOST_LEVELS = 6, 16
_MOST_TILES_A_LEVEL = 64


def _distances(information: Floats, places: Floats) -> Floats:
    """Measure the distance from the first place to each, in standard errors."""
    speed = np.sqrt(information) + 1e-3
    distances = np.zeros(len(places))
    ((speed[1:] + speed[:-1]) / 2 * (places[1:] - places[:-1])).cumsum(out=distances[1:])
    return distances


class NormalGrid:
    def __init__(self, table: Table, outcomes: NormalOutcomes) -> None:
        self._studies = outcomes.conditional
        self._information = np.empty((outcomes.studies, len(_THETAS)))
        fill_variances(self._studies, _THETAS, self._information)
        self._spacing = _SPACING / 2 if table.enumerable else _SPACING
        variances = 1 / np.maximum(self._information.max(axis=1), 1e-9)[:, None]
        distances = _distances((2 * _TAUS**2 / (variances + _TAUS**2) ** 2).sum(axis=0), _TAUS)
        count = min(
            max(2 * math.ceil((distances[-1] / self._spacing + 1) / 2), _FEWEST_LEVELS),
            _MOST_LEVELS,
        )
        self.taus = np.interp(np.linspace(0, distances[-1], count), distances, _TAUS)
        self._most_tiles = min(
            max(MAX_TABLE_ENTRIES // (outcomes.rows * TILE * count), 1), _MOST_TILES_A_LEVEL
        )
        levels = [self.thetas(tau) for tau in self.taus]
        sizes = list(map(len, levels))
        self.starts = np.append(0, np.cumsum(sizes))
        self.theta, self.nu = np.concatenate(levels), np.repeat(self.taus**2, sizes)
        self.mu = expit(self.theta)

    def thetas(self, tau: float, count: int | None = None) -> Floats:
        """Give values of θ equally far apart in standard errors: by default, whole tiles."""
        information = self._information / (1 + self._information * tau**2)
        distances = _distances(information.sum(axis=0), _THETAS)
        count = count or TILE * min(
            math.ceil(distances[-1] / (self._spacing * TILE)), self._most_tiles
        )
        places = np.arange(count) * (distances[-1] / (count - 1))
        return np.asarray(np.interp(places, distances, _THETAS))

    def variances(self, mu: Floats) -> Floats:
        return np.tile(self.taus**2, (len(mu), 1))

    @cached_property
    def fit(self) -> fit.Fit:
        return fit.maximise(self._studies, TAU_LIMIT)

    def maximise(self, best: int) -> tuple[float, float]:
        return self.fit.rounded()

    def nuisance(self, tau: float, count: int) -> Floats:
        """Give the μ over which a p-value is maximised: from end to end, and the estimate."""
        inner = self.thetas(tau, count + 2)[1:-1]
        return expit(np.sort(np.append(inner, min(max(self.fit.theta, -EDGE), EDGE))))


class NormalRatio(LikelihoodRatio):
    grid: NormalGrid
