"""Each outcome's four terms of the Wald statistic, after thinning the larger arm."""

import numpy as np

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel

# Thinned counts less likely than this share of the likeliest cannot change a double.
_NEGLIGIBLE = 1e-18


@inlined
def _next_over_this(kept: int, events: int, large: float, small: float, person_time: bool) -> float:
    """P(kept + 1) / P(kept), when the larger arm and its events are thinned to the smaller."""
    if person_time:
        return (events - kept) * small / ((kept + 1) * (large - small))
    return (events - kept) * (small - kept) / ((kept + 1) * (large - events - small + kept + 1))


@kernel
def fill_terms(n: int, n_treated: float, n_control: float, person_time: bool, out: Floats) -> None:
    """Row y of `out` becomes E[a/t], E[r], E[r²] and E[1/(t+1)], with r = (a + 0.5)/(t + 1)."""
    large, small = max(n_treated, n_control), min(n_treated, n_control)
    thin_treated = n_treated > n_control
    weights = np.empty(n + 1)
    for y in range(n + 1):
        treated, control = y, n - y
        if not person_time:
            treated, control = min(treated, int(n_treated)), min(control, int(n_control))
        events, others = (treated, control) if thin_treated else (control, treated)

        fewest, most = 0 if others else 1, events
        if large == small:
            fewest = events
        elif not person_time:
            fewest, most = max(fewest, events - int(large - small)), min(events, int(small))
        low = high = min(max(int(events * small / large + 0.5), fewest), most)
        weights[low] = weight = 1.0
        while high < most and weight > _NEGLIGIBLE:
            weight *= _next_over_this(high, events, large, small, person_time)
            high += 1
            weights[high] = weight
        weight = 1.0
        while low > fewest and weight > _NEGLIGIBLE:
            low -= 1
            weight *= 1 / _next_over_this(low, events, large, small, person_time)
            weights[low] = weight

        total = share = corrected = squared = inverse = 0.0
        for kept in range(low, high + 1):
            weight, t = weights[kept], float(kept + others)
            a = float(kept if thin_treated else others)
            both = 1 / (t * (t + 1))
            r = (a + 0.5) * t * both
            total += weight
            share += weight * a * (t + 1) * both
            corrected += weight * r
            squared += weight * r * r
            inverse += weight * t * both
        out[y, 0], out[y, 1] = share / total, corrected / total
        out[y, 2], out[y, 3] = squared / total, inverse / total
