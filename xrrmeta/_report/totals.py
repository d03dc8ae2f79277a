"""An analysis's events and sizes, summed over its studies."""

from typing import NamedTuple

from xrrmeta._records import Analysis

# Above this share of patients with an event, the Poisson model is conservative.
COMMON_EVENTS = 0.1


class Totals(NamedTuple):
    events_treated: int
    n_treated: float
    events_control: int
    n_control: float


def totals(analysis: Analysis) -> Totals:
    if not analysis.studies:
        return Totals(0, 0, 0, 0)
    return Totals(*map(sum, zip(*analysis.table, strict=True)))


def event_share(analysis: Analysis) -> float | None:
    """The share of all patients who had the event. Person-time has no such share."""
    if analysis.person_time or not analysis.studies:
        return None
    total = totals(analysis)
    return (total.events_treated + total.events_control) / (total.n_treated + total.n_control)


def is_rare(analysis: Analysis) -> bool:
    return (event_share(analysis) or 0) <= COMMON_EVENTS
