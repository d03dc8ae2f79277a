"""Which values of μ to test.

A search is a generator. It yields a Request, is sent the p-values, and returns its Curve. So the
same search runs in one process, or with each request cut into tasks on a cluster.
"""

import math
from collections.abc import Callable, Generator
from functools import partial
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._findings import Curve
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats, mu_grid
from xrrmeta._statistics.exact.model import Estimate, model_of
from xrrmeta._statistics.exact.table import Table

Indices = NDArray[np.int64]


class Request(NamedTuple):
    mu: Floats
    # One row a μ.
    nu: Floats


Search = Generator[Request, Floats, Curve]

_SCAN_POINTS = 17
_CURVE_SEGMENTS = 10
# With fewer events than this in an arm, one outcome can carry much of α.
_FEW_EVENTS = 30
_CORRECTION_STEPS = 10
_STRIDE = 32


class _Evaluations:
    """The grid of μ, and what is known on it so far."""

    def __init__(self, table: Table, settings: MethodSettings) -> None:
        self.mu = mu_grid(settings.step)
        self.last, self.middle = len(self.mu) - 1, len(self.mu) // 2
        self.profile = np.full(len(self.mu), np.nan)
        self._variances = partial(model_of(settings).variances, table=table, settings=settings)
        self._rows: dict[int, Floats] = {}

    def evaluate(self, at: Indices, boundary: bool = False) -> Generator[Request, Floats, None]:
        at = np.unique(at[(at >= 0) & (at <= self.last)])
        if not len(at):
            return
        columns = slice(-1 if boundary else 0, None)
        nu = self._variances(self.mu[at])
        rows = np.full(nu.shape, np.nan)
        rows[:, columns] = yield Request(self.mu[at], nu[:, columns])
        self._rows.update(zip(at.tolist(), rows, strict=True))
        self.profile[at] = np.fmax.reduce(rows, axis=1)

    def known(self) -> Indices:
        return np.flatnonzero(~np.isnan(self.profile))

    def nearest(self, mu: Floats) -> Indices:
        steps = np.rint((mu - 0.5) / (self.mu[1] - self.mu[0])).astype(np.int64)
        return np.asarray(np.clip(self.middle + steps, 0, self.last))

    def curve(self) -> Curve:
        at = self.known()
        pvalues = np.array([self._rows[index] for index in at.tolist()])
        return Curve(self.mu[at], self._variances(self.mu[at]), pvalues)


def _grid(known: _Evaluations) -> Search:
    yield from known.evaluate(np.arange(len(known.mu)))
    return known.curve()


def _could_hide_acceptance(p: Floats, table: Table, settings: MethodSettings) -> NDArray[np.bool_]:
    """For each pair of neighbouring p-values, whether p might reach α between them.

    On one side of the estimate, an outcome that is in Wald's tail anywhere between two μ is in
    the tail at one of them. So p can jump, but to little more than the sum of the two. With many
    events the jumps are small, and what remains is Monte Carlo noise.
    """
    alpha = settings.alpha
    noise = 0 if table.enumerable else math.sqrt(alpha * (1 - alpha) / settings.replicates)
    near = np.maximum(p[:-1], p[1:]) >= 0.75 * alpha - 2 * noise
    treated = sum(trial.events_treated for trial in table.trials)
    fewer = min(treated, int(table.design.events.sum()) - treated)
    if table.enumerable or fewer < _FEW_EVENTS:
        near |= p[:-1] + p[1:] >= alpha / 2
    return np.asarray(near)


def _adaptive(
    known: _Evaluations, table: Table, settings: MethodSettings, estimate: float
) -> Search:
    """Scan all of (0, 1), then halve each stretch outside the hull that could hide acceptance."""
    scan = 0.5 + 0.5 * np.sin(np.pi * np.linspace(-0.5, 0.5, _SCAN_POINTS))
    wanted = known.nearest(np.append(scan, estimate))
    while len(wanted):
        yield from known.evaluate(wanted)
        at = known.known()
        mu, p = known.mu[at], known.profile[at]
        accepted = np.append(mu[p >= settings.alpha], estimate)
        low, high = accepted.min(), accepted.max()
        width = np.diff(mu)
        inside = (mu[:-1] >= low) & (mu[1:] <= high)
        suspect = _could_hide_acceptance(p, table, settings)
        suspect |= (mu[:-1] < estimate) & (estimate < mu[1:])
        halve = np.where(inside, width > (high - low) / _CURVE_SEGMENTS, suspect)
        wanted = ((at[:-1] + at[1:]) // 2)[halve & (np.diff(at) > 1)]
    return known.curve()


def _paper(known: _Evaluations, estimate: Estimate, alpha: float) -> Search:
    """The supplement's initialization, iteration and correction, on each side."""
    half_width = NormalDist().inv_cdf(1 - alpha / 2) * estimate.variance**0.5
    for outward in (-1, 1):
        start, centre = known.nearest(estimate.mu + np.array([outward * half_width, 0]))
        yield from known.evaluate(np.array([start]), boundary=True)
        limit = start if known.profile[start] >= alpha else centre

        # Strides only save round trips: what lies past the correction's reach is not kept.
        while True:
            ahead = limit + outward * np.arange(1, _STRIDE + _CORRECTION_STEPS + 1)
            ahead = ahead[(ahead >= 0) & (ahead <= known.last)]
            yield from known.evaluate(ahead, boundary=True)
            accepted = known.profile[ahead] >= alpha
            run = int(np.append(accepted[:_STRIDE], False).argmin())
            limit += outward * run
            known.profile[ahead[run + _CORRECTION_STEPS :]] = np.nan
            if run < _STRIDE:
                break

        beyond = np.flatnonzero(accepted[run : run + _CORRECTION_STEPS])
        limit += outward * (beyond[-1] + 1 if len(beyond) else 0)
        yield from known.evaluate(limit + outward * np.arange(_CORRECTION_STEPS + 1))
    yield from known.evaluate(np.array([known.middle]))
    return known.curve()


def start_search(table: Table, settings: MethodSettings, estimate: Estimate) -> Search:
    known = _Evaluations(table, settings)
    if settings.search == "grid":
        return _grid(known)
    if settings.search == "paper":
        return _paper(known, estimate, settings.alpha)
    return _adaptive(known, table, settings, estimate.mu)


def run_search(search: Search, pvalues: Callable[[Floats, Floats], Floats]) -> Curve:
    request = next(search)
    while True:
        answer = pvalues(*request)
        try:
            request = search.send(answer)
        except StopIteration as finished:
            return Curve(*finished.value)
