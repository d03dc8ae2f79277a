"""The one path from analyses to findings.

A run answers the questions on any workers, and `find` reads those answers. Without a run, `find`
computes each answer as it comes to it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from xrrmeta._findings import (
    COMMON_EVENTS,
    Classical,
    Finding,
    Heterogeneity,
    Interval,
    Margin,
    Primary,
    Ratios,
    Risks,
)
from xrrmeta._findings.screening import Evidence
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.comparators import EXACT
from xrrmeta._settings.method import NO_ODDS_FROM_TIME, MethodSettings
from xrrmeta._statistics import heterogeneity
from xrrmeta._statistics.cautions import cautions_of, problems_of
from xrrmeta._statistics.classical.findings import classical_findings
from xrrmeta._statistics.classical.funnel import funnel
from xrrmeta._statistics.classical.study_effects import study_effects
from xrrmeta._statistics.exact.curve import CurveQuestion, possible_refinements, precise_interval
from xrrmeta._statistics.exact.interval import no_events
from xrrmeta._statistics.exact.margin import MarginQuestion
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.tipping import TippingQuestion, by_bound
from xrrmeta._statistics.exact.typical import TypicalQuestion, within
from xrrmeta._statistics.questions import Answers, Question, Unanswered, from_memory
from xrrmeta._statistics.second_opinions import common_effect, weighted_estimate
from xrrmeta._statistics.signals import with_signal
from xrrmeta._statistics.study_intervals import study_ratios
from xrrmeta._statistics.subgroups import exact_subgroup_tests, subgroup_questions, with_subgroups
from xrrmeta._statistics.subsets import subsets
from xrrmeta._statistics.totals import event_proportion, risks, totals, upper_bounds

# An outcome's overall analysis, if it has one, and then its subgroups. A shard never parts them.
Family = Sequence[Analysis]

# Families whose classical methods are computed in one vectorised call.
_BATCH = 400


def families(analyses: Iterable[Analysis]) -> Iterator[Family]:
    """Group consecutive analyses into families: an outcome's overall analysis and its subgroups."""
    return (list(group) for _, group in groupby(analyses, lambda a: (a.review, a.analysis)))


def certain_questions(family: Family, settings: AnalysisSettings) -> Iterator[Question]:
    """List the questions that every finding of this family needs answered."""
    for analysis in _valid(family, settings):
        tables, parts = subsets(analysis, settings), _subgroups(analysis, family)
        for table in tables.with_events():
            yield from _curve_questions(table, settings.method)
        at_any_tau = settings.method.without_prior
        yield from heterogeneity.questions(tables.whole, (), at_any_tau)
        yield from (it for _, it in subgroup_questions(tables.whole, parts, at_any_tau) if it)
        if settings.margin and tables.whole.trials:
            yield MarginQuestion(tables.whole, settings.method, settings.margin)
        if _is_screened(analysis) and tables.whole.trials:
            yield ScreenQuestion(tables.whole, settings.method)


def possible_questions(family: Family, settings: AnalysisSettings) -> Iterator[Question]:
    """List the questions that are asked only if the certain ones leave them open."""
    method = settings.method.without_prior
    for analysis in _valid(family, settings):
        tables = subsets(analysis, settings)
        for table in tables.with_events():
            yield from possible_refinements(table, method)
        if tables.whole.trials:
            yield TippingQuestion(tables.whole, method)
        for question in heterogeneity.questions(tables.whole, (), method):
            yield from question.follow_ups()


def find(
    stream: Iterable[Family],
    settings: AnalysisSettings,
    answers: Answers | None = None,
    drawn: bool = True,
) -> Iterator[Finding]:
    """Make one complete finding for each analysis, in order. Only the q-values are still to come.

    Unless they are to be `drawn`, they lack the studies' intervals and the funnel, which need a
    slow import.
    """
    unread = ([as_analysed(analysis, settings) for analysis in family] for family in stream)
    while batch := list(islice(unread, _BATCH)):
        # One step is done for the whole batch before the next, which keeps its code in the cache.
        found = [
            _exact(analysis, _subgroups(analysis, family), settings, known)
            for family in batch
            for known in [answers or from_memory()]
            for analysis in family
        ]
        parts = found, list(map(_with_bounds, found)), classical_findings(batch, settings)
        found = [_complete(*part, settings) for part in zip(*parts, strict=True)]
        if drawn:
            found = list(map(_for_figures, found))
        if settings.forest.model_fields_set:
            found = [replace(finding, forest=settings.forest) for finding in found]
        each = iter(found)
        for family in batch:
            yield from with_subgroups(list(islice(each, len(family))))


def as_analysed(analysis: Analysis, settings: AnalysisSettings) -> Analysis:
    """Return the analysis, marked invalid if its file gives what the settings cannot use."""
    if analysis.person_time and settings.measure == "odds_ratio":
        return replace(
            analysis, problems=(*analysis.problems, Problem("invalid", NO_ODDS_FROM_TIME))
        )
    return analysis


def _valid(family: Family, settings: AnalysisSettings) -> Iterator[Analysis]:
    return (analysis for analysis in family if not as_analysed(analysis, settings).invalid_reason)


