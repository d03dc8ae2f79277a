"""What a screen knows of each term, and its verdict."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._common.trials import ANY_SERIOUS, DEATHS
from xrrmeta._findings import Finding, Risks
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.tables.rows import caution_labels
from xrrmeta._presentation.words import absolute, findings_table, lead, measures
from xrrmeta._presentation.words.naming import identifier

HIGHER, LOWER = SIGNALS = "Signal: higher", "Signal: lower"
NO_SIGNAL, TOO_FEW = "No signal", "Too little data"
_NO_CLASS = "Overall, or with no organ class"


class Basis(NamedTuple):
    """What the numbers of a screen's terms rest on. It is the same for all of them."""

    measure: str
    person_time: bool
    confidence_level: float
    # What the ratio's interval assumes, such as "any heterogeneity".
    heterogeneity: str
    # The distribution of τ that the interval averages over, if there is one.
    prior: str
    by_moments: bool

    @property
    def alpha(self) -> float:
        return round(1 - self.confidence_level, 15)


class Term(NamedTuple):
    """All that a term's row shows, but for what needs the other terms."""

    id: str
    name: str
    organ_class: str
    basis: Basis
    # Of the test of no effect in any trial, with its estimate. None where there is no test.
    pvalue: float | None
    common_ratio: float
    # "higher" or "lower", if the term's page shows that. No page allows for the other terms.
    unadjusted: str
    # The trials and each arm's counts, and then the ratio, the risk and the difference.
    counts: tuple[str, ...]
    effects: tuple[str, ...]
    cautions: str
    # Why it lacks some of these.
    reason: str

    @property
    def is_always_shown(self) -> bool:
        return self.name in (ANY_SERIOUS, DEATHS)


class Screened(NamedTuple):
    term: Term
    adjusted: Adjusted

    @property
    def qvalue(self) -> float | None:
        return self.adjusted.signal_qvalue

    @property
    def is_testable(self) -> bool:
        return self.qvalue is not None

    @property
    def is_signal(self) -> bool:
        return self.qvalue is not None and self.qvalue < self.term.basis.alpha

    @property
    def kind(self) -> str:
        """One of the four verdicts."""
        if self.is_signal:
            return HIGHER if self.term.common_ratio > 1 else LOWER
        return NO_SIGNAL if self.is_testable or self.term.unadjusted else TOO_FEW

    @property
    def verdict(self) -> str:
        """The kind, with whatever difference the term's page shows before the adjustment."""
        if self.kind == NO_SIGNAL and self.term.unadjusted:
            return f"{NO_SIGNAL} ({self.term.unadjusted} before adjustment)"
        return self.kind


def is_term(finding: Finding) -> bool:
    """Whether the finding has a row in a screen. A term's subgroups are on that term's page."""
    return finding.analysis.screened and not finding.analysis.subgroup


def term_of(finding: Finding) -> Term:
    analysis, totals, interval = finding.analysis, finding.totals, finding.interval
    counts: tuple[str, ...] = ()
    effects: tuple[str, ...] = ()
    if finding.status != "invalid":
        arms = (f"{events:,}/{rounding.size(size)}" for events, size in (totals[:2], totals[2:]))
        counts = (f"{len(analysis.studies):,}", *arms)
    if interval and finding.risks:
        baseline = measures.per_thousand(finding.risks.baseline)
        effects = (
            measures.with_limits(interval.ratios),
            baseline + " (assumed)" * finding.risks.stated,
            _difference(finding.risks),
        )
    ratio = finding.evidence.common_ratio
    return Term(
        identifier(finding),
        inert(analysis.analysis),
        inert(analysis.organ_class) or _NO_CLASS,
        _basis(finding),
        finding.evidence.signal_pvalue,
        1.0 if ratio is None else ratio,
        _unadjusted(finding),
        counts,
        effects,
        caution_labels(finding),
        findings_table.NO_RESULT.get(finding.status, ""),
    )


def screened_terms(findings: Iterable[Finding]) -> list[Screened]:
    return [Screened(term_of(it), it.adjusted) for it in findings if is_term(it)]


def by_pvalue(terms: Iterable[Screened]) -> list[Screened]:
    return sorted(terms, key=lambda it: it.term.pvalue or 2)


def by_organ_class(terms: Iterable[Screened]) -> list[tuple[str, list[Screened]]]:
    """Group the terms by organ class. Within a class, the smallest p comes first."""

    def order(it: Screened) -> tuple[bool, str]:
        return it.term.organ_class != _NO_CLASS, it.term.organ_class

    ordered = sorted(by_pvalue(terms), key=order)
    return [(name, list(its)) for name, its in groupby(ordered, lambda it: it.term.organ_class)]


def _basis(finding: Finding) -> Basis:
    settings = finding.settings
    name = lead.assumption(finding)
    return Basis(
        measures.measure_name(finding),
        finding.analysis.person_time,
        settings.confidence_level,
        name[0].lower() + name[1:],
        settings.prior.description if settings.prior else "",
        settings.declared_statistic.weighs_studies_alike,
    )


def _difference(risks: Risks) -> str:
    if risks.differences:
        estimate, low, high = (1000 * difference for difference in risks.differences)
        return absolute.difference_cell((estimate, low, high))
    if risks.baseline:
        return "Withheld"
    return f"{absolute.more_or_fewer(risks.observed_treated)} (observed)"


def _unadjusted(finding: Finding) -> str:
    """Give the way in which the term differs by any result that its page states."""
    pvalue, ratio = finding.evidence.signal_pvalue, finding.evidence.common_ratio
    results = finding, finding.common_effect, finding.primary and finding.primary.comparator
    ways = [result.conclusion for result in results if result]
    if pvalue and ratio is not None and pvalue < finding.settings.alpha:
        ways.append("higher" if ratio > 1 else "lower")
    return next((way for way in ways if way in ("higher", "lower")), "")
