"""A result in plain sentences. They say higher or lower, never better or worse."""

import math
import unicodedata
from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, Interval, Risks, ratio_of
from xrrmeta._presentation.tables.rows import status_message
from xrrmeta._records import Analysis

STATISTIC_NAMES = {"wald": "Wald", "likelihood_ratio": "likelihood ratio"}

_FINDS = {
    "higher": "a higher rate",
    "lower": "a lower rate",
    "inconclusive": "an interval that includes 1",
}


def title(analysis: Analysis) -> str:
    return inert(" – ".join(filter(None, [analysis.name or analysis.review, analysis.subgroup])))


def source(analysis: Analysis) -> str:
    place = f"{analysis.review}, analysis {analysis.analysis}"
    return inert(f"{place}: {analysis.comparison}" if analysis.comparison else place)


def arm_names(analysis: Analysis) -> tuple[str, str]:
    return inert(analysis.treated_label or "Treated"), inert(analysis.control_label or "Control")


def sentences(finding: Finding) -> list[str]:
    if not (finding.interval and finding.risks):
        return [inert(status_message(finding))]
    return [
        _relative(finding, finding.interval),
        _absolute(finding.analysis, finding.risks),
        _agreement(finding),
    ]


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _quoted(name: str) -> str:
    text = inert(name)
    # Unless it is isolated, a right-to-left name drags the numbers beside it out of order.
    if not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text):
        text = f"\u2068{text}\u2069"
    return f"“{text}”"


def _arms(analysis: Analysis) -> tuple[str, str]:
    treated, control = analysis.treated_label, analysis.control_label
    return (
        f"the {_quoted(treated) if treated else 'treated'} arm",
        f"the {_quoted(control) if control else 'control'} arm",
    )


def _relative(finding: Finding, interval: Interval) -> str:
    analysis, settings = finding.analysis, finding.settings
    treated, control = _arms(analysis)
    outcome = f" for {_quoted(analysis.name)}" if analysis.name else ""
    estimate = rounding.ratio(ratio_of(interval.estimate)).replace("∞", "infinite")
    low, high = ratio_of(interval.ci_low), ratio_of(interval.ci_high)
    conclusion = interval.conclusion
    if conclusion == "inconclusive":
        verdict = "the interval includes 1, so the data allow a lower, equal or higher rate"
    else:
        verdict = f"the rate is {conclusion} in {treated}"
        if 1 in (low, high):
            verdict += ", as the limit of 1 is itself rejected"
    return (
        f"The rate ratio{outcome}, {treated} against {control}, is {estimate} (exact "
        f"{rounding.level(settings.confidence_level)} interval {rounding.limits(low, high)}, "
        f"{rounding.p_statement(interval.pvalue, settings.alpha)}): {verdict}."
    )


def _absolute(analysis: Analysis, risks: Risks) -> str:
    treated, control = _arms(analysis)
    unit = "per 1,000 " + ("units of follow-up" if analysis.person_time else "patients")
    if not risks.treated:
        observed = _rate(risks.observed_treated)
        return f"There were no events in {control}, and {observed} {unit} in {treated}."
    estimate, low, high = map(_rate, risks.treated)
    capped = ", capped at all patients" if risks.capped else ""
    source = "assumed" if risks.stated else "observed"
    return (
        f"At the {_rate(risks.baseline)} events {unit} {source} in {control}, "
        f"that is {estimate} ({low} to {high}{capped}) in {treated}."
    )


def _rate(value: float) -> str:
    if 10 <= value < math.inf:
        return f"{value:,.0f}"
    return f"{value:.1f}" if 0.95 <= value < 10 else rounding.ratio(value)


def _agreement(finding: Finding) -> str:
    computed = [c for c in finding.comparators if c.conclusion]
    if not computed:
        return "No classical method can be computed."
    dissenters = finding.dissenters
    if not dissenters:
        which = "" if len(computed) == len(finding.comparators) else " that can be computed"
        return f"Every classical method{which} reaches the same conclusion."
    clauses = []
    for conclusion, phrase in _FINDS.items():
        if names := [c.method for c in dissenters if c.conclusion == conclusion]:
            clauses.append(f"{listed(names)} {'gives' if len(names) == 1 else 'give'} {phrase}")
    if names := [c.method for c in computed if c not in dissenters]:
        verb = "agrees" if len(names) == 1 else "agree"
        return f"Of the classical methods, {listed(names)} {verb}, but {'; '.join(clauses)}."
    return f"The classical methods conclude otherwise: {'; '.join(clauses)}."


def warnings_of(finding: Finding) -> list[str]:
    """The problems to show with a result, other than the reason for having none."""
    return [
        inert(f"Row {problem.row}: {problem.reason}" if problem.row else problem.reason)
        for problem in finding.problems
        if problem.kind not in ("invalid", "failed")
    ]
