"""The paper's five comparators, each as a choice of study estimates and of pooling."""

import numpy as np
from numpy.typing import ArrayLike

from xrrmeta._statistics.classical import mantel_haenszel
from xrrmeta._statistics.classical.effects import Cells, Rates
from xrrmeta._statistics.classical.inverse_variance import dersimonian_laird, fixed_effect
from xrrmeta._statistics.classical.pooled import Fit, Pooled, infer

METHODS = ("MH", "MH-CC", "Peto-F", "Peto-R", "DL")
RANDOM_EFFECTS = frozenset({"Peto-R", "DL"})


def compare(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    *,
    confidence_level: float,
    person_time: bool = False,
) -> dict[str, Pooled]:
    """Pool valid counts of shape (..., K) along the last axis.

    Gives the odds ratio by each of METHODS or, with `person_time`, the rate ratio by "MH" and
    "DL" alone. A simulated count above its arm's patients is capped there.
    """
    counts = (events_treated, n_treated, events_control, n_control)
    a, n1, c, n2 = np.broadcast_arrays(*(np.asarray(count, dtype=float) for count in counts))
    # Continuity corrections alone would give a number here, and it would mean nothing.
    obstacles = {"No study has an event.": (a + c).sum(-1) == 0}
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if person_time:
            fits = _rate_ratios(Rates(a, n1, c, n2))
        else:
            a, c = np.minimum(a, n1), np.minimum(c, n2)
            cells = Cells(a, n1 - a, c, n2 - c)
            fits = _odds_ratios(cells)
            uniform = "In each study either every patient had the event or none did."
            obstacles[uniform] = ~cells.informative.any(-1)
        return {name: infer(fit, confidence_level, obstacles) for name, fit in fits.items()}


def _odds_ratios(cells: Cells) -> dict[str, Fit]:
    corrected = cells.corrected()
    effects = corrected.log_odds_ratios()
    peto = cells.peto_log_odds_ratios()
    return {
        "MH": mantel_haenszel.odds_ratio(cells, effects.only(cells.informative)),
        "MH-CC": mantel_haenszel.odds_ratio(corrected, effects),
        "Peto-F": fixed_effect(peto),
        "Peto-R": dersimonian_laird(peto),
        "DL": dersimonian_laird(effects),
    }


def _rate_ratios(rates: Rates) -> dict[str, Fit]:
    effects = rates.corrected_log_rate_ratios()
    return {
        "MH": mantel_haenszel.rate_ratio(rates, effects.only(rates.informative)),
        "DL": dersimonian_laird(effects),
    }
