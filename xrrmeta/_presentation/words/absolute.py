"""What a result means in events per 1,000, worded as GRADE does."""

import math

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Ratios
from xrrmeta._presentation.words import lead
from xrrmeta._presentation.words.arms import arms_of
from xrrmeta._presentation.words.measures import per_thousand


def absolute_effect(finding: Finding) -> list[str]:
    """Give the risks that follow from the leading result, or say why none does."""
    risks, shown = lead.lead_risks(finding), lead.lead_of(finding)
    assert risks
    (treated, control), unit = arms_of(finding.analysis), _unit(finding)
    observed = per_thousand(risks.observed_treated)
    if not (differences := differences_of(finding)) or not risks.treated:
        if not risks.baseline:
            return [f"There were no events in {control}, and {observed} {unit} in {treated}."]
        return [
            f"Over all studies there were {observed} events {unit} in {treated}, and "
            f"{per_thousand(risks.observed_control)} in {control}.",
            "No absolute effect is derived from an estimate that weighs the studies alike.",
        ]
    capped = ", capped at all patients" if risks.capped else ""
    source = "assumed" if risks.stated else "observed"
    return [
        f"At the {per_thousand(risks.baseline)} events {unit} {source} in {control}, that "
        f"{shown.measure} means {per_thousand(risks.treated[0])} in {treated}: "
        f"{more_or_fewer(differences[0])} per 1,000 ({rounding.level(shown.level)} CI "
        f"{_range(differences)}{capped}).",
        *_number_needed(finding, differences),
    ]


def differences_of(finding: Finding) -> Ratios | None:
    """Give treated less control per 1,000 by the leading result, with its limits."""
    risks, shown = lead.lead_risks(finding), lead.lead_of(finding)
    if not (risks and risks.differences):
        return None
    estimate, low, high = risks.differences if shown.is_ratio else shown.numbers
    return 1000 * estimate, 1000 * low, 1000 * high


def difference_cell(differences: Ratios) -> str:
    """As in "2.4 more (0.11 more to 5.7 more)"."""
    return f"{more_or_fewer(differences[0])} ({_range(differences)})"


def more_or_fewer(difference: float) -> str:
    if difference == math.inf:
        return "any number more"
    # What is left of 0 after rounding in the sums.
    if abs(difference) < 1e-9:
        return "0 more"
    return f"{per_thousand(abs(difference))} {'more' if difference > 0 else 'fewer'}"


def without_events(finding: Finding) -> list[str]:
    """Say how high the risks could still be, where no study has an event."""
    if not (bounds := finding.upper_bounds):
        return []
    treated, control = arms_of(finding.analysis)
    quantity = "rate" if finding.analysis.person_time else "risk"
    level = rounding.level(finding.settings.confidence_level)
    return [
        f"That does not show that the arms are alike: the {quantity} could be up to "
        f"{per_thousand(bounds.treated)} {_unit(finding)} in {treated}, and up to "
        f"{per_thousand(bounds.control)} in {control} (upper limits of {level} CIs).",
        f"So {treated} could have from {more_or_fewer(-bounds.control)} to "
        f"{more_or_fewer(bounds.treated)} events per 1,000.",
    ]


def _range(differences: Ratios) -> str:
    low, high = map(more_or_fewer, differences[1:])
    # A range that ends at no difference keeps one direction.
    return f"{low} to {'0 fewer' if high == '0 more' and low != high else high}"


def _unit(finding: Finding) -> str:
    return "per 1,000 " + ("units of follow-up" if finding.analysis.person_time else "patients")


def _number_needed(finding: Finding, differences: Ratios) -> list[str]:
    """Give the number needed to treat, which has an interval only where a difference is shown."""
    conclusion = lead.lead_of(finding).conclusion
    if conclusion == "inconclusive" or not 0 < abs(differences[0]) < math.inf:
        return []
    estimate, *limits = (1000 / abs(it) if abs(it) > 1e-9 else math.inf for it in differences)
    low, high = sorted(limits)
    event = f"one {'more' if conclusion == 'higher' else 'fewer'} event"
    if finding.analysis.person_time:
        return [
            f"That is {event} for every {per_thousand(estimate)} units of follow-up "
            f"({per_thousand(low)} to {per_thousand(high)})."
        ]
    # Whether an event is a harm or a benefit is not ours to say.
    return [
        f"The number needed to treat for {event} is {_patients(estimate)} "
        f"({_patients(low)} to {_patients(high)})."
    ]


def _patients(number: float) -> str:
    """Round up, as a number needed to treat always is."""
    return "∞" if number == math.inf else f"{math.ceil(round(number, 9)):,}"
