"""The search for a simulated likelihood ratio, whose p falls steadily away from the estimate.

On each side it finds where the largest ν stops accepting. From there it follows each ν outwards,
until its p is further below α than Monte Carlo error could bring it back.
"""

import math
from collections.abc import Callable

import numpy as np

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import Asking, Evaluations
from xrrmeta._statistics.exact.grid import Floats, Integers, expit, logit
from xrrmeta._statistics.exact.large.size import has_large_statistic
from xrrmeta._statistics.exact.table import Table

# With fewer events than the first in an arm p jumps, and with fewer than the second it is uneven.
_FEWEST_EVENTS, _FEW_EVENTS = 10, 30
# With fewer expected in an arm, the outcome of none at all can come to carry α.
_FEWEST_EXPECTED = 5
# A rough p that is this many of its standard errors below α is not computed in full.
_ERRORS_BELOW = 3.3
_ROUGH_GUESSES, _MOST_GUESSES = 2, 8
# Where the curve is drawn, as parts of the way from the estimate to a limit.
_DRAWN = (0.25, 0.5, 0.75, 1.5)


def falls_smoothly(table: Table, settings: MethodSettings) -> bool:
    """Say whether this search suits the table and the statistic."""
    kernel = settings.declared_statistic.kernels.get(settings.model)
    smooth = (kernel is not None and kernel.smooth) or has_large_statistic(table, settings)
    return smooth and not table.enumerable and _fewer_events(table) >= _FEWEST_EVENTS


def _fewer_events(table: Table) -> int:
    treated = sum(trial.events_treated for trial in table.trials)
    return min(treated, sum(trial.events for trial in table.trials) - treated)


def could_jump_outside(known: Evaluations, table: Table, alpha: float) -> bool:
    """Say whether an arm expects so few events at a limit that p could jump above α beyond it."""
    accepted = known.mu[(known.p >= alpha).any(axis=1)]
    if not len(accepted):
        return False
    events, n_treated, n_control, _ = np.array(table.trials).T
    low, high = (
        (events * expit(logit(mu) + np.log(n_treated / n_control))).sum()
        for mu in accepted[[0, -1]].tolist()
    )
    return bool(min(low, events.sum() - high) < _FEWEST_EXPECTED)


def crossing(
    distances: Floats,
    pvalue: Callable[[int, bool], Asking[float]],
    alpha: float,
    guess: float,
    accepted: int = -1,
) -> Asking[int]:
    """Find a rejected point next to an accepted one, or else give the number of points.

    The points lie at these ascending distances from the estimate, and `pvalue` tests one of them,
    roughly if it is told to. Each guess takes √(-log p) to grow in proportion to the distance.
    """
    level, rejected = math.sqrt(-math.log(alpha)), len(distances)
    rough_guesses, depths, turn = _ROUGH_GUESSES * (accepted < 0), {}, 0
    while rejected - accepted > 1:
        at = min(max(int(distances.searchsorted(guess)), accepted + 1), rejected - 1)
        rough, turn = turn < rough_guesses, turn + 1
        p = yield from pvalue(at, rough)
        depth = math.sqrt(-math.log(min(p, 0.99)))
        guess = distances[at] * min(max(level / depth, 0.5), 2) ** 1.3
        if not rough:
            depths[at] = depth
            accepted, rejected = (at, rejected) if p >= alpha else (accepted, at)
        if turn > _MOST_GUESSES:
            guess = distances[(accepted + rejected) // 2]
        elif accepted in depths and rejected in depths:
            ends = [accepted, rejected]
            guess = float(np.interp(level, [depths[end] for end in ends], distances[ends]))
    return rejected


def first_guess(table: Table, nu: float) -> float:
    """Guess how far a limit lies from the estimate of the log ratio, to guide a search."""
    events, _, _, treated = np.array(table.trials).T
    variances = 1 / (treated + 0.5) + 1 / (events - treated + 0.5)
    return float((2 + 5 / len(events)) * (1 / (variances + nu)).sum() ** -0.5)


def smooth_search(
    known: Evaluations, table: Table, settings: MethodSettings, estimate: float, nu: float
) -> Asking[None]:
    """Learn the p-values that decide the limits and the test of no effect, and some to draw."""
    alpha, events = settings.alpha, sum(trial.events for trial in table.trials)
    # The most by which p is taken to rise again.
    rise = max(math.sqrt(alpha * (1 - alpha) / settings.replicates), alpha / 25)
    rise *= 3 if _fewer_events(table) < _FEW_EVENTS else 1
    thetas = np.log(known.mu / (1 - known.mu))
    centre = logit(min(max(estimate, known.mu[0] / 2), (1 + known.mu[-1]) / 2))
    # A small ν has its limits close to the estimate.
    parts = np.array([1 / 27] * (events > 3000) + [1 / 9] * (events > 300) + [*_DRAWN])
    yield from known.rows(np.array([known.middle]))
    for path in (np.flatnonzero(known.mu < estimate)[::-1], np.flatnonzero(known.mu > estimate)):
        if not len(path):
            continue
        distances = np.abs(thetas[path] - centre)
        edge = yield from _follow(known, path, distances, alpha, rise, first_guess(table, nu))
        limit = thetas[path[min(edge, len(path) - 1)]]
        yield from known.rows(known.nearest(expit(centre + parts * (limit - centre))), rough=True)
        # No rough p may decide a limit.
        outside = path[edge:]
        yield from known.in_full(outside, known.p[outside] > 0.8 * alpha)


def _follow(
    known: Evaluations, path: Integers, distances: Floats, alpha: float, rise: float, guess: float
) -> Asking[int]:
    """Follow the rows of `path` outwards, and give the place after the last that is accepted."""
    column = known.p.shape[1] - 1

    def pvalue(at: int, rough: bool) -> Asking[float]:
        yield from known.rows(path[[at]], column, rough)
        return float(known.p[path[at], column])

    at = edge = yield from crossing(distances, pvalue, alpha, guess)
    row = path[min(at, len(path) - 1)]
    yield from known.rows(np.array([row]), rough=True)
    error = math.sqrt(alpha * (1 - alpha) / (known.rough_replicates or math.inf))
    followed = known.p[row] >= alpha - max(_ERRORS_BELOW * error, rise)
    while at < len(path) and followed.any():
        yield from known.in_full(path[[at]], followed[None])
        pvalues = np.where(followed, known.p[path[at]], 0)
        followed, column = pvalues >= alpha - rise, int(pvalues.argmax())
        if pvalues[column] >= alpha + rise:
            at = edge = yield from crossing(distances, pvalue, alpha, 1.05 * distances[at], at)
        else:
            at, edge = at + 1, at + 1 if pvalues[column] >= alpha else edge
    return edge
