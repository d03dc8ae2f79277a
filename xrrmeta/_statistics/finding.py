"""The one path from analyses to findings.

A run answers the questions on any workers, and `find` reads those answers. Without a run, `find`
computes each answer as it comes to it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from xrrmeta._findings import COMMON_EVENTS, Classical, Finding, Interval
from xrrmeta._findings.screening import Evidence
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.method import NO_ODDS_FROM_TIME
from xrrmeta._statistics import heterogeneity
from xrrmeta._statistics.cautions import problems_of
from xrrmeta._statistics.classical.findings import classical_findings
from xrrmeta._statistics.classical.funnel import funnel
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.interval import no_events
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.tipping import TippingQuestion
from xrrmeta._statistics.questions import Answers, Question, Unanswered, from_memory
from xrrmeta._statistics.study_intervals import study_ratios
from xrrmeta._statistics.subsets import subsets, table_of
from xrrmeta._statistics.totals import event_share, risks, totals

# An outcome's overall analysis, if it has one, and then its subgroups. A shard never parts them.
Family = Sequence[Analysis]

# Families whose classical methods are computed in one vectorised call.
_BATCH = 400


def families(analyses: Iterable[Analysis]) -> Iterator[Family]:
    return (list(group) for _, group in groupby(analyses, lambda a: (a.review, a.analysis)))


def certain_questions(family: Family, settings: AnalysisSettings) -> Iterator[Question]:
    for analysis in _valid(family, settings):
        tables = subsets(analysis, settings)
        yield from (CurveQuestion(table, settings.method) for table in tables.with_events())
        yield from heterogeneity.questions(
            tables.whole, _subgroups(analysis, family), settings.method
        )
        if _is_screened(analysis) and tables.whole.trials:
            yield ScreenQuestion(tables.whole, settings.method)


def possible_questions(family: Family, settings: AnalysisSettings) -> Iterator[Question]:
    """Those that are asked only if the others leave them open."""
    for analysis in _valid(family, settings):
        if (table := table_of(analysis.studies, analysis.person_time, settings)).trials:
            yield TippingQuestion(table, settings.method)


def find(
    stream: Iterable[Family],
    settings: AnalysisSettings,
    answers: Answers | None = None,
    drawn: bool = True,
) -> Iterator[Finding]:
    """One complete finding an analysis, in order. Only the q-values are still to come.

    Unless they are to be `drawn`, they lack what only figures show, which needs a slow import.
    """
    unread = ([as_analysed(analysis, settings) for analysis in family] for family in stream)
    while batch := list(islice(unread, _BATCH)):
        classical = iter(classical_findings(batch, settings))
        for family in batch:
            known = answers or from_memory()
            found = [
                _complete(
                    _exact(analysis, _subgroups(analysis, family), settings, known),
                    next(classical),
                    settings,
                )
                for analysis in family
            ]
            if drawn:
                found = [_for_figures(finding) for finding in found]
            if _subgroups(family[0], family):
                found[0] = replace(found[0], subgroups=tuple(found[1:]))
            yield from found


def as_analysed(analysis: Analysis, settings: AnalysisSettings) -> Analysis:
    """Invalid, if its file gives what the settings cannot use."""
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


def _exact(
    analysis: Analysis, subgroups: Family, settings: AnalysisSettings, answers: Answers
) -> Finding:
    method = settings.method
    if analysis.invalid_reason:
        return Finding(analysis, method, None, analysis.invalid_reason)

    def interval(table: Table) -> Interval:
        question = CurveQuestion(table, method)
        return question.interval(answers(question)) if table.trials else no_events()

    whole, left_out, by_year = subsets(analysis, settings)
    try:
        # The questions of one table come together, while its test is still prepared.
        overall = interval(whole)
        spread = heterogeneity.heterogeneity(whole, overall, subgroups, method, answers)
        screen = (
            answers(ScreenQuestion(whole, method)).tolist()
            if whole.trials and _is_screened(analysis)
            else []
        )
        return Finding(
            analysis,
            method,
            overall,
            heterogeneity=spread,
            evidence=Evidence(overall.pvalue if whole.trials else None, *screen),
            leave_one_out=tuple((label, interval(table)) for label, table in left_out),
            cumulative=tuple((label, interval(table)) for label, table in by_year),
        )
    except Unanswered as error:
        return Finding(analysis, method, None, f"The computation failed: {error}")


def _complete(finding: Finding, classical: Classical, settings: AnalysisSettings) -> Finding:
    analysis = finding.analysis
    if finding.status != "invalid":
        total = totals(analysis)
        rare = event_share(total, analysis.person_time) <= COMMON_EVENTS
        finding = replace(finding, classical=classical, totals=total, rare=rare)
    if finding.interval and finding.status == "ok":
        scale = finding.measure, analysis.person_time
        finding = replace(
            finding,
            risks=risks(finding.totals, finding.interval, *scale, settings.baseline_risk),
        )
    return replace(finding, problems=tuple(problems_of(finding)))


def _for_figures(finding: Finding) -> Finding:
    if finding.status == "invalid":
        return finding
    analysis, alpha = finding.analysis, finding.settings.alpha
    ratios = study_ratios(analysis, finding.measure, alpha) if finding.status == "ok" else ()
    classical = finding.classical._replace(funnel=funnel(analysis))
    return replace(finding, study_ratios=tuple(ratios), classical=classical)
