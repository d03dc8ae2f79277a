"""The result under a prior on τ: p(μ) is the mean of p(μ, τ) over the prior, not its maximum.

That mean is the tail probability when τ is drawn from the prior, so the level holds on average over
meta-analyses whose τ follows it. The limits are sought on a lattice of the log ratio, and so are
equally precise at any ratio.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xrrmeta._findings import Curve, Interval
from xrrmeta._methods.priors import Prior
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.evaluations import (
    Asking,
    Request,
    bounded_request,
    replicates_used,
    rough_replicates,
)
from xrrmeta._statistics.exact.grid import MU_DECIMALS, NO_EFFECT, Floats, Integers
from xrrmeta._statistics.exact.model import Estimate, distribution_of
from xrrmeta._statistics.exact.smooth import crossing, falls_smoothly, first_guess
from xrrmeta._statistics.exact.table import Table

TAU_NODES = 12
# A limit beyond this log ratio, about 5·10⁸ or its inverse, is given as none.
_FURTHEST = 20.0
_WIDEST_SPACING = 0.008
# The first values that are tested, in standard errors from the estimate, and how many in a round.
_LADDER = np.append(np.arange(0, 3, 0.4), 3 * 1.25 ** np.arange(50))
_RUNGS_A_ROUND = 5
# A p-value within this factor of α needs every replicate. Below α/_FAR, the ladder ends.
_NEAR, _FAR = 3, 10
# Outwards, p can rise until an outcome leaves the tail. It rises by at most this factor, and its
# logarithm by at most this much in a standard error.
_HIGHEST_RISE, _STEEPEST_RISE = 2.0, 3.0
# The values of μ that a search tests, counting a rough one as a tenth.
_USUAL_VALUES = 26
# The τ² that guides a search, and where the curve is drawn, as parts of the way to a limit.
_USUAL_NU, _DRAWN = 0.1, np.array([0.3, 0.6, 1.5])


@lru_cache(maxsize=16)
def quadrature(prior: Prior, limit: float, nodes: int = TAU_NODES) -> tuple[Floats, Floats]:
    """Give the values of τ and the weights of Gauss's rule for the prior, cut at the limit."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    chances = (points + 1) / 2 * prior.chance_below(limit)
    # Rounded, so that no result depends on the last digit of a library's eigenvalues.
    return np.round([prior.quantile(chance) for chance in chances], 9), (weights / 2).round(12)


def profile(mu: Floats, table: Table, settings: MethodSettings, replicates: int) -> Asking[Floats]:
    """Ask for p(μ): the mean of p(μ, τ) over the prior or, without one, its maximum."""
    if not (prior := settings.prior):
        return np.asarray((yield from bounded_request(mu, table, settings)).max(axis=1))
    taus, weights = quadrature(prior, settings.declared_model.tau_limit)
    nu = distribution_of(settings).variance_at(*np.broadcast_arrays(mu[:, None], taus))
    pvalues = yield Request(mu, nu, replicates)
    # Summed by row, so that the value at one μ does not depend on the others that were asked.
    return np.array([float(f"{math.fsum(row):.10g}") for row in pvalues * weights])


def within(typical: Interval, widest: Interval) -> Interval:
    """Keep the result under a prior inside the one for any τ, as a mean is at most the maximum.

    Only rounding to two different grids, and Monte Carlo error, could put it outside.
    """
    least = min(typical, widest, key=lambda interval: interval.pvalue)
    return replace(
        typical,
        ci_low=max(typical.ci_low, widest.ci_low),
        ci_high=min(typical.ci_high, widest.ci_high),
        pvalue=least.pvalue,
        mc_error=least.mc_error,
    )


