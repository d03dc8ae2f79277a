"""Each outcome's four terms of the Wald statistic, after thinning the larger arm."""

from typing import Any

import numpy as np

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, inlined, kernel

# Thinned counts less likely than this share of the likeliest cannot change a double.
_NEGLIGIBLE = 1e-18
# Outcomes that are worked on side by side.
_WIDTH = 8
_EVERY_LANE = 2**_WIDTH - 1


@inlined
def _next_over_this(kept: Any, events: Any, large: float, small: float, person_time: bool) -> Any:
    """P(kept + 1) / P(kept), when the larger arm and its events are thinned to the smaller."""
    if person_time:
        return (events - kept) * small / ((kept + 1) * (large - small))
    return (events - kept) * (small - kept) / ((kept + 1) * (large - events - small + kept + 1))


@helper
def _fill_weights(
    counts: Floats, large: float, small: float, person_time: bool, out: Floats
) -> tuple[int, int]:
    """Outward from the middle row, the likeliest count's. Gives the first and last row used."""
    events, likeliest = lanes.load(counts, 0, _WIDTH), lanes.load(counts, 4, _WIDTH)
    fewest, most = lanes.load(counts, 2, _WIDTH), lanes.load(counts, 3, _WIDTH)
    low = high = len(out) // 2
    weight, kept = lanes.repeat(1.0, events), likeliest
    while lanes.at_least(0, weight) != _EVERY_LANE:
        lanes.store(out, high, weight)
        further = weight * _next_over_this(kept, events, large, small, person_time)
        weight = lanes.where_above(
            most, kept, lanes.where_above(weight, _NEGLIGIBLE, further, 0), 0
        )
        high, kept = high + 1, kept + 1
    weight, kept = lanes.repeat(1.0, events), likeliest
    while lanes.at_least(0, weight) != _EVERY_LANE:
        lanes.store(out, low, weight)
        further = weight * (1 / _next_over_this(kept - 1, events, large, small, person_time))
        weight = lanes.where_above(
            kept, fewest, lanes.where_above(weight, _NEGLIGIBLE, further, 0), 0
        )
        low, kept = low - 1, kept - 1
    return low + 1, high - 1


def fill_terms(n: int, n_treated: float, n_control: float, person_time: bool, out: Floats) -> None:
    """Fill row y with E[a/t], E[r], E[r²] and E[1/(t+1)], where r = (a + 0.5)/(t + 1)."""
    # By Hoeffding's bound, a weight is negligible this far from the likeliest count.
    weights = np.empty((2 * min(n, 50 + int(7 * n**0.5)) + 3, _WIDTH))
    _fill_terms(n, n_treated, n_control, person_time, weights, np.empty((5, _WIDTH)), out)


@kernel
def _fill_terms(
    n: int,
    n_treated: float,
    n_control: float,
    person_time: bool,
    weights: Floats,
    counts: Floats,
    out: Floats,
) -> None:
    large, small = max(n_treated, n_control), min(n_treated, n_control)
    thin_treated = n_treated > n_control
    for start in range(0, n + 1, _WIDTH):
        for lane in range(_WIDTH):
            treated = min(start + lane, n)
            control = n - treated
            if not person_time:
                treated, control = min(treated, int(n_treated)), min(control, int(n_control))
            events, others = (treated, control) if thin_treated else (control, treated)
            fewest, most = 0 if others else 1, events
            if large == small:
                fewest = events
            elif not person_time:
                fewest, most = max(fewest, events - int(large - small)), min(events, int(small))
            counts[0, lane], counts[1, lane] = events, others
            counts[2, lane], counts[3, lane] = fewest, most
            counts[4, lane] = min(max(int(events * small / large + 0.5), fewest), most)
        low, high = _fill_weights(counts, large, small, person_time, weights)

        unthinned = lanes.load(counts, 1, _WIDTH)
        kept = lanes.load(counts, 4, _WIDTH) + (low - len(weights) // 2)
        total = share = corrected = squared = inverse = lanes.repeat(0.0, kept)
        for row in range(low, high + 1):
            # Where t would be under 1, the weight is 0.
            weight, t = lanes.load(weights, row, _WIDTH), lanes.larger(kept + unthinned, 1)
            a = kept if thin_treated else unthinned
            both = 1 / (t * (t + 1))
            r = (a + 0.5) * t * both
            total = total + weight
            share = share + weight * a * (t + 1) * both
            corrected = corrected + weight * r
            squared = squared + weight * r * r
            inverse = inverse + weight * t * both
            kept = kept + 1
        lanes.store(counts, 0, share / total)
        lanes.store(counts, 1, corrected / total)
        lanes.store(counts, 2, squared / total)
        lanes.store(counts, 3, inverse / total)
        for lane in range(min(_WIDTH, n + 1 - start)):
            for term in range(4):
                out[start + lane, term] = counts[term, lane]
