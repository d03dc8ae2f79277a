"""RevMan's rules: which studies count, how empty cells are corrected, and how they are pooled."""

from functools import cached_property

import numpy as np

from xrrmeta._methods.comparators import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from xrrmeta._statistics.classical import mantel_haenszel, reml
from xrrmeta._statistics.classical.effects import Cells, Effects
from xrrmeta._statistics.classical.inverse_variance import dersimonian_laird, fixed_effect
from xrrmeta._statistics.classical.pooled import Fit


class ByRevMan:
    """The fits of one measure."""

    def __init__(self, cells: Cells, measure: str) -> None:
        self._cells, self._corrected, self._measure = cells, cells.corrected(), measure
        self._kept = cells.informative if measure == ODDS_RATIO else cells.a + cells.c > 0

    def fit(self, method: str, estimator: str = "") -> Fit:
        """Pool by MH, IV or Peto. `estimator` is that of τ², and empty for a fixed effect."""
        if method == "Peto":
            peto = self._cells.peto_log_odds_ratios()
            return dersimonian_laird(peto) if estimator else fixed_effect(peto)
        if estimator == "REML":
            return self._reml
        fixed = self._mantel_haenszel if method == "MH" else fixed_effect(self.effects)
        # Q is taken around the method's own fixed-effect estimate.
        return dersimonian_laird(self.effects, fixed) if estimator else fixed

    @cached_property
    def effects(self) -> Effects:
        if self._measure == ODDS_RATIO:
            return self._corrected.log_odds_ratios().only(self._kept)
        (a, b, c, d), raw = self._corrected, self._cells
        if self._measure == RISK_RATIO:
            variance = b / (a * (a + b)) + d / (c * (c + d))
            return Effects(np.log(a * (c + d) / (c * (a + b))), 1 / variance).only(self._kept)
        variance = a * b / (a + b) ** 3 + c * d / (c + d) ** 3
        return Effects(raw.a / (raw.a + raw.b) - raw.c / (raw.c + raw.d), 1 / variance)

    @cached_property
    def _reml(self) -> Fit:
        return reml.fit(self.effects)

    @cached_property
    def _mantel_haenszel(self) -> Fit:
        if self._measure == RISK_DIFFERENCE:
            return mantel_haenszel.risk_difference(self._cells, self._corrected, self.effects)
        pool = (
            mantel_haenszel.odds_ratio
            if self._measure == ODDS_RATIO
            else mantel_haenszel.risk_ratio
        )
        return pool(self._corrected, self.effects, self._kept)