class TypicalQuestion(CurveQuestion):
    """A table's p-values along μ, averaged over the settings' prior."""

    def identity(self) -> list[Any]:
        return ["prior", self.settings.search == "grid", *self._identity("search", "nu_points")]

    def seconds(self) -> float:
        values = 2 * self._reach if self.settings.search == "grid" else _USUAL_VALUES
        if self.settings.search != "grid" and falls_smoothly(self.table, self.settings):
            values //= 3
        return values * TAU_NODES * self.point_seconds(self.settings.replicates)

    def search(self, estimate: Estimate) -> Asking[Curve]:
        known = _Known(self)
        if self.settings.search == "grid":
            yield from known.learn(np.arange(-self._reach, self._reach + 1))
        elif falls_smoothly(self.table, self.settings):
            yield from self._smooth(known, estimate)
        else:
            yield from self._adaptive(known, estimate.mu)
        return known.curve()

    def curve(self, answer: Floats) -> Curve:
        mu, signed = answer[2::2], answer[3::2, None]
        replicates = replicates_used(signed < 0, self.table, self.settings)
        return Curve(mu, np.full(signed.shape, np.nan), np.abs(signed), replicates)

    def interval(self, answer: Floats) -> Interval:
        """Take the lattice points just outside the accepted values as the limits."""
        curve, estimate, settings = self.curve(answer), float(answer[0]), self.settings
        accepted = np.append(curve.mu[curve.profile >= settings.alpha], estimate)
        lattice = _lattice(self.spacing, self._reach)
        below = int(lattice.searchsorted(accepted.min(), side="left"))
        above = int(lattice.searchsorted(accepted.max(), side="right"))
        pvalue = float(curve.profile[curve.mu == NO_EFFECT][0])
        simulated = not self.table.enumerable
        return Interval(
            estimate=estimate,
            nu=float(answer[1]),
            ci_low=float(lattice[below - 1]) if below else 0.0,
            ci_high=float(lattice[above]) if above < len(lattice) else 1.0,
            pvalue=pvalue,
            pvalue_method="monte_carlo" if simulated else "enumeration",
            mc_error=simulated * math.sqrt(pvalue * (1 - pvalue) / settings.replicates),
            studies_used=len(self.table.trials),
            curve=curve,
        )

    @property
    def spacing(self) -> float:
        """The lattice's step in the log ratio. Near no effect it matches the grid of μ."""
        return min(4 * self.settings.step, _WIDEST_SPACING)

    @property
    def _reach(self) -> int:
        return int(_FURTHEST / self.spacing)

    def _smooth(self, known: "_Known", estimate: Estimate) -> Asking[None]:
        """Home in on the one place on each side where p falls below α."""
        centre, alpha = _start(self.table, estimate.mu)[0] / self.spacing, self.settings.alpha
        places = np.arange(-self._reach, self._reach + 1)
        guess = 0.8 * first_guess(self.table, estimate.nu + _USUAL_NU) / self.spacing
        yield from known.learn(np.array([0]))
        for path in (places[places < centre][::-1], places[places > centre]):

            def pvalue(at: int, rough: bool, path: Integers = path) -> Asking[float]:
                yield from known.learn_as_told(path[[at]], rough)
                return float(known.pvalues(path[[at]])[0])

            if len(path):
                edge = yield from crossing(np.abs(path - centre), pvalue, alpha, guess)
                drawn = np.minimum(_DRAWN * edge, len(path) - 1).astype(np.int64)
                yield from known.learn_as_told(path[drawn], True)
                known.forget_rough(path[edge:], alpha)

    def _adaptive(self, known: "_Known", estimate: float) -> Asking[None]:
        """Climb down each side until p is small, then halve every gap that may hold the limit."""
        centre, error = _start(self.table, estimate)
        centre, error, alpha = (
            round(centre / self.spacing),
            error / self.spacing,
            self.settings.alpha,
        )
        yield from known.learn(np.array([0]))
        for way in (-1, 1):
            rungs = np.append(centre + way * np.ceil(error * _LADDER), way * self._reach)
            rungs = rungs.clip(-self._reach, self._reach).astype(np.int64)
            for start in range(0, len(rungs), _RUNGS_A_ROUND):
                yield from known.learn(rungs[start : start + _RUNGS_A_ROUND], roughly=True)
                last = rungs[: start + _RUNGS_A_ROUND][-2:]
                # An estimate of 0 or ∞ is accepted, so the ladder must reach it.
                if estimate != (way > 0) and known.pvalues(last).max() < alpha / _FAR:
                    break
        while len(doubtful := np.append(*(known.doubts(way, error) for way in (-1, 1)))):
            yield from known.learn(doubtful)


