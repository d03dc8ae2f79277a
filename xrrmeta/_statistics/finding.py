"""The one path from analyses to findings.

A run first answers `first_questions`, then `further_questions`, on any workers, and `find` reads
those answers. Without a run, `find` computes each answer as it comes to it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, islice

from xrrmeta._findings import COMMON_EVENTS, Classical, Finding, Interval
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._statistics import screening
from xrrmeta._statistics.cautions import problems_of
from xrrmeta._statistics.classical.findings import classical_findings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.interval import no_events
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.questions import Answers, Question, Unanswered
from xrrmeta._statistics.study_intervals import study_ratios
from xrrmeta._statistics.subsets import subsets
from xrrmeta._statistics.totals import event_share, risks, totals

# An outcome's overall analysis, if it has one, and then its subgroups. A shard never parts them.
Family = Sequence[Analysis]

# Families whose classical methods are computed in one vectorised call.
_BATCH = 256


def families(analyses: Iterable[Analysis]) -> Iterator[Family]:
    return (list(group) for _, group in groupby(analyses, lambda a: (a.review, a.analysis)))


def first_questions(family: Family, settings: AnalysisSettings) -> list[Question]:
    method = settings.method
    return [
        CurveQuestion(table, method)
        for analysis in family
        if not analysis.invalid_reason
        for table in subsets(analysis, settings).with_events()
    ]


def further_questions(
    family: Family, settings: AnalysisSettings, answers: Answers
) -> list[Question]:
    """Those that depend on the answers to the first."""
    exact = [_exact(analysis, settings.method, settings, answers) for analysis in family]
    return [question for finding in exact for question in screening.questions(finding)]


def find(
    stream: Iterable[Family], settings: AnalysisSettings, answers: Answers | None = None
) -> Iterator[Finding]:
    """One complete finding an analysis, in order. Only the q-values are still to come."""
    method, unread = settings.method, iter(stream)
    while batch := list(islice(unread, _BATCH)):
        classical = iter(classical_findings(batch, settings))
        for family in batch:
            known = answers or cache(lambda question: question.answer())
            found = [_exact(analysis, method, settings, known) for analysis in family]
            found = [_complete(finding, next(classical), settings, known) for finding in found]
            if len(found) > 1 and not family[0].subgroup:
                found[0] = replace(found[0], subgroups=tuple(found[1:]))
            yield from found


def _exact(
    analysis: Analysis, method: MethodSettings, settings: AnalysisSettings, answers: Answers
) -> Finding:
    if analysis.invalid_reason:
        return Finding(analysis, method, None, analysis.invalid_reason)

    def interval(table: Table) -> Interval:
        question = CurveQuestion(table, method)
        return question.interval(answers(question)) if table.trials else no_events()

    whole, left_out, by_year = subsets(analysis, settings)
    try:
        return Finding(
            analysis,
            method,
            interval(whole),
            leave_one_out=tuple((label, interval(table)) for label, table in left_out),
            cumulative=tuple((label, interval(table)) for label, table in by_year),
        )
    except Unanswered as error:
        return _failure(analysis, method, error)


def _failure(analysis: Analysis, method: MethodSettings, error: Unanswered) -> Finding:
    return Finding(analysis, method, None, f"The computation failed: {error}")


def _complete(
    finding: Finding, classical: Classical, settings: AnalysisSettings, answers: Answers
) -> Finding:
    analysis = finding.analysis
    try:
        finding = replace(finding, evidence=screening.evidence(finding, answers))
    except Unanswered as error:
        finding = _failure(analysis, finding.settings, error)
    if finding.status != "invalid":
        total = totals(analysis)
        rare = event_share(total, analysis.person_time) <= COMMON_EVENTS
        finding = replace(finding, classical=classical, totals=total, rare=rare)
    if finding.interval and finding.status == "ok":
        scale = finding.measure, analysis.person_time
        finding = replace(
            finding,
            study_ratios=tuple(study_ratios(analysis, finding.settings.alpha)),
            risks=risks(finding.totals, finding.interval, *scale, settings.baseline_risk),
        )
    problems: list[Problem] = problems_of(finding)
    return replace(finding, problems=tuple(problems))
