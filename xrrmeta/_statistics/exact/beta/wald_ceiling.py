"""The most that a replicate's Wald statistic can be, whatever its largest studies give.

Far from the estimate this is under the threshold for nearly every replicate, so those studies,
which cost the most, are looked up only for the few others.

Let the first j studies have the sums A, B and C. Let the other r = K - j have a mean second term
of B/j + e, with |Σ(a - b)| ≤ E and Σ(c - b²) ≥ F over them. Then

    |gap| ≤ g + r·|e|,            g = |A + r·B/j - K·μ| + E,
    variance ≥ W + e²·j·r/K,      W = C - B²/j + F,

and by the Cauchy-Schwarz inequality T ≤ g²/W + r·K/j for every e, if W > 0.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, inlined
from xrrmeta._statistics.exact.machinery.memory import SINGLE_ROUNDING
from xrrmeta._statistics.exact.machinery.sweep import Sweep

# Measured costs, in cycles. Of a study that is summed: for each outcome that has replicates, and
# for each replicate and event, up to a limit.
_RUN, _EVENT, _REPLICATE = 12, 0.003, 2
# Of the ceiling for each replicate, and of a replicate in doubt: mostly a bisection or two.
_CEILING, _DOUBT, _STEP = 0.7, 150, 25
# Student's tail is about this many times its density's kernel.
_TAIL = 0.4


class Ceilings(NamedTuple):
    # E and F, when the studies from each one on are left out.
    gap_slack: Floats
    least_spread: Floats
    # One number: how many studies must be summed for now.
    fewest: Floats
    # One number: how often a replicate's outcome has been looked up in a study that was left out.
    lookups: Integers


def ceilings_of(offsets: Integers, terms: Floats) -> Ceilings:
    a, b, c, _ = terms.T
    slack = np.maximum.reduceat(np.abs(a - b), offsets[:-1])
    spread = np.minimum.reduceat(c - b * b, offsets[:-1])
    slack, spread = (by_study[::-1].cumsum()[::-1].copy() for by_study in (slack, spread))
    return Ceilings(slack, spread, np.zeros(1), np.zeros(1, np.int64))


@helper
def studies_to_sum(ceilings: Ceilings, sweep: Sweep, thresholds: Floats) -> tuple[int, int]:
    """Choose how many first studies to sum for a tile, and how many lookups that can afford.

    The share in doubt is guessed from Student's t. It decides only the speed.
    """
    (studies, size), threshold = sweep.draws.ranks.shape, math.inf
    for at_point in thresholds:
        threshold = min(threshold, at_point)
    ceilings.fewest[0] = max(ceilings.fewest[0] - 1, 2)
    saved, best, chosen = -_CEILING * size, 0.0, (studies, 0)
    for summed in range(studies - 1, int(ceilings.fewest[0]) - 1, -1):
        runs = 1 + sweep.spans[summed, 1, 0] - sweep.spans[summed, 0, 0]
        events = sweep.offsets[summed + 1] - sweep.offsets[summed]
        saved += _RUN * runs + size * min(_EVENT * events, _REPLICATE)
        doubt = _DOUBT + _STEP * math.log2(runs)
        room = max(threshold - (studies - summed) * studies / summed, 0.0)
        share = _TAIL * (1 + room * summed / studies**2) ** ((1 - summed) / 2) if room else 1.0
        gain = saved - doubt * size * share
        if gain > best:
            best, chosen = gain, (summed, int(3 * saved / doubt))
    return chosen


@inlined
def after_failure(ceilings: Ceilings, summed: int) -> None:
    """Sum more studies from now on. The guess fails where the first ones nearly always agree."""
    ceilings.fewest[0] = (summed + len(ceilings.gap_slack)) / 2 + 1


@inlined
def ceiling_at(ceilings: Ceilings, summed: int, scale: float, mu: float, threshold: float) -> Any:
    """Give the constants of `under_ceiling`, in the sums' units, each eased beyond its error.

    A sum is at most j, and is off by at most j/2 units and one rounding. So g is off by at most
    K/2 units and 8 roundings of K, and W by 3j/2 units and 10 roundings of K.
    """
    studies = len(ceilings.gap_slack)
    rest, error = studies - summed, studies * (2 + 16 * SINGLE_ROUNDING * scale)
    room = max(threshold * (1 - 8 * SINGLE_ROUNDING) - rest * studies / summed, 0.0)
    return (
        np.float32(studies * mu * scale),
        np.float32(-rest / summed),
        np.float32(ceilings.gap_slack[summed] * scale + error),
        np.float32(1 / (summed * scale)),
        np.float32(ceilings.least_spread[summed] * scale - error),
        np.float32(room * scale),
    )


@inlined
def under_ceiling(ceiling: Any, a: Any, b: Any, c: Any) -> int:
    """Set one bit for each lane of these sums that cannot reach the threshold."""
    centre, share, slack, inverse, spread, room = ceiling
    gap = lanes.magnitude(lanes.less_product(a - centre, b, share)) + slack
    variance = lanes.less_product(c + spread, b * inverse, b)
    return lanes.signs(lanes.less_product(gap * gap, variance, room))  # type: ignore[no-any-return]
