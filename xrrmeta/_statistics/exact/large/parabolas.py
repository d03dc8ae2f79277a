"""Each outcome's cost, -log L, as a parabola in θ about one value, at each level of τ.

A parabola is its height, slope and curvature, so a data set's is the sum of its studies'. Where a
study has many events, the likelihood of its log ratio t is nearly normal, and t is integrated out
by Laplace's method. Otherwise that is done by quadrature.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.conditional import Studies, at_ratio

# Indexed by row or data set, then by height, slope and curvature, and then by level.
Parabolas = NDArray[np.float32]

# From this information on, a likelihood is taken to be normal.
_NEARLY_NORMAL = 16
# And so it is where it peaks further than this from the tested θ, which few replicates do.
_NEAR = 4.0
# Each study's likelihood is interpolated between these values of t.
_FIRST_KNOT, _KNOT_STEP, _KNOTS = -32.0, 0.25, 257
# The quadrature's reach in standard deviations, and its step in those of the integrand.
_REACH, _STEP = 7.0, 1.2
_MOST_NODES = 128
_NEGLIGIBLE_LOG = -30.0
# How far a parabola may dip below the least cost that its outcome can have.
_DIP = 0.25


class Likelihoods(NamedTuple):
    """The likelihood of t for each outcome's row. Study k has the rows from `offsets[k]`."""

    offsets: Integers
    # The mean and variance of the likelihood, taken as a density.
    means: Floats
    variances: Floats
    # A row's log-likelihood is the observed one, plus `excess`·t, less `tops`.
    excess: Floats
    tops: Floats
    # For each study and knot, the observed log-likelihood and its derivative.
    knots: Floats


class Levels(NamedTuple):
    """The distribution of t at each level: normal, or that of the logit of a beta variable."""

    mode: float
    # The curvature of -log density at the mode.
    precisions: Floats
    beta: bool


@kernel
def _fill_knots(studies: Studies, likelihoods: Likelihoods) -> None:
    offsets, _, variances, excess, tops, knots = likelihoods
    for study in range(len(knots)):
        for knot in range(_KNOTS):
            height, slope, _ = at_ratio(studies, study, _FIRST_KNOT + knot * _KNOT_STEP)
            knots[study, knot, 0], knots[study, knot, 1] = height, slope
        for row in range(offsets[study], offsets[study + 1]):
            for knot in range(_KNOTS if variances[row] * _NEARLY_NORMAL > 1 else 0):
                t = _FIRST_KNOT + knot * _KNOT_STEP
                tops[row] = max(tops[row], knots[study, knot, 0] + excess[row] * t)


def likelihoods_of(studies: Studies, bins: Integers) -> Likelihoods:
    """Describe each row's likelihood. A bin of counts has their average."""
    means, variances, excess = np.zeros((3, len(bins)))
    for first, stop, observed in zip(
        studies.offsets, studies.offsets[1:], studies.observed, strict=False
    ):
        # The t at which each count gives way to the next. They lie a variance apart.
        turns = -np.log(studies.steps[first : stop - 1])
        gaps = np.diff(turns)
        skew = np.gradient(gaps) / gaps if len(gaps) > 1 else 0
        means[first + 1 : stop - 1] = turns[:-1] + gaps / 2 + skew
        variances[first:stop] = np.concatenate([[np.inf], gaps, [np.inf]])
        excess[first:stop] = np.arange(first, stop) - observed
    counts = np.bincount(bins)
    likelihoods = Likelihoods(
        np.append(bins[studies.offsets[:-1]], len(counts)),
        np.bincount(bins, means) / counts,
        np.bincount(bins, variances) / counts,
        np.bincount(bins, excess) / counts,
        np.full(len(counts), -np.inf),
        np.empty((len(studies.observed), _KNOTS, 2)),
    )
    _fill_knots(studies, likelihoods)
    return likelihoods


@helper
def _beta_density(mode: float, precision: float, t: float) -> tuple[float, float, float, float]:
    """Give `_density` for a beta variable, from the side of the smaller shape for precision."""
    way, mu = math.copysign(1.0, -mode), 1 / (1 + math.exp(abs(mode)))
    size, rise = precision / (mu * (1 - mu)), math.expm1(way * (t - mode))
    p = mu * (1 + rise) / (1 + mu * rise)
    height = size * (mu * way * (t - mode) - math.log1p(mu * rise))
    bend = -size * p * (1 - p)
    return height, way * size * (mu - p), bend, way * bend * (1 - 2 * p)


@helper
def _density(levels: Levels, level: int, t: float) -> tuple[float, float, float, float]:
    """Give the log density of t, less that at the mode, and its first three derivatives."""
    precision, gap = levels.precisions[level], t - levels.mode
    if levels.beta:
        return _beta_density(levels.mode, precision, t)
    return -precision * gap * gap / 2, -precision * gap, -precision, 0.0


