"""The levels of τ, and interpolation between them.

They are equally far apart in log(τ² + v), with v the least variance of a study's log ratio. On that
scale a cost is smooth however many studies there are, so a few levels give its least value.
"""

import math

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE

# One row a data set, and one column a level.
Curves = NDArray[np.float32]

_HIGHEST_TAU = 2.0
# It stands for 0, where a distribution has no density.
_LOWEST_TAU = 1e-4
# Each polynomial passes through so many levels, and is searched in so many steps a level.
_ORDER, _STEPS = 6, 8
_LAST_STEP = _STEPS * (TILE - 1)


def _weights(place: float) -> Floats:
    """Give Lagrange's weights of the levels, at a place counted in levels."""
    first = min(max(int(place) - _ORDER // 2 + 1, 0), TILE - _ORDER)
    near, weights = range(first, first + _ORDER), np.zeros(TILE)
    weights[near] = [math.prod((place - k) / (j - k) for k in near if k != j) for j in near]
    return weights


_STEP_WEIGHTS = np.array([_weights(step / _STEPS) for step in range(_LAST_STEP + 1)])


class Ladder:
    """A tile of levels of τ², from 0 to the models' limit."""

    def __init__(self, least_variance: float) -> None:
        self._variance = min(least_variance, 1.0)
        self._step = math.log1p(_HIGHEST_TAU**2 / self._variance) / (TILE - 1)
        self.fine_nu = self._variance * np.expm1(self._step * np.arange(_LAST_STEP + 1) / _STEPS)
        self.nu = np.maximum(self.fine_nu[::_STEPS], _LOWEST_TAU**2)

    def finely(self, curves: Curves) -> Floats:
        """Interpolate each curve at every τ² of `fine_nu`."""
        return np.asarray(
            sum(curves[:, [level]] * _STEP_WEIGHTS[:, level] for level in range(TILE))
        )

    def at(self, curves: Curves, tau: float) -> Floats:
        """Interpolate each curve at one τ."""
        weights = _weights(math.log1p(tau**2 / self._variance) / self._step)
        return np.asarray(sum(curves[:, level] * weights[level] for level in weights.nonzero()[0]))


@helper
def _at_step(curves: Curves, i: int, weights: Floats, step: int) -> float:
    first, total = min(max(step // _STEPS - _ORDER // 2 + 1, 0), TILE - _ORDER), 0.0
    for level in range(_ORDER):
        at = np.uint64(first + level)
        total += weights[np.uint64(step), at] * curves[np.uint64(i), at]
    return total


@kernel
def _fill_least(curves: Curves, weights: Floats, out: Floats) -> None:
    for i in range(len(out)):
        best, lowest = 0, math.inf
        for level in range(TILE):
            if curves[i, level] < lowest:
                best, lowest = level * _STEPS, curves[i, level]
        reach = _STEPS // 2
        while reach:
            centre = best
            for step in (max(centre - reach, 0), min(centre + reach, _LAST_STEP)):
                height = _at_step(curves, i, weights, step)
                if height < lowest:
                    best, lowest = step, height
            reach //= 2
        # A parabola through three steps finds what lies between them.
        centre = min(max(best, 1), _LAST_STEP - 1)
        left, right = (
            _at_step(curves, i, weights, centre - 1),
            _at_step(curves, i, weights, centre + 1),
        )
        middle = _at_step(curves, i, weights, centre)
        slope, bend = (right - left) / 2, left + right - 2 * middle
        out[i] = min(lowest, middle - slope * slope / (2 * bend)) if abs(slope) < bend else lowest


def least(curves: Curves) -> Floats:
    """Find each curve's least value, at or between the levels."""
    out = np.empty(len(curves))
    _fill_least(np.ascontiguousarray(curves, np.float32), _STEP_WEIGHTS, out)
    return out
