"""The distribution of each study's outcome given its events, which is all that a model is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.costs import Rows, move_to
from xrrmeta._statistics.exact.machinery.draws import Draws
from xrrmeta._statistics.exact.machinery.enumeration import Sets, fill_probabilities, room_to_sum
from xrrmeta._statistics.exact.machinery.memory import TILE, aligned
from xrrmeta._statistics.exact.machinery.sweep import Sweep, start_sweep

# The pmfs of one batch of points stay in the processor's cache.
_MASSES_A_BATCH = 2**15


class Points(NamedTuple):
    """Where the distribution is wanted, and which of several hypotheses is tested at each."""

    mu: Floats
    nu: Floats
    which: Integers


class Outcomes(ABC):
    """The possible outcomes of each study, with their probabilities at any (μ, ν).

    Study k's outcomes have the rows from `offsets[k]`, and `observed` is the data's row in each.
    Where large counts are pooled, `bins` gives the row of each possible count.
    """

    def __init__(self, offsets: Integers, observed: Integers, bins: Integers | None = None) -> None:
        self.offsets, self.observed = offsets, observed
        self.bins = np.arange(offsets[-1]) if bins is None else bins
        self.studies, self.rows = len(observed), int(offsets[-1])

    @abstractmethod
    def fill(self, mu: Floats, nu: Floats, out: Floats) -> None:
        """Fill in the probabilities at whole tiles of points, by tile, row and lane."""

    def batches(self, mu: Floats, nu: Floats) -> Iterator[tuple[slice, Floats]]:
        """Give slices of the points with their probabilities. Each batch overwrites the last."""
        padded = np.empty((2, -(-len(mu) // TILE) * TILE))
        padded[0], padded[1] = mu[-1], nu[-1]
        padded[:, : len(mu)] = mu, nu
        size = TILE * len(self._masses)
        for start in range(0, len(mu), size):
            part = padded[:, start : start + size]
            masses = self._masses[: part.shape[1] // TILE]
            self.fill(part[0], part[1], masses)
            yield slice(start, start + size), masses

    def probabilities(self, sets: Sets, points: Points) -> Floats:
        """Find the probability of each point's set of outcomes."""
        out = np.empty(len(points.mu))
        for part, masses in self.batches(points.mu, points.nu):
            fill_probabilities(
                self.offsets, masses, sets, points.which[part], *self._room, out[part]
            )
        return out

    @cached_property
    def count(self) -> int:
        """The number of possible data sets."""
        return math.prod(np.diff(self.offsets).tolist())

    @cached_property
    def every(self) -> Rows:
        """The rows of each possible data set, the last study varying fastest."""
        counts = np.indices(tuple(np.diff(self.offsets)), np.uint32).reshape(self.studies, -1)
        return np.ascontiguousarray(counts.T + self.offsets[:-1].astype(np.uint32))

    def start(self, draws: Draws) -> tuple[Sweep, Rows]:
        drawn = np.empty((draws.size, self.studies), np.uint32)
        drawn[:] = self.offsets[:-1]
        return start_sweep(self.offsets, draws), drawn

    def simulate(
        self, mu: Floats, nu: Floats, blocks: Iterable[Draws]
    ) -> Iterator[tuple[int, Rows]]:
        """Give each point's number and its data sets, for one block after another."""
        for draws in blocks:
            sweep, drawn = self.start(draws)
            for part, masses in self.batches(mu, nu):
                for at, point in enumerate(range(len(mu))[part]):
                    move_to(sweep, masses[at // TILE], at % TILE, drawn)
                    yield point, drawn

    @cached_property
    def _masses(self) -> Floats:
        return aligned((1 + _MASSES_A_BATCH // (TILE * self.rows), self.rows, TILE), np.float64)

    @cached_property
    def _room(self) -> tuple[Floats, Floats]:
        return room_to_sum(self.offsets)
