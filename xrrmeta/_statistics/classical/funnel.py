"""The funnel plot's points, and Harbord's test, which suits sparse counts."""

import numpy as np

from xrrmeta._findings.classical import Funnel
from xrrmeta._records import Analysis
from xrrmeta._statistics.classical.effects import Cells, Rates

FEWEST_STUDIES = 10


def funnel(analysis: Analysis) -> Funnel | None:
    """Give the funnel plot's points and Harbord's test, or None if the studies are too few."""
    studies = [
        study
        for study in analysis.studies
        if (events := study.events_treated + study.events_control)
        and (analysis.person_time or events < study.n_treated + study.n_control)
    ]
    if len(studies) < FEWEST_STUDIES:
        return None
    from scipy.special import stdtr

    a, n1, c, n2 = np.array([study[1:5] for study in studies], float).T
    score = a - (a + c) * n1 / (n1 + n2)
    if analysis.person_time:
        effects = Rates(a, n1, c, n2).corrected_log_rate_ratios()
        variance = (a + c) * n1 * n2 / (n1 + n2) ** 2
    else:
        cells = Cells(a, n1 - a, c, n2 - c)
        effects, variance = cells.corrected().log_odds_ratios(), cells.peto_log_odds_ratios().weight
    # The intercept of the regression of score/√V on √V.
    x, y, count = np.sqrt(variance), score / np.sqrt(variance), len(studies)
    spread, pvalue = ((x - x.mean()) ** 2).sum(), np.nan
    if spread > 1e-12:
        slope = ((x - x.mean()) * y).sum() / spread
        intercept = y.mean() - slope * x.mean()
        error = np.sqrt(
            ((y - intercept - slope * x) ** 2).sum()
            / (count - 2)
            * (1 / count + x.mean() ** 2 / spread)
        )
        pvalue = 2 * stdtr(count - 2, -abs(intercept) / error) if error > 1e-12 else np.nan
    points = zip(
        (study.label for study in studies),
        effects.log_ratio.tolist(),
        (effects.weight**-0.5).tolist(),
        strict=True,
    )
    centre = float(np.average(effects.log_ratio, weights=effects.weight))
    return Funnel(
        tuple(points),
        "rate ratio" if analysis.person_time else "odds ratio",
        centre,
        "Harbord",
        float(f"{pvalue:.8g}"),  # Its last digits differ between systems.
    )
