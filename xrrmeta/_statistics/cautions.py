"""The warnings that a reader needs before relying on a result."""

import math
from collections.abc import Iterator

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval, ratio_of
from xrrmeta._records import Analysis, Problem
from xrrmeta._statistics.totals import event_share
from xrrmeta._statistics.trend import trend

# On the scale of μ; about a tenth of the rate ratio.
NOTABLE_BIAS = 0.025
# In standard errors.
MONTE_CARLO_MARGIN = 2


def problems_of(finding: Finding) -> list[Problem]:
    """What was wrong with the rows, followed by what to know about the result."""
    analysis, interval = finding.analysis, finding.interval
    problems = list(analysis.problems)
    if finding.status == "failed":
        problems.append(Problem("failed", finding.message))
    elif interval and interval.studies_used:
        warnings = (*_about_studies(finding, interval), *_about_result(finding, interval))
        problems += [Problem("warning", warning) for warning in warnings]
    problems += [Problem("warning", warning) for warning in finding.classical.warnings]
    return [
        problem._replace(
            file=problem.file or analysis.file,
            review=analysis.review,
            analysis=analysis.analysis,
            subgroup=analysis.subgroup,
        )
        for problem in problems
    ]


def null_bias(analysis: Analysis) -> float:
    """How far the moment estimate of μ lies from 0.5 on average, when the two rates are equal.

    Thinning the larger arm removes all of a study's n events with chance |d|ⁿ, where d is the
    arms' difference over their sum. The estimator gives that chance to the larger arm alone.
    Exact for person-time, and close for patients.
    """
    biases = []
    for treated, n_treated, control, n_control in analysis.table:
        if treated + control:
            imbalance = (n_treated - n_control) / (n_treated + n_control)
            biases.append(math.copysign(abs(imbalance) ** (treated + control), imbalance) / 2)
    return math.fsum(biases) / len(biases)


def _about_studies(finding: Finding, interval: Interval) -> Iterator[str]:
    analysis = finding.analysis
    if not finding.rare and finding.measure == "rate_ratio":
        share = event_share(finding.totals, analysis.person_time)
        yield (
            f"The events are not rare: {share:.1%} of patients had one. "
            "The exact interval is then conservative, and odds ratios lie further from 1 "
            "than rate ratios."
        )
    if interval.studies_used == 1:
        limit = "the model" if finding.settings.max_tau is None else "max_tau"
        yield (
            "Only one study has events. It says nothing about variation between studies, "
            f"so the exact interval allows for the most that {limit} permits."
        )
    if direction := trend(analysis):
        yield (
            f"The ratio is {'higher' if direction > 0 else 'lower'} in studies with a higher event "
            "rate (p < 0.01). The exact interval assumes that the two are unrelated, and may "
            "then miss the typical study's ratio more often than its level says."
        )
    bound, least = finding.settings.max_tau, finding.heterogeneity.tau_low
    if bound is not None and least >= bound and least > 0:
        yield (
            f"The data reject the bound on heterogeneity: τ is shown to be above {least:.2f}, and "
            f"max_tau is {bound:g}. The interval is then too narrow."
        )
    alike = finding.settings.declared_statistic.weighs_studies_alike
    if alike and abs(bias := null_bias(analysis)) > NOTABLE_BIAS:
        yield (
            "The arms are so unequal that the moment estimate is biased: with equal rates it "
            f"would be near a rate ratio of {rounding.ratio(ratio_of(0.5 + bias))}, not 1. "
            "The interval and the p-value remain valid."
        )


def _about_result(finding: Finding, interval: Interval) -> Iterator[str]:
    alpha = finding.settings.alpha
    simulated = interval.pvalue_method == "monte_carlo"
    if simulated and abs(interval.pvalue - alpha) <= MONTE_CARLO_MARGIN * interval.mc_error:
        yield (
            f"The p-value, {rounding.pvalue(interval.pvalue, alpha)}, is within Monte Carlo "
            f"error of {alpha:g} (standard error {interval.mc_error:.2g}), so another seed could "
            "change the conclusion. Raise the replicates setting."
        )
    if interval.pvalue < alpha and interval.conclusion == "inconclusive":
        yield (
            f"The p-value is below {alpha:g}, yet the interval includes 1: the accepted values "
            "have a gap there, and the interval spans it. The conclusion follows the interval."
        )
