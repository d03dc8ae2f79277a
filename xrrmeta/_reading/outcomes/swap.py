"""Exchanges the treated and the control arm, for the `swap_arms` setting."""

from dataclasses import replace

from xrrmeta._reading.outcomes.effects import RISK_DIFFERENCE
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._records import Analysis, Trial

_SWAPPED = " (arms swapped)"
_OTHER_SIDE = {"treated": "control", "control": "treated"}
# A stored ratio is checked to one part in a thousand, so its inverse must be good to half of that.
_RELATIVE_ERROR = 5e-4


def other_side(side: str) -> str:
    """Give "control" for "treated" and the reverse. Anything else stays as it is."""
    return _OTHER_SIDE.get(side, side)


def swapped(outcome: Outcome) -> Outcome:
    """Turn round an outcome's counts, its labels and the results that its file stores."""
    heading = _swapped_heading(outcome.heading)
    measure = heading.published.measure if heading.published else ""
    return replace(
        outcome,
        heading=heading,
        entries=list(map(swapped_entry, outcome.entries)),
        strata={name: list(map(swapped_entry, rows)) for name, rows in outcome.strata.items()},
        problems=[problem._replace(analysis=heading.analysis) for problem in outcome.problems],
        stated_totals=outcome.stated_totals[2:] + outcome.stated_totals[:2],
        subgroup_results={
            name: _inverse(result, measure) for name, result in outcome.subgroup_results.items()
        },
    )


def swapped_trial(trial: Trial) -> Trial:
    arms = (arm._replace(side=other_side(arm.side)) for arm in trial.arms)  # type: ignore[arg-type]
    return trial._replace(arms=tuple(arms))


def swapped_entry(entry: Entry) -> Entry:
    treated, control = entry.more_arms
    return entry._replace(counts=entry.counts[2:] + entry.counts[:2], more_arms=(control, treated))


def _swapped_heading(heading: Analysis) -> Analysis:
    treated, control = heading.control_label, heading.treated_label
    analysis, comparison = heading.analysis, heading.comparison
    if comparison == f"{control} vs {treated}":
        comparison = f"{treated} vs {control}"
        analysis = analysis.replace(heading.comparison, comparison, 1)
    elif comparison.endswith(_SWAPPED):
        comparison = comparison.removesuffix(_SWAPPED)
    elif comparison:  # Its authors' words run the other way, and cannot be rewritten.
        comparison += _SWAPPED
    published = heading.published
    return replace(
        heading,
        analysis=analysis,
        comparison=comparison,
        treated_label=treated,
        control_label=control,
        favours=heading.favours[::-1],
        published=published
        and published._replace(stored=_inverse(published.stored, published.measure)),
    )


def _inverse(result: tuple[float, ...], measure: str) -> tuple[float, ...]:
    """Give an estimate and its limits for the exchanged arms.

    A ratio that was rounded to few digits gives nothing: its inverse would seem to contradict the
    counts.
    """
    result = (*result[:1], *result[:0:-1])
    if measure == RISK_DIFFERENCE:
        return tuple(0 - value for value in result)
    decimals = next((n for n in range(2, 15) if all(round(x, n) == x for x in result)), 15)
    is_precise = all(value * _RELATIVE_ERROR > 0.5 * 10.0**-decimals for value in result)
    return tuple(1 / value for value in result) if is_precise else ()
