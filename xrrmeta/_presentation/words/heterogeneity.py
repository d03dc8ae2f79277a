"""What is known of the variation between studies, in plain sentences."""

import math
from statistics import NormalDist

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, SubgroupTest
from xrrmeta._methods.priors import TYPICAL
from xrrmeta._presentation.words import measures

_Z_95 = NormalDist().inv_cdf(0.975)


def chance_above(tau: float) -> float:
    """Give the proportion of Cochrane's meta-analyses with more heterogeneity than this."""
    return 1 - TYPICAL.chance_below(tau)


def tau_exceeded_by(proportion: float) -> float:
    return TYPICAL.quantile(1 - proportion)


def tipping_point(finding: Finding) -> list[str]:
    """How much the conclusion depends on the heterogeneity that is allowed for."""
    tipping, measure = finding.heterogeneity.tipping_tau, measures.measure_name(finding)
    shown = finding.conclusion != "inconclusive"
    if tipping == math.inf and shown:
        return [
            "A ratio of 1 is rejected at any heterogeneity within the model.",
            "That is a statement about the typical study, and not about every study or setting.",
        ]
    # Where the data reject the bound, a smaller τ is no longer worth supposing.
    if not 0 < tipping < math.inf or finding.bound_rejected:
        return []
    tau = f"τ = {measures.tau(tipping)}"
    if shown:
        claim = f"A ratio of 1 is rejected unless the studies' {measure}s differ by {tau} or more."
    else:
        claim = (
            f"A ratio of 1 would be rejected if the studies' {measure}s were known to differ by "
            f"less than {tau}."
        )
    return [
        claim,
        f"At that τ, 95% of studies lie within a factor of "
        f"{rounding.ratio(math.exp(_Z_95 * tipping))} of the typical ratio, and "
        f"{_how_many(chance_above(tipping))} of Cochrane's meta-analyses vary more.",
    ]


def new_study(finding: Finding) -> list[str]:
    """Give the prediction interval, unless one study leaves it to the model's limit alone."""
    found = finding.heterogeneity
    if math.isnan(found.prediction_low) or not has_several_studies(finding):
        return []
    allowing = ", which allows for any heterogeneity" if finding.settings.prior else ""
    return [
        f"In a new study the {measures.measure_name(finding)} could be from "
        f"{rounding.limits(found.prediction_low, found.prediction_high)} (exact "
        f"{rounding.level(finding.settings.confidence_level)} prediction interval{allowing}).",
        *["That range is wide because the data set no upper limit on the heterogeneity."]
        * (found.tau_high >= finding.settings.declared_model.tau_limit),
    ]


def has_several_studies(finding: Finding) -> bool:
    return bool(finding.interval and finding.interval.studies_used > 1)


def subgroup_difference(finding: Finding) -> list[str]:
    """Say whether each column's subgroups differ, by the primary method's test or the exact one."""
    alpha, said = finding.settings.alpha, []
    first = finding.primary and finding.primary.comparator.method
    for test, _ in finding.divisions:
        tests = [
            (f"Q test, {it.method}", it.subgroup_pvalue)
            for it in test.comparators
            if it.method == first
        ]
        tests = [it for it in (*tests, ("exact test", test.pvalue)) if not math.isnan(it[1])]
        if tests:
            differ = [pvalue < alpha for _, pvalue in tests]
            verdicts = ["differ" if it else "are not shown to differ" for it in differ]
            numbers = [f"{rounding.p_statement(pvalue, alpha)}, {name}" for name, pvalue in tests]
            start = f"The subgroups{by_column(test)} {verdicts[0]}"
            said.append(
                f"{start} ({'; '.join(numbers)})."
                if len(set(differ)) == 1
                else f"{start} ({numbers[0]}), but by the exact test they {verdicts[1]} "
                f"({rounding.p_statement(tests[1][1], alpha)})."
            )
    return said


def by_column(test: SubgroupTest) -> str:
    """Give the words that say which subgroups are meant, such as " by region"."""
    return inert(test.column and f" by {test.column}")


def _how_many(proportion: float) -> str:
    if proportion < 0.01:
        return "under 1%"
    return "over 99%" if proportion > 0.99 else f"about {proportion:.0%}"
