"""A result in plain sentences. They say higher or lower, never better or worse."""

import unicodedata
from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Comparator, Finding, Interval, Risks
from xrrmeta._presentation.tables.rows import status_message
from xrrmeta._presentation.words import heterogeneity, measures
from xrrmeta._records import Analysis


def title(analysis: Analysis) -> str:
    return inert(
        " – ".join(filter(None, [analysis.name or analysis.review, analysis.subgroup_title]))
    )


def source(analysis: Analysis) -> str:
    place = f"{analysis.review}, analysis {analysis.analysis}"
    # A network's analyses are named after their comparisons.
    is_said = analysis.comparison in ("", *analysis.analysis.split(": "))
    return inert(place if is_said else f"{place}: {analysis.comparison}")


def arm_names(analysis: Analysis) -> tuple[str, str]:
    return inert(analysis.treated_label or "Treated"), inert(analysis.control_label or "Control")


def conclusion_name(finding: Finding) -> str:
    if finding.conclusion == "inconclusive":
        return "Includes 1"
    return f"{finding.conclusion} {measures.measure_name(finding).split()[0]}".capitalize()


def sentences(finding: Finding) -> list[str]:
    return [sentence for paragraph in paragraphs(finding) for sentence in paragraph]


def paragraphs(finding: Finding) -> list[list[str]]:
    """The published result, the exact one, what it means for patients, and who agrees."""
    if not (finding.interval and finding.risks):
        return [[inert(status_message(finding))]]
    told = [
        _as_published(finding),
        [_relative(finding, finding.interval), *heterogeneity.tipping_point(finding)],
        [
            _absolute(finding.analysis, finding.risks),
            *heterogeneity.new_study(finding),
            *heterogeneity.subgroup_difference(finding),
        ],
        _agreement(finding),
    ]
    return list(filter(None, told))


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


def _as_published(finding: Finding) -> list[str]:
    if not (published := measures.published(finding)):
        return []
    if not published.conclusion:
        return [f"The review's own analysis cannot be computed. {published.reason}"]
    level = measures.level_of(published, finding)
    if published.conclusion == finding.conclusion:
        verdict = "reaches the same conclusion"
    elif published.conclusion == "inconclusive":
        verdict = "shows a difference, which that one does not"
    elif finding.conclusion == "inconclusive":
        verdict = "does not confirm that difference"
    else:
        verdict = "shows a difference in the opposite direction"
    return [
        f"As published, the {published.measure} is "
        f"{measures.classical_number(published, published.estimate)} "
        f"({rounding.level(level)} interval "
        f"{measures.classical_limits(published, published.ci_low, published.ci_high)}, "
        f"{rounding.p_statement(published.pvalue, round(1 - level, 15))}).",
        f"The exact analysis {verdict}.",
    ]


def _relative(finding: Finding, interval: Interval) -> str:
    analysis, settings = finding.analysis, finding.settings
    treated, control = _arms(analysis)
    outcome = f" for {_quoted(analysis.name)}" if analysis.name else ""
    ratio, low, high = interval.ratios
    estimate = rounding.ratio(ratio).replace("∞", "infinite")
    odds = finding.measure == "odds_ratio"
    if interval.conclusion == "inconclusive":
        allowed = "lower, equal or higher odds" if odds else "a lower, equal or higher rate"
        verdict = f"the interval includes 1, so the data allow {allowed}"
    else:
        verdict = f"the {'odds are' if odds else 'rate is'} {interval.conclusion} in {treated}"
        if 1 in (low, high):
            verdict += ", as the limit of 1 is itself rejected"
    return (
        f"The {measures.measure_name(finding)}{outcome}, {treated} against {control}, is "
        f"{estimate} (exact {rounding.level(settings.confidence_level)} interval "
        f"{rounding.limits(low, high)}, {rounding.p_statement(interval.pvalue, settings.alpha)}"
        f"{_bound(finding)}): {verdict}."
    )


def _bound(finding: Finding) -> str:
    """A bound that the user chose is an assumption, and is quoted with the result."""
    bound = finding.settings.max_tau
    if bound is None:
        return ""
    return f", assuming τ is at most {bound:g}" if bound else ", assuming one common ratio"


def _absolute(analysis: Analysis, risks: Risks) -> str:
    treated, control = _arms(analysis)
    unit = "per 1,000 " + ("units of follow-up" if analysis.person_time else "patients")
    if not risks.treated:
        observed = measures.per_thousand(risks.observed_treated)
        return f"There were no events in {control}, and {observed} {unit} in {treated}."
    estimate, low, high = map(measures.per_thousand, risks.treated)
    capped = ", capped at all patients" if risks.capped else ""
    source = "assumed" if risks.stated else "observed"
    return (
        f"At the {measures.per_thousand(risks.baseline)} events {unit} {source} in {control}, "
        f"that is {estimate} ({low} to {high}{capped}) in {treated}."
    )


def _agreement(finding: Finding) -> list[str]:
    """Of the classical methods other than the review's own."""
    published = measures.published(finding)
    others = [c for c in finding.comparators if c is not published]
    computed = [c for c in others if c.conclusion]
    if not computed:
        return ["No classical method can be computed."] if others else []
    exact = finding.conclusion
    clauses: dict[str, list[str]] = {}
    for comparator in computed:
        if comparator.conclusion != exact:
            clauses.setdefault(_finds(comparator), []).append(comparator.method)
    if not clauses:
        which = "" if len(computed) == len(others) else " that can be computed"
        other = "other " if published else ""
        return [f"Every {other}classical method{which} reaches the exact conclusion."]
    dissent = "; ".join(
        f"{listed(names)} {'gives' if len(names) == 1 else 'give'} {phrase}"
        for phrase, names in clauses.items()
    )
    if names := [c.method for c in computed if c.conclusion == exact]:
        verb = "agrees" if len(names) == 1 else "agree"
        return [f"Of the classical methods, {listed(names)} {verb}, but {dissent}."]
    return [f"The classical methods conclude otherwise: {dissent}."]


def _finds(comparator: Comparator) -> str:
    if comparator.conclusion == "inconclusive":
        return f"an interval that includes {0 if comparator.measure == measures.DIFFERENCE else 1}"
    quantity = comparator.measure.split()[0]
    return f"{'' if quantity == 'odds' else 'a '}{comparator.conclusion} {quantity}"


def warnings_of(finding: Finding) -> list[str]:
    """The problems to show with a result, other than the reason for having none."""
    return [
        inert(f"Row {problem.row}: {problem.reason}" if problem.row else problem.reason)
        for problem in finding.problems
        if problem.kind not in ("invalid", "failed")
    ]
