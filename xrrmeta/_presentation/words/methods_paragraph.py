"""The paragraph that describes an analysis, or a whole review, in a paper's methods section."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from xrrmeta._common import rounding
from xrrmeta._common.text import inert, listed
from xrrmeta._findings import Comparator, Finding, Interval
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._presentation.words import lead
from xrrmeta._version import __version__

_SOFTWARE = f"by exact random-effects meta-analysis (Gronsbell 2025) in xrrmeta {__version__}."
_SEARCHES = {
    "adaptive": "an adaptive search of a grid",
    "grid": "every point of a grid",
    "paper": "the published three-step search of a grid",
}


def methods_paragraph(finding: Finding, interval: Interval) -> str:
    studies = len(finding.analysis.studies)
    parts = [_opening([finding], rounding.counted(studies, "study", "studies"))]
    if unused := studies - interval.studies_used:
        parts.append(
            f"Of the studies, {unused:,} {_uninformative(finding)}, and so carried no information "
            "about the ratio."
        )
    return " ".join([*parts, *_methods([finding])])


def review_methods(findings: Iterable[Finding]) -> str:
    """One paragraph for all these findings. It is empty if none has a result."""
    analysed = [finding for finding in findings if finding.status == "ok"]
    if not analysed:
        return ""
    unused = f"A study that {_uninformative(analysed[0])} carried no information about the ratio."
    return " ".join([_opening(analysed, "each outcome"), unused, *_methods(analysed)])


def _opening(findings: Sequence[Finding], what: str) -> str:
    """Name the primary method first, if it is not the exact one."""
    methods = [finding.primary.comparator for finding in findings if finding.primary]
    if not methods:
        return f"We analysed {what} {_SOFTWARE}"
    ways = dict.fromkeys(
        f"the {it.measure} by {it.description}{_cited(it.sources)}" for it in methods
    )
    corrected = any(it.weighting in ("MH", "IV") for it in methods)
    rule = " As in RevMan, 0.5 was added to each cell of a study with an empty cell." * corrected
    otherwise = " Where that gave no result, the exact one leads." * (len(methods) < len(findings))
    return (
        f"We pooled {what}, estimating {'; or '.join(ways)}.{rule}{otherwise} As a sensitivity "
        f"analysis, we repeated this {_SOFTWARE}"
    )


def _uninformative(finding: Finding) -> str:
    also = " or only events" if finding.measure == "odds_ratio" else ""
    return f"had no events{also}"


def _methods(findings: Sequence[Finding]) -> Iterator[str]:
    settings = findings[0].settings
    yield from dict.fromkeys(map(_model, findings))
    yield (
        "It takes a study's ratio to be independent of its total events, and makes no continuity "
        f"correction. The {rounding.level(settings.confidence_level)} confidence interval inverts "
        f"an exact test based on {settings.declared_statistic.description}."
    )
    yield from _assumptions(findings)
    if any(finding.weighted for finding in findings):
        yield (
            "Since that estimate weighs the studies alike, we also give the Mantel-Haenszel rate "
            "ratio (Greenland 1985) where the two differ."
        )
    yield _pvalues(findings)
    yield from _heterogeneity(findings)
    if any(finding.leave_one_out for finding in findings):
        yield "We repeated the exact analysis without each study in turn."
    if any(finding.cumulative for finding in findings):
        yield "We repeated the exact analysis on the studies up to each year."
    if selectors := dict.fromkeys(inert(text) for it in findings for text, _ in it.without):
        yield f"We repeated the exact analysis without each of: {'; '.join(selectors)}."
    if margin := next((finding.margin for finding in findings if finding.margin), None):
        yield f"We took a ratio of {margin.ratio:g} as ruled out if the interval excluded it."
    if any(finding.analysis.screened for finding in findings):
        yield (
            "For signals, we tested each term by the exact conditional test of no effect in any "
            "trial, which needs no assumption about heterogeneity. "
            "We controlled the false discovery rate over the terms by the Benjamini-Hochberg "
            "procedure, among those whose total events could reach significance (Gilbert 2005)."
        )
    yield from _classical(findings)


def _model(finding: Finding) -> str:
    sizes = "follow-up times" if finding.analysis.person_time else "sizes"
    return (
        f"The exact method conditions on each study's total events, allows for its arms' {sizes}, "
        f"and {finding.settings.declared_model.measures[finding.measure]}"
    )


def _assumptions(findings: Sequence[Finding]) -> Iterator[str]:
    """Say what each exact result assumes about the heterogeneity."""
    settings, bound = findings[0].settings, findings[0].heterogeneity.max_tau
    largest = f"taking the largest p-value over τ from 0 to {bound:.3g}"
    meaning = "τ is the standard deviation of the studies' log ratios"
    if prior := settings.prior:
        yield (
            f"We averaged its p-value over {prior.description}, where {meaning}. The level "
            "therefore holds on average over such meta-analyses, and not at every τ. Beside this "
            f"we give the interval for any heterogeneity, {largest}, and the exact conditional "
            "interval for one common effect (Gart 1970)."
        )
        return
    yield (
        f"We tested μ = ratio/(1 + ratio) by {_SEARCHES[settings.search]} with step "
        f"{settings.step:g}, "
        + (f"{largest}, where {meaning}." if bound else "assuming no heterogeneity (τ = 0).")
    )
    if any(finding.common_effect for finding in findings):
        yield "We tested one common effect by the exact conditional test (Gart 1970)."


def _pvalues(findings: Sequence[Finding]) -> str:
    settings = findings[0].settings
    ways = {finding.interval.pvalue_method for finding in findings if finding.interval}
    simulated = f"{settings.replicates:,} Monte Carlo replicates (seed {settings.seed})"
    if ways == {"enumeration"}:
        return "P-values came from enumerating all outcomes, with no Monte Carlo error."
    if ways == {"monte_carlo"}:
        return f"P-values came from {simulated}."
    return f"P-values came from enumerating all outcomes where they were few, or else {simulated}."


def _heterogeneity(findings: Sequence[Finding]) -> Iterator[str]:
    statements = {
        "tau_low": "an interval for τ",
        "heterogeneity_pvalue": "a test of homogeneity",
        "prediction_low": "a prediction interval for a new study",
        "subgroup_pvalue": "a test of a difference between subgroups",
    }
    found = [finding.heterogeneity for finding in findings]
    if made := [words for field, words in statements.items() if _any_has(found, field)]:
        yield f"Exact likelihood-ratio tests also gave {listed(made)}."
    if _any_has(found, "tipping_tau"):
        yield (
            "We report the tipping point, the least heterogeneity τ at which a ratio of 1 is not "
            "rejected, beside the heterogeneity seen in Cochrane reviews (Turner 2015)."
        )


def _classical(findings: Sequence[Finding]) -> Iterator[str]:
    comparators = [c for finding in findings for c in finding.comparators]
    methods = dict.fromkeys(
        (it.method, it.measure, it.description, it.sources)
        for finding in findings
        for it in lead.other_comparators(finding)
        if it.description and not (finding.primary and it.method == finding.primary_name)
    )
    yield from _comparisons(tuple(methods))
    yield from _classical_extras(comparators)
    if any(finding.classical.funnel for finding in findings):
        yield (
            "With 10 or more studies with events, we tested the funnel plot for asymmetry by "
            "Harbord's test (Harbord 2006)."
        )


@lru_cache(maxsize=256)
def _comparisons(methods: tuple[tuple[str, str, str, tuple[str, ...]], ...]) -> list[str]:
    """Each of (method, measure, description) is named once, and each source cited once."""
    cited: list[str] = []
    published: list[str] = []
    by_measure: dict[str, list[str]] = {}
    for method, measure, description, works in methods:
        sources = [source for source in works if source not in cited]
        cited += sources
        if method == AS_PUBLISHED:
            published.append(f"the {measure} by {description}{_cited(sources)}")
        else:
            way = f"{description}{_cited([method, *sources])}" if description else method
            by_measure.setdefault(measure, []).append(f"by {way}")
    parts = [
        f"{'We also' if at else 'For comparison we'} computed the {measure} {_series(ways)}."
        for at, (measure, ways) in enumerate(by_measure.items())
    ]
    if published:
        parts.append(
            f"We repeated the review's own analysis from its counts: {'; '.join(published)}."
        )
    return parts


def _classical_extras(comparators: Sequence[Comparator]) -> Iterator[str]:
    extras = {
        "tau2_low": "the Q-profile interval for τ² (Viechtbauer 2007)",
        "prediction_low": "a prediction interval that uses the confidence interval's quantile "
        "(Viechtbauer 2010)",
        "subgroup_pvalue": "the Q test of a difference between subgroups",
    }
    if made := [words for field, words in extras.items() if _any_has(comparators, field)]:
        yield f"The classical results include {listed(made)}."


def _any_has(records: Iterable[object], field: str) -> bool:
    return any(not math.isnan(getattr(record, field)) for record in records)


def _cited(sources: Sequence[str]) -> str:
    return f" ({'; '.join(sources)})" if sources else ""


def _series(phrases: Sequence[str]) -> str:
    return ", and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
