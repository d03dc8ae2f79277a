"""An analysis's events and sizes, summed over its studies, and the risks that follow."""

import math

from xrrmeta._findings import Ratios, Risks, Totals, UpperBounds
from xrrmeta._methods.comparators import ODDS_RATIO, RISK_DIFFERENCE
from xrrmeta._records import Analysis


def totals(analysis: Analysis) -> Totals:
    """Sum each arm's events and size over the studies."""
    return Totals(*map(sum, zip(*analysis.table, strict=True)))


def event_proportion(total: Totals, person_time: bool) -> float:
    """Give the proportion of all patients who had the event, or 0 for person-time."""
    if person_time or not total.n_treated:
        return 0.0
    return (total.events_treated + total.events_control) / (total.n_treated + total.n_control)


def risks(
    total: Totals, effect: Ratios, measure: str, person_time: bool, stated: float | None
) -> Risks:
    """Apply an effect and its limits to the baseline risk: the `stated` one, or the controls'."""
    observed = (
        1000 * total.events_treated / total.n_treated,
        1000 * total.events_control / total.n_control,
    )
    baseline = observed[1] if stated is None else 1000 * stated
    if measure == RISK_DIFFERENCE:
        rates = [baseline + 1000 * difference for difference in effect]
    elif not baseline:
        return Risks(baseline, False, *observed, None)
    elif measure == ODDS_RATIO:
        rates = [_risk_at_odds_ratio(baseline, ratio) for ratio in effect]
    else:
        rates = [baseline * ratio for ratio in effect]
    most = math.inf if person_time else 1000
    estimate, low, high = (min(max(rate, 0), most) for rate in rates)
    capped = max(rates) > most and measure != RISK_DIFFERENCE
    return Risks(baseline, stated is not None, *observed, (estimate, low, high), capped)


def upper_bounds(total: Totals, person_time: bool, alpha: float) -> UpperBounds | None:
    """Bound each arm's events per 1,000, if there are none. The studies' risks may differ."""
    if total.events_treated or total.events_control or not (total.n_treated and total.n_control):
        return None
    rates = (-math.log(alpha / 2) / size for size in (total.n_treated, total.n_control))
    return UpperBounds(*(1000 * (rate if person_time else -math.expm1(-rate)) for rate in rates))


def _risk_at_odds_ratio(baseline: float, ratio: float) -> float:
    if ratio in (0, math.inf):
        return min(ratio, 1000)
    return 1000 * baseline * ratio / (1000 - baseline + baseline * ratio)
