"""The warnings that a reader needs before relying on a result."""

import math
from collections.abc import Iterator

from xrrmeta._common import rounding
from xrrmeta._findings import Caution, Comparator, Finding, Interval, ratio_of
from xrrmeta._records import Analysis, Problem
from xrrmeta._statistics.totals import event_proportion
from xrrmeta._statistics.trend import trend

# On the scale of μ; about a tenth of the rate ratio.
NOTABLE_BIAS = 0.025
# In standard errors.
MONTE_CARLO_MARGIN = 2
# With fewer replicates than this beyond a limit, its p-value is uncertain by over a fifth.
FEWEST_IN_TAIL = 20
# A τ above this quantile of the prior is more than the prior allows for.
_UNUSUAL = 0.75


def cautions_of(finding: Finding) -> tuple[Caution, ...]:
    """List what a reader should know before relying on the result."""
    found = [Caution("Differs from the file's result", text) for text in finding.classical.warnings]
    if not (interval := finding.interval) or not interval.studies_used:
        return tuple(found)
    kinds = _about_primary, _about_studies, _about_weights, _about_heterogeneity, _about_simulation
    return (*(caution for kind in kinds for caution in kind(finding, interval)), *found)


def problems_of(finding: Finding) -> list[Problem]:
    """List what was wrong with the rows, followed by the cautions."""
    analysis = finding.analysis
    problems = list(analysis.problems)
    if finding.status == "failed":
        problems.append(Problem("failed", finding.message))
    problems += [Problem("warning", caution.text) for caution in finding.cautions]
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
    """Find how far the moment estimate of μ lies from 0.5 on average, with two equal rates.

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


def _about_primary(finding: Finding, interval: Interval) -> Iterator[Caution]:
    if (name := finding.primary_name) and not finding.primary:
        reasons = (it.reason for it in finding.comparators if it.method == name)
        reason = next(reasons, "The file does not establish the review's own method.")
        yield Caution(
            f"Exact result in place of {name}",
            f"The primary method ({name}) gives no result here, so the exact one leads. {reason}",
        )


def _about_studies(finding: Finding, interval: Interval) -> Iterator[Caution]:
    analysis, settings = finding.analysis, finding.settings
    if not finding.rare and finding.measure == "rate_ratio":
        proportion = event_proportion(finding.totals, analysis.person_time)
        yield Caution(
            "Events not rare",
            f"The events are not rare: {proportion:.1%} of patients had one. "
            "The exact interval is then conservative, and odds ratios lie further from 1 "
            "than rate ratios.",
        )
    if interval.studies_used == 1:
        with_events = sum(treated + control > 0 for treated, _, control, _ in analysis.table)
        only = "has events" if with_events == 1 else "has patients both with and without the event"
        alone = f"Only one study {only}" if len(analysis.studies) > 1 else "There is only one study"
        most = f"the most that {'max_tau' if finding.is_bounded else 'the model'} permits"
        allowed = "the variation that is assumed" if settings.prior else most
        yield Caution(
            "One study",
            f"{alone}. It says nothing about variation between studies, so the exact interval "
            f"allows for {allowed}.",
        )
    if direction := trend(analysis):
        yield Caution(
            "Ratio varies with the risk",
            f"The ratio is {'higher' if direction > 0 else 'lower'} in studies with a higher event "
            "rate (p < 0.01). The exact interval assumes that the two are unrelated, and may "
            "then miss the typical study's ratio more often than its level says.",
        )


def _about_weights(finding: Finding, interval: Interval) -> Iterator[Caution]:
    if weighted := finding.weighted:
        yield Caution(
            f"Studies weighed alike (weighted: {rounding.ratio(weighted.estimate)})",
            f"The estimate of {rounding.ratio(interval.ratios[0])} weighs every study alike, "
            "however few events it has. With Mantel-Haenszel weights, the rate ratio is "
            f"{rounding.ratio(weighted.estimate)} "
            f"({rounding.level(finding.settings.confidence_level)} CI "
            f"{rounding.limits(weighted.ci_low, weighted.ci_high)}, assuming no heterogeneity).",
            in_result=True,
        )
    alike = finding.settings.declared_statistic.weighs_studies_alike
    if alike and abs(bias := null_bias(finding.analysis)) > NOTABLE_BIAS:
        yield Caution(
            "Estimate biased by unequal arms",
            "The arms are so unequal that the moment estimate is biased: with equal rates it "
            f"would be near a rate ratio of {rounding.ratio(ratio_of(0.5 + bias))}, not 1. "
            "The interval and the p-value remain valid.",
        )


def _about_heterogeneity(finding: Finding, interval: Interval) -> Iterator[Caution]:
    settings, found = finding.settings, finding.heterogeneity
    limit, least = settings.declared_model.tau_limit, found.tau_low
    if finding.bound_rejected:
        yield Caution(
            "Bound on heterogeneity rejected",
            f"The data reject the bound on heterogeneity: τ is shown to be above {least:.2f}, and "
            f"max_tau is {found.max_tau:g}. The interval is then too narrow.",
            in_result=True,
        )
    if settings.prior and least > 0 and settings.prior.chance_below(least) > _UNUSUAL:
        yield Caution(
            "More heterogeneity than assumed",
            f"The studies differ more than is assumed: τ is shown to be above {least:.2f}, which "
            f"fewer than {1 - _UNUSUAL:.0%} of meta-analyses are assumed to exceed. The interval "
            "may then be too narrow, so prefer the one for any heterogeneity.",
        )
    if interval.studies_used > 1 and found.tau >= limit:
        yield Caution(
            "Heterogeneity at the model's limit",
            f"The estimate of the heterogeneity τ reached the model's limit of {limit:.3g}. If the "
            "studies differ by more than that, the exact interval may not hold its level.",
        )


def _about_simulation(finding: Finding, interval: Interval) -> Iterator[Caution]:
    settings, alpha = finding.settings, finding.settings.alpha
    simulated = interval.pvalue_method == "monte_carlo"
    if simulated and settings.replicates * alpha < FEWEST_IN_TAIL:
        blind = 1 / (settings.replicates + 1) >= alpha
        effect = "no ratio can be rejected" if blind else "the limits depend much on the seed"
        yield Caution(
            "Too few replicates",
            f"With {rounding.counted(settings.replicates, 'replicate', 'replicates')}, {effect} at "
            f"the {rounding.level(settings.confidence_level)} level. Raise the replicates setting "
            f"to {math.ceil(round(5 * FEWEST_IN_TAIL / alpha, 6)):,} or more.",
        )
    elif simulated and abs(interval.pvalue - alpha) <= MONTE_CARLO_MARGIN * interval.mc_error:
        yield Caution(
            "Conclusion depends on the seed",
            f"The p-value, {rounding.pvalue(interval.pvalue, alpha)}, is within Monte Carlo "
            f"error of {alpha:g} (standard error {interval.mc_error:.2g}), so another seed could "
            "change the conclusion. Raise the replicates setting.",
        )
    if (common := finding.common_effect) and _disagrees(common, alpha):
        yield Caution(
            "Common-effect p and interval disagree",
            f"For one common effect, p is {'below' if common.pvalue < alpha else 'not below'} "
            f"{alpha:g}, yet the interval {'includes' if common.pvalue < alpha else 'excludes'} 1: "
            "with few events, the test and the interval divide the error differently between "
            "the two sides. The conclusion follows the interval.",
        )
    if interval.pvalue < alpha and interval.conclusion == "inconclusive":
        yield Caution(
            "p and interval disagree",
            f"The p-value is below {alpha:g}, yet the interval includes 1: the accepted values "
            "have a gap there, and the interval spans it. The conclusion follows the interval.",
        )


def _disagrees(comparator: Comparator, alpha: float) -> bool:
    return (comparator.pvalue < alpha) == (comparator.conclusion == "inconclusive")
