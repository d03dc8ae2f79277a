"""The grid of (μ, ν), and what a search has learnt on it so far."""

import math
from collections.abc import Generator
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from xrrmeta._findings import Curve
from xrrmeta._methods.models import MODELS
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats, Integers, mu_grid
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.table import Table

_STOPS_A_UNIT = 20
_LARGEST_TAU = max(model.tau_limit for model in MODELS.values())


class Request(NamedTuple):
    mu: Floats
    # One row a μ. NaN is not asked for.
    nu: Floats
    replicates: int


Result = TypeVar("Result")
# Yields requests, and is sent their p-values.
Asking = Generator[Request, Floats, Result]


def rough_replicates(table: Table, settings: MethodSettings) -> int:
    """Count the first replicates, which tell a p far from α. It is 0 where that would not pay."""
    count = max(math.ceil(round(50 / settings.alpha, 6)), 500)
    return count if not table.enumerable and 4 * count <= settings.replicates else 0


def replicates_used(
    rough: NDArray[np.bool_], table: Table, settings: MethodSettings
) -> NDArray[np.int32]:
    full = 0 if table.enumerable else settings.replicates
    return np.where(rough, np.int32(rough_replicates(table, settings)), np.int32(full))


def bounded_variances(mu: Floats, table: Table, settings: MethodSettings) -> Floats:
    """Give the values of ν at each μ, with that of `max_tau` in place of those beyond it."""
    nu = distribution_of(settings).variances(mu, table, settings)
    if settings.max_tau is None:
        return nu
    return np.minimum(nu, distribution_of(settings).variance_at(mu, _bound(settings))[:, None])


def _bound(settings: MethodSettings) -> float:
    return min(settings.max_tau or 0.0, _LARGEST_TAU)


def _stops(mu: Floats, settings: MethodSettings) -> Floats:
    """Give, for each μ, the ν at each twentieth of τ under `max_tau`, and then at `max_tau`."""
    model = distribution_of(settings)
    bound = _bound(settings)
    taus = [*np.arange(1, math.ceil(round(bound * _STOPS_A_UNIT, 9))) / _STOPS_A_UNIT, bound]
    return np.column_stack([model.variance_at(mu, tau) for tau in taus])


@lru_cache(maxsize=4)
def _stops_on_grid(settings: MethodSettings) -> Floats:
    return _stops(mu_grid(settings.step), settings)


def _within_bound(request: Request, wanted: NDArray[np.bool_], stops: Floats) -> Asking[Floats]:
    """Ask for a request's wanted p-values. Each ν beyond a μ's bound stands for the bound.

    Monte Carlo noise must not break the intervals' nesting. So p at the bound is the largest at the
    stops since the last ν, and no higher than at the next ν: an unbounded test sees no peak there.
    """
    mu, nu, replicates = request
    bound = stops[:, -1:]
    beyond = nu > bound
    last = np.where(beyond, 0, nu).max(axis=1, keepdims=True)
    needed = (beyond & wanted).any(axis=1, keepdims=True) & (last < bound)
    following = np.where(beyond, nu, np.inf).min(axis=1, keepdims=True)
    between = np.where(needed & (stops > last), stops, np.nan)
    between = between[:, ~np.isnan(between).all(axis=0)]
    asked = [np.where(wanted & ~beyond, nu, np.nan), between, np.where(needed, following, np.nan)]
    found = yield Request(mu, np.hstack(asked), replicates)
    inside, between, following = np.split(found, [nu.shape[1], -1], axis=1)
    peak = np.minimum(np.nan_to_num(between).max(axis=1, keepdims=True, initial=0), following)
    on_grid = np.where(nu == bound, inside, 0).max(axis=1, keepdims=True)
    return np.where(beyond, np.where(last == bound, on_grid, peak), inside)


def bounded_request(mu: Floats, table: Table, settings: MethodSettings) -> Asking[Floats]:
    """Ask for p at these μ, for every ν that `max_tau` allows."""
    request = Request(
        mu, distribution_of(settings).variances(mu, table, settings), settings.replicates
    )
    if settings.max_tau is None:
        return (yield request)
    every = np.ones(request.nu.shape, np.bool_)
    return (yield from _within_bound(request, every, _stops(mu, settings)))


class Evaluations:
    def __init__(self, table: Table, settings: MethodSettings) -> None:
        self.mu = mu_grid(settings.step)
        self.last, self.middle = len(self.mu) - 1, len(self.mu) // 2
        self.rough_replicates = rough_replicates(table, settings)
        # NaN is not known. `rough` is where p is from the first replicates alone.
        self.p = np.full((len(self.mu), settings.nu_points), np.nan)
        self.rough = np.zeros(self.p.shape, np.bool_)
        self._visited = np.zeros(len(self.mu), np.bool_)
        self._table, self._settings = table, settings
        self._variances = distribution_of(settings).variances(self.mu, table, settings)

    def rows(self, at: Integers, column: int | None = None, rough: bool = False) -> Asking[None]:
        """Learn p at these μ, where it is not yet known as well as that."""
        rough = rough and self.rough_replicates > 0
        at = np.array(sorted(set(at.tolist())), np.int64)
        wanted = np.isnan(self.p.take(at, axis=0))
        if self.rough_replicates and not rough:
            wanted |= self.rough[at]
        if column is not None:
            wanted &= np.arange(wanted.shape[1]) == column % wanted.shape[1]
        if len(needed := wanted.any(axis=1).nonzero()[0]):
            yield from self.cells(at[needed], wanted[needed], rough)

    def in_full(self, at: Integers, wanted: NDArray[np.bool_]) -> Asking[None]:
        """Learn p with every replicate in the wanted cells of these rows, where it is not known."""
        wanted = wanted & (np.isnan(self.p[at]) | self.rough[at])
        if len(needed := wanted.any(axis=1).nonzero()[0]):
            yield from self.cells(at[needed], wanted[needed], False)

    def cells(self, at: Integers, wanted: NDArray[np.bool_], rough: bool) -> Asking[None]:
        settings = self._settings
        mu, replicates = self.mu[at], self.rough_replicates if rough else settings.replicates
        nu = self._variances.take(at, axis=0)
        if settings.max_tau is None:
            found = yield Request(mu, np.where(wanted, nu, np.nan), replicates)
        else:
            stops = _stops_on_grid(settings)[at]
            same = nu >= stops[:, -1:]
            wanted = wanted | same & (wanted & same).any(axis=1, keepdims=True)
            found = yield from _within_bound(Request(mu, nu, replicates), wanted, stops)
        rows, columns = wanted.nonzero()
        cells = at[rows] * wanted.shape[1] + columns
        self.p.put(cells, found[wanted])
        if self.rough_replicates:
            self.rough.put(cells, rough)
        self._visited[at] = True

    def forget(self, at: Integers) -> None:
        self.p[at], self._visited[at] = np.nan, False

    def known(self) -> Integers:
        return self._visited.nonzero()[0]

    def within(self, at: Integers) -> Integers:
        return at[(at >= 0) & (at <= self.last)]

    def nearest(self, mu: Floats) -> Integers:
        steps = np.rint((mu - 0.5) / (self.mu[1] - self.mu[0])).astype(np.int64)
        return np.asarray(np.minimum(np.maximum(self.middle + steps, 0), self.last))

    def curve(self) -> Curve:
        at = self.known()
        nu = bounded_variances(self.mu[at], self._table, self._settings)
        replicates = replicates_used(self.rough[at], self._table, self._settings)
        return Curve(self.mu[at], nu, self.p[at], replicates)
