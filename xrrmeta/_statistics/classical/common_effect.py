"""The exact conditional test of one ratio common to all studies, and its interval.

Given each study's total events, the treated events of all studies together have a distribution
that depends on the common log ratio θ alone.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.table import Table

# Totals this close in probability to the observed one are as likely.
_TIE = 1 + 1e-7
_NEGLIGIBLE_LOG = -60
# Tilting may raise the log probability of what was neglected by at most this.
_FURTHEST_TILT = 25.0
_PRECISION, _MOST_STEPS = 1e-11, 200


class CommonEffect(NamedTuple):
    """The ratio that all studies have in common, with its limits."""

    ratio: float
    low: float
    high: float


class TreatedTotal:
    """The treated events of a table's studies together, less the number that was observed."""

    def __init__(self, table: Table) -> None:
        # Of each study: the log weights of its possible outcomes, and the observed one's place.
        self._studies: list[tuple[Floats, int]] = []
        for trial in table.trials:
            possible = table.possible(trial)
            logs = np.zeros(len(possible))
            np.log(table.steps(trial)[:-1]).cumsum(out=logs[1:])
            self._studies.append((logs, trial.events_treated - possible.start))
        self._lowest = all(observed == 0 for _, observed in self._studies)
        self._highest = all(observed == len(logs) - 1 for logs, observed in self._studies)
        self._convolved(0.0)
        self._at_no_effect = self._totals, self._pmf

    def pvalue(self) -> float:
        """Give the chance, with no effect, of a total that is no likelier than the observed one."""
        totals, pmf = self._at_no_effect
        pvalue = pmf[pmf <= pmf[totals == 0].sum() * _TIE].sum()
        return float(min(max(pvalue, np.finfo(float).tiny), 1))

    def least_pvalue(self) -> float:
        """Give the p-value of the least likely total. It depends on the studies' totals alone."""
        _, pmf = self._at_no_effect
        return float(min(pmf[pmf <= pmf.min() * _TIE].sum(), 1))

    def ratio(self) -> float:
        """Find the conditional maximum-likelihood ratio."""
        return 0.0 if self._lowest else math.inf if self._highest else math.exp(self._centre())

    def _centre(self) -> float:
        def step(totals: Floats, pmf: Floats) -> float:
            # At an extreme the estimate is infinite, and the limit is sought from half an event in.
            mean, aim = pmf @ totals, (self._lowest - self._highest) / 2
            return float(aim - mean) / max(float(pmf @ (totals - mean) ** 2), 1e-300)

        return self._solve(step, 0.0)

    def estimate(self, level: float) -> CommonEffect:
        """Find the conditional maximum-likelihood ratio, and limits that each cut off one tail."""
        lowest, highest = self._lowest, self._highest

        def limit(way: int) -> float:
            def step(totals: Floats, pmf: Floats) -> float:
                tail = pmf * (way * totals <= 0)
                slope = tail @ totals / tail.sum() - pmf @ totals
                newton = math.log((1 - level) / 2 / tail.sum()) / (slope or -way * 1e-300)
                # A longer step could leave the observed total with no probability at all.
                return float(min(max(newton, -2 / self._spread), 2 / self._spread))

            return math.exp(self._solve(step, theta))

        theta = self._centre()
        return CommonEffect(
            0.0 if lowest else math.inf if highest else math.exp(theta),
            0.0 if lowest else limit(-1),
            math.inf if highest else limit(1),
        )

    def _solve(self, newton_step: Callable[[Floats, Floats], float], theta: float) -> float:
        """Follow Newton's steps, by at most a bracket that halves when they overshoot."""
        below, above = -math.inf, math.inf
        for _ in range(_MOST_STEPS):
            step = newton_step(*self._tilted(theta))
            if abs(step) < _PRECISION:
                break
            below, above = (theta, above) if step > 0 else (below, theta)
            theta += min(max(step, -2.0), 2.0)
            theta = theta if below < theta < above else (below + above) / 2
        return theta

    def _tilted(self, theta: float) -> tuple[Floats, Floats]:
        """Give the totals and their probabilities at θ, from the last convolution if it is near."""
        extent = max(self._mean - self._totals[0], self._totals[-1] - self._mean) + 1
        if abs(theta - self._theta) * extent > _FURTHEST_TILT:
            self._convolved(theta)
        if theta == self._theta:
            return self._totals, self._pmf
        pmf = self._pmf * np.exp((theta - self._theta) * (self._totals - self._mean))
        return self._totals, pmf / pmf.sum()

    def _convolved(self, theta: float) -> None:
        start, pmf = 0, np.ones(1)
        for weights, observed in self._studies:
            logs = weights + theta * np.arange(len(weights)) if theta else weights
            logs = logs - logs.max()
            kept = (logs > _NEGLIGIBLE_LOG).nonzero()[0]
            pmf = np.convolve(pmf, np.exp(logs[kept]))
            inner = (pmf > pmf.max() * math.exp(_NEGLIGIBLE_LOG)).nonzero()[0]
            start += kept[0] + inner[0] - observed
            pmf = pmf[inner] / pmf.sum()
        self._theta, self._totals, self._pmf = theta, start + np.arange(len(pmf), dtype=float), pmf
        self._mean = float(pmf @ self._totals)
        self._spread = math.sqrt(max(float(pmf @ (self._totals - self._mean) ** 2), 1))


def score(table: Table) -> float:
    """Give the treated events' distance from their mean with no effect, in standard deviations."""
    excess = variance = 0.0
    for n, treated, control, observed in table.trials:
        size = treated + control
        excess += observed - n * treated / size
        variance += n * treated * control / size**2 * ((size - n) / (size - 1) if table.odds else 1)
    return excess / math.sqrt(variance)