class _Known:
    """The p-values that a search has learnt, by their places on the lattice."""

    def __init__(self, question: TypicalQuestion) -> None:
        self._table, self._settings = question.table, question.settings
        self._spacing = question.spacing
        self._pvalues: dict[int, float] = {}
        self._rough: set[int] = set()

    def pvalues(self, places: Integers) -> Floats:
        return np.array([self._pvalues[place] for place in places.tolist()])

    def learn(self, places: Integers, roughly: bool = False) -> Asking[None]:
        """Ask for the p-values that are not yet known, with every replicate if they are near α."""
        settings, alpha = self._settings, self._settings.alpha
        places = np.array(sorted(set(places.tolist()) - self._pvalues.keys()), np.int64)
        if roughly and (few := rough_replicates(self._table, settings)):
            yield from self._ask(places, few)
            near = np.abs(np.log(self.pvalues(places) / alpha)) < math.log(_NEAR)
            self._rough.update(places[~near].tolist())
            places = places[near]
        yield from self._ask(places, settings.replicates)

    def learn_as_told(self, places: Integers, rough: bool) -> Asking[None]:
        """Ask for p-values with the first replicates or with all, unless they are known as well."""
        few = rough_replicates(self._table, self._settings) if rough else 0
        needed = set(places.tolist()) - (self._pvalues.keys() - (set() if few else self._rough))
        yield from self._ask(np.array(sorted(needed), np.int64), few or self._settings.replicates)
        self._rough = self._rough | needed if few else self._rough - needed

    def forget_rough(self, places: Integers, least: float) -> None:
        """Forget the rough p-values at these places that reach `least`, as they decide nothing."""
        for place in self._rough.intersection(places.tolist()):
            if self._pvalues[place] >= least:
                del self._pvalues[place]
                self._rough.remove(place)

    def doubts(self, way: int, error: float) -> Integers:
        """List the middles of the gaps, beyond the last accepted value, that may hold another."""
        places, alpha = np.array(sorted(self._pvalues))[::way], self._settings.alpha
        pvalues = self.pvalues(places)
        last = np.flatnonzero(pvalues >= min(alpha, pvalues.max()))[-1]
        gaps = np.abs(np.diff(places[last:]))
        rise = np.exp(np.minimum(_STEEPEST_RISE * gaps / error, math.log(_HIGHEST_RISE)))
        highest = np.maximum(pvalues[last:-1], pvalues[last + 1 :]) * rise
        # The first gap holds the limit, even if nothing is accepted but the estimate.
        doubtful = (gaps > 1) & ((highest >= alpha) | (np.arange(len(gaps)) == 0))
        return np.asarray((places[last:-1] + way * (gaps // 2))[doubtful])

    def curve(self) -> Curve:
        places = np.array(sorted(self._pvalues))
        rough: NDArray[np.bool_] = np.isin(places, list(self._rough))[:, None]
        replicates = replicates_used(rough, self._table, self._settings)
        mu, pvalues = _mu_at(places, self._spacing), self.pvalues(places)[:, None]
        return Curve(mu, np.full(pvalues.shape, np.nan), pvalues, replicates)

    def _ask(self, places: Integers, replicates: int) -> Asking[None]:
        if len(places):
            mu = _mu_at(places, self._spacing)
            pvalues = yield from profile(mu, self._table, self._settings, replicates)
            self._pvalues.update(zip(places.tolist(), pvalues.tolist(), strict=True))


def _mu_at(places: Integers, spacing: float) -> Floats:
    """Give the μ of lattice points, such that opposite points sum to 1."""
    smaller = (1 / (1 + np.exp(spacing * np.abs(places)))).round(MU_DECIMALS)
    return np.asarray(np.where(places > 0, 1 - smaller, smaller).round(MU_DECIMALS))


@lru_cache(maxsize=4)
def _lattice(spacing: float, reach: int) -> Floats:
    return _mu_at(np.arange(-reach, reach + 1), spacing)


def _start(table: Table, estimate: float) -> tuple[float, float]:
    """Guess the log ratio and its standard error, which only guide the search."""
    events, n_treated, n_control, treated = np.array(table.trials).T
    variances = 1 / (treated + 0.5) + 1 / (events - treated + 0.5)
    error = min((1 / (variances + _USUAL_NU)).sum() ** -0.5, 1.0)
    if 0 < estimate < 1:
        return math.log(estimate / (1 - estimate)), error
    rates = (
        (treated.sum() + 0.5) / n_treated.sum(),
        ((events - treated).sum() + 0.5) / n_control.sum(),
    )
    return math.log(rates[0] / rates[1]), error
