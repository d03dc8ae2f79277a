"""Each comparator, as a choice of study estimates and of pooling."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xrrmeta._settings.comparators import PAPERS_METHODS
from xrrmeta._statistics.classical import mantel_haenszel, reml
from xrrmeta._statistics.classical.effects import Cells, Effects, Rates
from xrrmeta._statistics.classical.inverse_variance import dersimonian_laird
from xrrmeta._statistics.classical.pooled import Fit, Floats, Mask, Pooled, infer
from xrrmeta._statistics.classical.revman import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO, ByRevMan

METHODS = PAPERS_METHODS
RATE_RATIO = "rate ratio"
FOR_PERSON_TIME = ("MH", "DL", "REML", "REML-HK", "REML-mHK", "GLMM", "Exact-CE")


class Method(NamedTuple):
    measure: str
    # MH, IV or Peto, where it follows RevMan's rules.
    weighting: str
    # Of τ². Empty for a fixed effect.
    estimator: str = ""
    # HK, mHK or nothing.
    adjustment: str = ""
    # Where it is none of RevMan's.
    own_description: str = ""

    @property
    def description(self) -> str:
        if self.own_description:
            return self.own_description
        way = {
            "MH": "the Mantel-Haenszel method",
            "IV": "inverse variance",
            "Peto": "Peto's method",
        }
        effects = {
            "": "a fixed effect",
            "DL": "DerSimonian-Laird random effects",
            "REML": "REML random effects",
        }
        adjusted = {
            "": "",
            "HK": " and the Hartung-Knapp interval",
            "mHK": " and the modified Hartung-Knapp interval",
        }
        return f"{way[self.weighting]} with {effects[self.estimator]}{adjusted[self.adjustment]}"


CATALOGUE = {
    "MH": Method(
        ODDS_RATIO, "", own_description="the Mantel-Haenszel method with no continuity correction"
    ),
    "MH-CC": Method(
        ODDS_RATIO, "", own_description="the Mantel-Haenszel method with 0.5 added for empty cells"
    ),
    "Peto-F": Method(ODDS_RATIO, "Peto"),
    "Peto-R": Method(ODDS_RATIO, "Peto", "DL"),
    "DL": Method(
        ODDS_RATIO,
        "",
        "DL",
        own_description="DerSimonian-Laird random effects with 0.5 added for empty cells",
    ),
    "GLMM": Method(ODDS_RATIO, "", "ML", own_description="the hypergeometric-normal mixed model"),
    "Exact-CE": Method(
        ODDS_RATIO, "", own_description="the exact conditional method for a common effect"
    ),
    "MH-OR": Method(ODDS_RATIO, "MH"),
    "IV-OR": Method(ODDS_RATIO, "IV"),
    **{
        f"REML{adjustment}{suffix}": Method(measure, "IV", "REML", adjustment[1:])
        for suffix, measure in (("", ODDS_RATIO), ("-RR", RISK_RATIO))
        for adjustment in ("", "-HK", "-mHK")
    },
    **{
        f"{name}-{suffix}": Method(measure, *way)
        for suffix, measure in (("RR", RISK_RATIO), ("RD", RISK_DIFFERENCE))
        for name, way in (("MH", ["MH"]), ("IV", ["IV"]), ("DL", ["IV", "DL"]))
    },
}


def method_named(name: str, person_time: bool) -> Method:
    method = CATALOGUE[name]
    if person_time and name in FOR_PERSON_TIME:
        described = method.own_description.replace("hypergeometric", "binomial")
        return method._replace(measure=RATE_RATIO, own_description=described)
    return method


def compare(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    *,
    confidence_level: float,
    person_time: bool = False,
    names: Sequence[str] = METHODS,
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
        name: tables.pooled(name, confidence_level)
        for name in names
        if name in FOR_PERSON_TIME or not person_time
    }


class Tables:
    """Counts of shape (4, ..., K). What several methods share is computed once."""

    def __init__(self, counts: Floats, person_time: bool) -> None:
        self._counts, self._person_time = counts, person_time
        a, n1, c, n2 = counts
        self._cells, self._rates = Cells(a, n1 - a, c, n2 - c), Rates(a, n1, c, n2)
        self._by_revman: dict[str, ByRevMan] = {}
        self._profiles: dict[tuple[str, float], tuple[Floats, Floats]] = {}

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def pooled(self, name: str, confidence_level: float) -> Pooled:
        method = method_named(name, self._person_time)
        if name == "Exact-CE":
            from xrrmeta._statistics.classical.conditional import exact_common_effect

            like = self.pooled("MH", confidence_level)
            return exact_common_effect(self._counts, self._person_time, confidence_level, like)
        return self.infer(
            method, self.fit(method) if method.weighting else self._own(name), confidence_level
        )

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def fit(self, method: Method) -> Fit:
        if self._person_time:
            fitted = self._rate_reml
        else:
            if method.measure not in self._by_revman:
                self._by_revman[method.measure] = ByRevMan(self._cells, method.measure)
            fitted = self._by_revman[method.measure].fit(method.weighting, method.estimator)
        return (
            reml.hartung_knapp(fitted, method.adjustment == "mHK") if method.adjustment else fitted
        )

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def infer(self, method: Method, fitted: Fit, confidence_level: float) -> Pooled:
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
        obstacles: dict[str, Any] = {"No study has an event.": ~self._rates.informative.any(-1)}
        if measure == ODDS_RATIO:
            uniform = "In each study either every patient had the event or none did."
            obstacles[uniform] = ~self._cells.informative.any(-1)
        return obstacles

    def _own(self, name: str) -> Fit:
        """The paper's methods keep the studies without events, which RevMan's leave out."""
        cells, rates, effects = self._cells, self._rates, self._effects
        if name == "GLMM":
            from xrrmeta._statistics.classical.conditional import glmm

            return glmm(self._counts, self._person_time)
        if name == "DL":
            return dersimonian_laird(effects)
        if name == "MH-CC":
            return mantel_haenszel.odds_ratio(cells.corrected(), effects)
        if self._person_time:
            return mantel_haenszel.rate_ratio(rates, effects.only(rates.informative))
        return mantel_haenszel.odds_ratio(cells, effects.only(cells.informative))

    @cached_property
    def _effects(self) -> Effects:
        if self._person_time:
            return self._rates.corrected_log_rate_ratios()
        return self._cells.corrected().log_odds_ratios()

    @cached_property
    def _rate_reml(self) -> Fit:
        return reml.fit(self._effects.only(self._rates.informative))
