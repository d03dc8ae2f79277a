"""An analysis's events and sizes, summed over its studies, and the risks that follow."""

import math

from xrrmeta._findings import Interval, Measure, Risks, Totals
from xrrmeta._records import Analysis


def totals(analysis: Analysis) -> Totals:
    return Totals(*map(sum, zip(*analysis.table, strict=True)))


def event_share(total: Totals, person_time: bool) -> float:
    """The share of all patients who had the event. Person-time has none, and gives 0."""
    if person_time or not total.n_treated:
        return 0.0
    return (total.events_treated + total.events_control) / (total.n_treated + total.n_control)


def risks(
    total: Totals, interval: Interval, measure: Measure, person_time: bool, stated: float | None
) -> Risks:
    observed = 1000 * total.events_treated / total.n_treated
    baseline = 1000 * total.events_control / total.n_control if stated is None else 1000 * stated
    if not baseline:
        return Risks(baseline, False, observed, None)
    if measure == "odds_ratio":
        rates = [_risk_at_odds_ratio(baseline, ratio) for ratio in interval.ratios]
    else:
        rates = [baseline * ratio for ratio in interval.ratios]
    most = math.inf if person_time else 1000
    estimate, low, high = (min(rate, most) for rate in rates)
    return Risks(baseline, stated is not None, observed, (estimate, low, high), max(rates) > most)


def _risk_at_odds_ratio(baseline: float, ratio: float) -> float:
    if ratio in (0, math.inf):
        return min(ratio, 1000)
    return 1000 * baseline * ratio / (1000 - baseline + baseline * ratio)
