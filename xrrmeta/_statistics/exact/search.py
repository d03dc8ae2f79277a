"""Which values of μ to test.

A search is a generator. It yields a Request, is sent the p-values, and returns its Curve. So the
same search runs in one process, or with each request cut into tasks on a cluster.
"""

from collections.abc import Callable
from statistics import NormalDist
from typing import TypeVar

import numpy as np

from xrrmeta._findings import Curve
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import Asking, Evaluations
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.model import Estimate
from xrrmeta._statistics.exact.smooth import could_jump_outside, falls_smoothly, smooth_search
from xrrmeta._statistics.exact.table import Table

Result = TypeVar("Result")
_CORRECTION_STEPS = 10
_STRIDE = 32


def start_search(table: Table, settings: MethodSettings, estimate: Estimate) -> Asking[Curve]:
    known = Evaluations(table, settings)
    if settings.search == "grid":
        yield from known.rows(np.arange(len(known.mu)))
    elif settings.search == "paper":
        yield from _paper(known, estimate, settings.alpha)
    else:
        if is_smooth := falls_smoothly(table, settings):
            yield from smooth_search(known, table, settings, estimate.mu, estimate.nu)
        if not is_smooth or could_jump_outside(known, table, settings.alpha):
            from xrrmeta._statistics.exact.adaptive import adaptive

            yield from adaptive(known, table, settings, estimate.mu)
    return known.curve()


def _paper(known: Evaluations, estimate: Estimate, alpha: float) -> Asking[None]:
    """Follow the supplement's initialization, iteration and correction, on each side."""
    half_width = NormalDist().inv_cdf(1 - alpha / 2) * estimate.variance**0.5
    for outward in (-1, 1):
        start, centre = known.nearest(estimate.mu + np.array([outward * half_width, 0]))
        yield from known.rows(np.array([start]), -1)
        limit = start if known.p[start, -1] >= alpha else centre
        # Strides only save round trips: what lies past the correction's reach is not kept.
        while True:
            ahead = known.within(limit + outward * np.arange(1, _STRIDE + _CORRECTION_STEPS + 1))
            yield from known.rows(ahead, -1)
            accepted = known.p[ahead, -1] >= alpha
            run = int(np.append(accepted[:_STRIDE], False).argmin())
            limit += outward * run
            known.forget(ahead[run + _CORRECTION_STEPS :])
            if run < _STRIDE:
                break
        beyond = np.flatnonzero(accepted[run : run + _CORRECTION_STEPS])
        limit += outward * (beyond[-1] + 1 if len(beyond) else 0)
        yield from known.rows(known.within(limit + outward * np.arange(_CORRECTION_STEPS + 1)))
    yield from known.rows(np.array([known.middle]))


def run_search(search: Asking[Result], pvalues: Callable[[Floats, Floats, int], Floats]) -> Result:
    try:
        request = next(search)
        while True:
            request = search.send(pvalues(*request))
    except StopIteration as finished:
        return finished.value  # type: ignore[no-any-return]
