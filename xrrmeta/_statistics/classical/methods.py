"""Pools tables by the classical methods, each a choice of study estimates and of weights."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xrrmeta._common.declarations import load
from xrrmeta._methods.comparators import (
    COMPARATORS,
    ODDS_RATIO,
    PAPERS_METHODS,
    RISK_DIFFERENCE,
    ClassicalMethod,
)
from xrrmeta._statistics.classical import mantel_haenszel, reml
from xrrmeta._statistics.classical.effects import Cells, Effects, Floats, Mask, Rates
from xrrmeta._statistics.classical.inverse_variance import dersimonian_laird
from xrrmeta._statistics.classical.pooled import Fit, Pooled, infer
from xrrmeta._statistics.classical.revman import ByRevMan


def compare(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    *,
    confidence_level: float,
    person_time: bool = False,
    names: Sequence[str] = PAPERS_METHODS,
) -> dict[str, Pooled]:
    """Pool valid counts of shape (..., K) along the last axis, by each method that applies.

    A simulated count above its arm's patients is capped there.
    """
    given = (events_treated, n_treated, events_control, n_control)
    counts = np.array(np.broadcast_arrays(*given), dtype=float)
    if not person_time:
        counts[::2] = np.minimum(counts[::2], counts[1::2])
    tables = Tables(counts, person_time)
    return {
        name: tables.pooled(COMPARATORS[name], confidence_level)
        for name in names
        if COMPARATORS[name].with_time or not person_time
    }


class Tables:
    """Counts of shape (4, ..., K). What several methods need is computed once."""

    def __init__(self, counts: Floats, person_time: bool) -> None:
        self.counts, self.person_time = counts, person_time
        a, n1, c, n2 = counts
        self.cells, self.rates = Cells(a, n1 - a, c, n2 - c), Rates(a, n1, c, n2)
        self._by_revman: dict[str, ByRevMan] = {}
        self._profiles: dict[tuple[str, float], tuple[Floats, Floats]] = {}

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def pooled(self, method: ClassicalMethod, confidence_level: float) -> Pooled:
        """Pool every table by one method."""
        method = method.for_time() if self.person_time else method
        pooled: Pooled = load(method.code)(self, method, confidence_level)
        return pooled

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def fit(self, method: ClassicalMethod) -> Fit:
        """Fit one of RevMan's methods."""
        if self.person_time:
            fitted = self._rate_reml
        else:
            if method.measure not in self._by_revman:
                self._by_revman[method.measure] = ByRevMan(self.cells, method.measure)
            fitted = self._by_revman[method.measure].fit(method.weighting, method.estimator)
        return (
            reml.hartung_knapp(fitted, method.adjustment == "mHK") if method.adjustment else fitted
        )

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def infer(self, method: ClassicalMethod, fitted: Fit, confidence_level: float) -> Pooled:
        """Turn a fit into intervals and p-values."""
        profile = None
        if method.estimator == "REML" and fitted.effects:
            if (key := (method.measure, confidence_level)) not in self._profiles:
                self._profiles[key] = reml.q_profile(fitted.effects, confidence_level)
            profile = self._profiles[key]
        ratio = method.measure != RISK_DIFFERENCE
        return infer(fitted, confidence_level, self._obstacles(method.measure), ratio, profile)

    def _obstacles(self, measure: str) -> dict[str, Mask]:
        if measure == RISK_DIFFERENCE:
            return {}
        # Continuity corrections alone would give a number here, and it would mean nothing.
        obstacles: dict[str, Any] = {"No study has an event.": ~self.rates.informative.any(-1)}
        if measure == ODDS_RATIO:
            uniform = "In each study either every patient had the event or none did."
            obstacles[uniform] = ~self.cells.informative.any(-1)
        return obstacles

    @cached_property
    def effects(self) -> Effects:
        """Every study's log ratio, with 0.5 added for empty cells."""
        if self.person_time:
            return self.rates.corrected_log_rate_ratios()
        return self.cells.corrected().log_odds_ratios()

    @cached_property
    def _rate_reml(self) -> Fit:
        return reml.fit(self.effects.only(self.rates.informative))


def as_revman(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Pool by one of RevMan's methods, with its rules for empty cells."""
    return tables.infer(method, tables.fit(method), level)


def uncorrected_mantel_haenszel(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Pool by Mantel and Haenszel's method, adding nothing to empty cells."""
    cells, rates, effects = tables.cells, tables.rates, tables.effects
    if tables.person_time:
        fit = mantel_haenszel.rate_ratio(rates, effects.only(rates.informative))
    else:
        fit = mantel_haenszel.odds_ratio(cells, effects.only(cells.informative))
    return tables.infer(method, fit, level)


def corrected_mantel_haenszel(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Pool as the paper does, which keeps the studies without events that RevMan leaves out."""
    fit = mantel_haenszel.odds_ratio(tables.cells.corrected(), tables.effects)
    return tables.infer(method, fit, level)


def corrected_dersimonian_laird(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Pool with random effects as the paper does, adding 0.5 where a study has an empty cell."""
    return tables.infer(method, dersimonian_laird(tables.effects), level)