def _subgroups(analysis: Analysis, family: Family) -> Family:
    return () if analysis.subgroup else family[1:]


def _is_screened(analysis: Analysis) -> bool:
    return analysis.screened and not analysis.subgroup


def _curve_questions(table: Table, settings: MethodSettings) -> Iterator[CurveQuestion]:
    yield CurveQuestion(table, settings.without_prior)
    if settings.prior:
        yield TypicalQuestion(table, settings)


def _exact(
    analysis: Analysis, subgroups: Family, settings: AnalysisSettings, answers: Answers
) -> Finding:
    """Make a finding with the exact results, or with the reason that there are none."""
    method = settings.method
    if analysis.invalid_reason:
        return Finding(analysis, method, None, analysis.invalid_reason)

    def intervals(table: Table) -> tuple[Interval, Interval]:
        """Give the table's result, and the one that holds at any τ. Only a prior parts them."""
        if not table.trials:
            return no_events(), no_events()
        widest = precise_interval(table, method.without_prior, answers)
        if not method.prior:
            return widest, widest
        typical = TypicalQuestion(table, method)
        return within(typical.interval(answers(typical)), widest), widest

    whole, left_out, by_year, without = subsets(analysis, settings)
    try:
        # The questions of one table come together, while its test is still prepared.
        overall, widest = intervals(whole)
        spread = heterogeneity.heterogeneity(whole, widest, method.without_prior, answers)
        screen = (
            answers(ScreenQuestion(whole, method)).tolist()
            if whole.trials and _is_screened(analysis)
            else []
        )
        margin = None
        if settings.margin and whole.trials:
            pvalue = answers(MarginQuestion(whole, method, settings.margin))[0]
            margin = Margin(settings.margin, float(pvalue))
        return Finding(
            analysis,
            method,
            overall,
            margin=margin,
            without=tuple((label, intervals(table)[0]) for label, table in without),
            heterogeneity=spread,
            subgroup_tests=exact_subgroup_tests(whole, subgroups, method.without_prior, answers),
            any_heterogeneity=widest if method.prior else None,
            evidence=Evidence(overall.pvalue if whole.trials else None, *screen),
            leave_one_out=tuple((label, intervals(table)[0]) for label, table in left_out),
            cumulative=tuple((label, intervals(table)[0]) for label, table in by_year),
        )
    except Unanswered as error:
        return Finding(analysis, method, None, f"The computation failed: {error}")


def _with_bounds(finding: Finding) -> Heterogeneity:
    """Give a finding's statements about τ, with its interval under each bound."""
    if not ((widest := finding.at_any_tau) and widest.studies_used):
        return finding.heterogeneity
    return finding.heterogeneity._replace(by_bound=by_bound(widest, finding.settings))


def _complete(
    finding: Finding, spread: Heterogeneity, classical: Classical, settings: AnalysisSettings
) -> Finding:
    """Add the comparators, totals, risks and cautions to an exact finding."""
    analysis = finding.analysis

    def risks_at(effect: Ratios, measure: str) -> Risks:
        return risks(finding.totals, effect, measure, analysis.person_time, settings.baseline_risk)

    if finding.status != "invalid":
        total = totals(analysis)
        rare = event_proportion(total, analysis.person_time) <= COMMON_EVENTS
        finding = replace(
            finding, heterogeneity=spread, classical=classical, totals=total, rare=rare
        )
        if _is_screened(analysis):
            finding = replace(finding, evidence=with_signal(finding.evidence, analysis))
    if finding.status == "no_events":
        bounds = upper_bounds(finding.totals, analysis.person_time, settings.alpha)
        finding = replace(finding, upper_bounds=bounds)
    if finding.interval and finding.status == "ok":
        weighted = weighted_estimate(finding)
        derived = risks_at(finding.interval.ratios, finding.measure.replace("_", " "))
        first = [
            it for it in finding.comparators if it.method == settings.primary and it.conclusion
        ]
        finding = replace(
            finding,
            common_effect=common_effect(finding),
            weighted=weighted,
            risks=derived._replace(treated=None, capped=False) if weighted else derived,
            primary_name="" if settings.primary == EXACT else settings.primary,
            primary=next((Primary(it, risks_at(it[2:5], it.measure)) for it in first), None),
        )
    finding = replace(finding, cautions=cautions_of(finding))
    return replace(finding, problems=tuple(problems_of(finding)))


def _for_figures(finding: Finding) -> Finding:
    """Add the studies' intervals and the funnel, which only figures show."""
    if finding.status == "invalid":
        return finding
    analysis, alpha = finding.analysis, finding.settings.alpha
    ratios = study_ratios(analysis, finding.measure, alpha) if finding.status == "ok" else ()
    classical = finding.classical._replace(funnel=funnel(analysis))
    if primary := finding.primary:
        method = primary.comparator
        level = finding.level_of(method)
        # The conditional methods have no weights, and go with the studies' exact intervals.
        effects = (
            study_effects(analysis, method, level)
            if method.weights
            else study_ratios(
                analysis, "rate_ratio" if analysis.person_time else "odds_ratio", alpha
            )
        )
        finding = replace(finding, primary=primary._replace(study_effects=tuple(effects)))
    return replace(finding, study_ratios=tuple(ratios), classical=classical)