@helper
def _lay_nodes(levels: Levels, level: int, nodes: Floats) -> tuple[int, float, float, float]:
    """Fill in t less the mode, and the log of its weight.

    Gives their number, the log of the density's integral, its mean less the mode, and its variance.
    """
    step = _STEP / math.sqrt(levels.precisions[level] + _NEARLY_NORMAL)
    half = min(int(_REACH / math.sqrt(levels.precisions[level]) / step), _MOST_NODES // 2 - 1)
    total = mean = square = 0.0
    for node in range(2 * half + 1):
        gap = (node - half) * step
        nodes[0, node], nodes[1, node] = gap, _density(levels, level, levels.mode + gap)[0]
        weight = math.exp(nodes[1, node])
        total, mean, square = total + weight, mean + weight * gap, square + weight * gap * gap
    for node in range(2 * half + 1):
        nodes[1, node] -= math.log(total)
    mean /= total
    return 2 * half + 1, math.log(total * step), mean, square / total - mean * mean


@helper
def _between_knots(knots: Floats, study: int, t: float) -> float:
    place = min(max((t - _FIRST_KNOT) / _KNOT_STEP, 0.0), _KNOTS - 1.000001)
    knot = int(place)
    x, start = place - knot, knots[study, knot, 0]
    rise = knots[study, knot + 1, 0] - start
    left, right = knots[study, knot, 1] * _KNOT_STEP, knots[study, knot + 1, 1] * _KNOT_STEP
    return float(start + x * (rise + (1 - x) * ((1 - x) * (left - rise) - x * (right - rise))))


@helper
def _by_quadrature(nodes: Floats, count: int, excess: float) -> tuple[float, float, float]:
    """Integrate for log L, and for the mean and variance of t less the mode given the outcome."""
    top = -math.inf
    for node in range(count):
        top = max(top, nodes[2, np.uint64(node)] + excess * nodes[0, np.uint64(node)])
    total = mean = square = 0.0
    for node in range(count):
        gap = nodes[0, np.uint64(node)]
        height = nodes[2, np.uint64(node)] + excess * gap - top
        if height > _NEGLIGIBLE_LOG:
            weight = math.exp(height)
            total, mean, square = total + weight, mean + weight * gap, square + weight * gap * gap
    mean /= total
    return top + math.log(total), mean, square / total - mean * mean


@kernel
def _fill(likelihoods: Likelihoods, levels: Levels, nodes: Floats, out: Parabolas) -> None:
    offsets, means, variances, excess, tops, knots = likelihoods
    mode = levels.mode
    for level in range(TILE):
        count, log_integral, centre, spread = _lay_nodes(levels, level, nodes)
        for study in range(len(knots)):
            for node in range(count):
                height = _between_knots(knots, study, mode + nodes[0, node])
                nodes[2, node] = nodes[1, node] + height
            for row in range(offsets[study], offsets[study + 1]):
                variance, at = variances[np.uint64(row)], np.uint64(row)
                least = 0.5 * math.log(1 + spread / variance)
                near = abs(means[at] - mode) < _NEAR or variance == math.inf
                if near and variance * _NEARLY_NORMAL > 1:
                    height, mean, left = _by_quadrature(nodes, count, excess[at])
                    cost = tops[at] - excess[at] * mode - height
                    slope, curvature = (centre - mean) / spread, (spread - left) / spread**2
                elif levels.beta:
                    curvature = 1 / (spread + variance)
                    t = mode + centre + (means[at] - mode - centre) * spread * curvature
                    height, rise, bend, twist = _density(levels, level, t)
                    rise, bend = rise + (means[at] - t) / variance, 1 / variance - bend
                    cost = (t - means[at]) ** 2 / (2 * variance) - height - rise**2 / (2 * bend)
                    cost += log_integral + 0.5 * math.log(bend / (2 * math.pi))
                    slope = (mode + centre - t - (rise + twist / (2 * bend)) / bend) / spread
                else:
                    curvature = 1 / (spread + variance)
                    slope = (mode - means[at]) * curvature
                    cost = least + slope * (mode - means[at]) / 2
                # Far from its peak, a likelihood is much flatter than a normal one.
                needed = slope * slope / (2 * (max(cost - least, 0.0) + _DIP))
                out[at, 0, level], out[at, 1, level] = cost, slope
                out[at, 2, level] = max(curvature, needed, 1e-12)


def fill_parabolas(likelihoods: Likelihoods, levels: Levels, out: Parabolas) -> None:
    """Fill in every row's parabolas about the levels' mode."""
    _fill(likelihoods, levels, np.empty((3, _MOST_NODES)), out)
