"""Each study's estimate and interval, on the scale and by the rules of a classical method."""

from statistics import NormalDist

import numpy as np

from xrrmeta._findings import Comparator, Ratios
from xrrmeta._methods.comparators import RISK_DIFFERENCE
from xrrmeta._records import Analysis
from xrrmeta._statistics.classical.methods import Tables
from xrrmeta._statistics.classical.revman import ByRevMan


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def study_effects(analysis: Analysis, method: Comparator, level: float) -> list[Ratios | None]:
    """Give each study's estimate and limits as RevMan does, or None where it has none."""
    tables = Tables(np.array(analysis.table, float).T, analysis.person_time)
    if analysis.person_time:
        centre, weight = tables.effects.only(tables.rates.informative)
    elif method.weighting == "Peto":
        centre, weight = tables.cells.peto_log_odds_ratios()
    else:
        centre, weight = ByRevMan(tables.cells, method.measure).effects
    margin = NormalDist().inv_cdf((1 + level) / 2) / np.sqrt(weight)
    numbers = np.array([centre, centre - margin, centre + margin])
    rows = (numbers if method.measure == RISK_DIFFERENCE else np.exp(numbers)).T.tolist()
    return [tuple(row) if used else None for row, used in zip(rows, weight > 0, strict=True)]
