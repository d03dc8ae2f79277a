"""The result that leads an analysis's text, table and figure, and those that stand beside it."""

from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._findings import Comparator, Conclusion, Finding, Interval, Ratios, Risks
from xrrmeta._methods.comparators import RISK_DIFFERENCE
from xrrmeta._methods.priors import TYPICAL
from xrrmeta._presentation.tables.rows import caution_labels
from xrrmeta._presentation.words import measures

COMMON_EFFECT, ANY_HETEROGENEITY = "One common effect", "Any heterogeneity"


class Shown(NamedTuple):
    """An exact or a classical result, in the one form that sentences and figures need."""

    # The method or the assumption, such as "MH-RR" or "Typical heterogeneity".
    label: str
    # "odds ratio", "risk ratio", "rate ratio" or "risk difference".
    measure: str
    # The estimate and its limits.
    numbers: Ratios
    pvalue: float
    level: float
    conclusion: Conclusion
    # The classical result that it is, if it is one.
    comparator: Comparator | None = None

    @property
    def is_ratio(self) -> bool:
        return self.measure != RISK_DIFFERENCE

    @property
    def estimate(self) -> str:
        return measures.number(self.measure, self.numbers[0])

    @property
    def limits(self) -> str:
        return " to ".join(measures.number(self.measure, limit) for limit in self.numbers[1:])

    @property
    def alpha(self) -> float:
        return round(1 - self.level, 15)

    @property
    def interval(self) -> str:
        """As in "95% CI 1.02 to 2.04, p = 0.035"."""
        test = rounding.p_statement(self.pvalue, self.alpha)
        return f"{rounding.level(self.level)} CI {self.limits}, {test}"


def lead_of(finding: Finding) -> Shown:
    """Give the result that leads: the method that `primary` names, or else the exact one."""
    if finding.primary:
        return classical(finding.primary.comparator, finding)
    return exact_of(finding)


def lead_risks(finding: Finding) -> Risks | None:
    """Give the events per 1,000 that follow from the leading result."""
    return finding.primary.risks if finding.primary else finding.risks


def exact_of(finding: Finding) -> Shown:
    """Give the exact result of a finding whose status is ok, labelled by what it assumes."""
    return _exact(assumption(finding), finding.interval, finding)


def classical(comparator: Comparator, finding: Finding) -> Shown:
    """Give a classical result that could be computed."""
    assert comparator.conclusion
    numbers = comparator.estimate, comparator.ci_low, comparator.ci_high
    level = finding.level_of(comparator)
    found = numbers, comparator.pvalue, level, comparator.conclusion
    return Shown(comparator.method, comparator.measure, *found, comparator)


def three_lines(finding: Finding) -> list[Shown]:
    """List the results for one common effect, the prior and any heterogeneity, given a prior."""
    if not (finding.any_heterogeneity and finding.common_effect):
        return []
    return [
        classical(finding.common_effect, finding)._replace(label=COMMON_EFFECT),
        exact_of(finding),
        _exact(ANY_HETEROGENEITY, finding.any_heterogeneity, finding),
    ]


def other_comparators(finding: Finding) -> list[Comparator]:
    """List the comparators that are not among the three lines, the leading ones first."""
    common = finding.common_effect if three_lines(finding) else None
    first = finding.primary and finding.primary.comparator.method
    others = [it for it in finding.comparators if not common or it[:2] != common[:2]]
    return sorted(others, key=lambda it: (it.method != first, not it.is_published))


def assumption(finding: Finding) -> str:
    """Name the heterogeneity that the exact result allows for."""
    settings, bound = finding.settings, finding.heterogeneity.max_tau
    if settings.prior:
        return f"{'Typical' if settings.prior == TYPICAL else 'Assumed'} heterogeneity"
    if not finding.is_bounded:
        return ANY_HETEROGENEITY
    return f"Heterogeneity up to τ = {bound:g}" if bound else "No heterogeneity"


def assumed(finding: Finding) -> str:
    """Give the same words as they follow "assuming"."""
    name = assumption(finding).replace("Assumed", "the stated")
    return name[0].lower() + name[1:]


def stated(shown: Shown) -> str:
    """Give a result as a short sentence that names its method or assumption."""
    return f"{shown.label}: {shown.measure} {shown.estimate} ({shown.interval})."


def cautions_of(finding: Finding) -> list[str]:
    """Give the sentence that goes with a number wherever its warnings are not shown in full."""
    labels = caution_labels(finding)
    return [f"Caution: {labels}."] if labels else []


def _exact(label: str, interval: Interval | None, finding: Finding) -> Shown:
    assert interval
    assert interval.conclusion
    found = interval.ratios, interval.pvalue, finding.settings.confidence_level
    return Shown(label, measures.measure_name(finding), *found, interval.conclusion)
