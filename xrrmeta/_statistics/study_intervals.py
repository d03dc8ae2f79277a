"""Each study's ratio, with its exact conditional interval."""

import numpy as np

from xrrmeta._findings import Measure, Ratios
from xrrmeta._records import Analysis
from xrrmeta._statistics.classical.effects import Floats
from xrrmeta._statistics.exact.table import StudyCounts, Table


def study_ratios(analysis: Analysis, measure: Measure, alpha: float) -> list[Ratios | None]:
    """Give each study's ratio and exact limits, or None where it says nothing about the ratio."""
    return (
        _odds_ratios(analysis, alpha) if measure == "odds_ratio" else _rate_ratios(analysis, alpha)
    )


def _odds_ratios(analysis: Analysis, alpha: float) -> list[Ratios | None]:
    from xrrmeta._statistics.exact.normal.conditional import conditional_odds_ratios

    table = Table.from_counts(analysis.table, odds=True)
    found = dict(zip(table.trials, conditional_odds_ratios(table, alpha), strict=True))
    return [found.get(StudyCounts(a + c, n1, n2, a)) for a, n1, c, n2 in analysis.table]


def _rate_ratios(analysis: Analysis, alpha: float) -> list[Ratios | None]:
    """Give each study's rate ratio, with the limits of Clopper and Pearson.

    Given a study's events, those of the treated arm are binomial. The Clopper-Pearson limits of
    their odds, divided by the ratio of the arms' sizes, are limits of the rate ratio.
    """
    from scipy.special import betaincinv

    treated, n_treated, control, n_control = np.array(analysis.table, dtype=float).T

    def lowest_odds(events: Floats, others: Floats) -> Floats:
        chance = np.where(events > 0, betaincinv(np.maximum(events, 1), others + 1, alpha / 2), 0)
        return np.asarray(chance / (1 - chance))

    with np.errstate(divide="ignore", invalid="ignore"):
        odds = [treated / control, lowest_odds(treated, control), 1 / lowest_odds(control, treated)]
    ratios = (np.array(odds) * (n_control / n_treated)).T.tolist()
    return [
        tuple(row) if events else None
        for row, events in zip(ratios, treated + control, strict=True)
    ]
