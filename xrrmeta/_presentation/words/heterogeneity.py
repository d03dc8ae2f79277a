"""What is known of the variation between studies, in plain sentences."""

import math
from statistics import NormalDist

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, SubgroupTest
from xrrmeta._presentation.words import measures

# log τ² across Cochrane's meta-analyses of binary outcomes (Turner 2015).
_LOG_VARIANCE = NormalDist(-2.56, 1.74)
_Z_95 = NormalDist().inv_cdf(0.975)


def share_above(tau: float) -> float:
    """The share of Cochrane's meta-analyses with more heterogeneity than this."""
    return 1 - _LOG_VARIANCE.cdf(2 * math.log(tau))


def tau_exceeded_by(share: float) -> float:
    return math.exp(_LOG_VARIANCE.inv_cdf(1 - share) / 2)


def tipping_point(finding: Finding) -> list[str]:
    """How much the conclusion depends on the heterogeneity that is allowed for."""
    tipping, measure = finding.heterogeneity.tipping_tau, measures.measure_name(finding)
    shown = finding.conclusion != "inconclusive"
    if tipping == math.inf and shown:
        return [f"This holds however much the studies' {measure}s differ, within the model."]
    if tipping == 0 and not shown:
        return [f"That is so even if the studies' {measure}s do not differ at all (τ = 0)."]
    if not 0 < tipping < math.inf:
        return []
    tau = f"τ = {measures.tau(tipping)}"
    if shown:
        claim = f"This holds unless the studies' {measure}s differ by more than {tau}."
    else:
        claim = (
            f"A ratio of 1 would be rejected if the studies' {measure}s were known to differ by "
            f"less than {tau}."
        )
    return [
        claim,
        f"At that τ, 95% of studies lie within a factor of "
        f"{rounding.ratio(math.exp(_Z_95 * tipping))} of the typical ratio, and "
        f"{_how_many(share_above(tipping))} of Cochrane's meta-analyses vary more.",
    ]


def new_study(finding: Finding) -> list[str]:
    found = finding.heterogeneity
    if math.isnan(found.prediction_low):
        return []
    return [
        f"In a new study the {measures.measure_name(finding)} could be from "
        f"{rounding.limits(found.prediction_low, found.prediction_high)} "
        f"(exact {rounding.level(finding.settings.confidence_level)} prediction interval)."
    ]


def subgroup_difference(finding: Finding) -> list[str]:
    alpha = finding.settings.alpha
    return [
        f"The subgroups{by_column(test)} "
        f"{'differ' if test.pvalue < alpha else 'are not shown to differ'} "
        f"(exact {rounding.p_statement(test.pvalue, alpha)})."
        for test, _ in finding.divisions
        if not math.isnan(test.pvalue)
    ]


def by_column(test: SubgroupTest) -> str:
    """Give the words that say which subgroups are meant, such as " by region"."""
    return inert(test.column and f" by {test.column}")


def _how_many(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"about {share:.0%}"
