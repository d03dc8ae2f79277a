"""Each study's own rate ratio, with its exact conditional interval."""

import numpy as np

from xrrmeta._records import Analysis
from xrrmeta._statistics.classical.pooled import Floats


def study_ratios(analysis: Analysis, alpha: float) -> list[tuple[float, float, float] | None]:
    """(estimate, low, high) for each study, or None for one without events.

    Given a study's events, those of the treated arm are binomial. The Clopper-Pearson limits of
    their odds, divided by the ratio of the arms' sizes, are limits of the rate ratio.
    """
    from scipy.special import betaincinv

    treated, n_treated, control, n_control = np.array(analysis.table, dtype=float).T

    def lowest_odds(events: Floats, others: Floats) -> Floats:
        share = np.where(events > 0, betaincinv(np.maximum(events, 1), others + 1, alpha / 2), 0)
        return np.asarray(share / (1 - share))

    with np.errstate(divide="ignore", invalid="ignore"):
        odds = [treated / control, lowest_odds(treated, control), 1 / lowest_odds(control, treated)]
    ratios = (np.array(odds) * (n_control / n_treated)).T.tolist()
    return [
        tuple(row) if events else None
        for row, events in zip(ratios, treated + control, strict=True)
    ]
