"""Which figures an analysis has, and the definitions that draw them."""

from collections.abc import Callable

from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts import (
    agreement_chart,
    bound_chart,
    contrasts,
    forest_chart,
    forests,
    funnel_chart,
    volcano_chart,
)
from xrrmeta._presentation.charts.parts import Figure, Spec

BUILDERS: dict[str, Callable[[Finding, Interval], Figure]] = {
    "forest": forests.forest,
    "bound": bound_chart.against_bound,
    "funnel": funnel_chart.funnel,
    "pvalue": contrasts.pvalue_curve,
    "region": contrasts.region,
    "leave_one_out": forests.leave_one_out,
    "cumulative": forests.cumulative,
}

DEFINITIONS: dict[str, Callable[[], Spec]] = {
    "forest": forest_chart.definition,
    "pvalue": contrasts.pvalue_definition,
    "region": contrasts.region_definition,
    "bound": bound_chart.definition,
    "funnel": funnel_chart.definition,
    "volcano": volcano_chart.definition,
    "agreement": agreement_chart.definition,
}


def obstacle(finding: Finding, kind: str) -> str:
    """Why the finding has no figure of this kind; empty when it has one."""
    if finding.status != "ok":
        return f"its status is {finding.status}"
    if kind == "bound" and len(finding.heterogeneity.by_bound) < 2:
        return "it needs a max_tau above 0"
    if kind == "funnel" and not finding.classical.funnel:
        return "it needs 10 studies with events"
    if kind == "region" and finding.settings.search != "grid":
        return "it needs the setting search=grid"
    if kind == "leave_one_out" and not finding.leave_one_out:
        return "it needs the setting leave_one_out, and more than one study"
    if kind == "cumulative" and not finding.cumulative:
        return "it needs the setting cumulative, and the studies' years"
    return ""


def available_kinds(finding: Finding) -> list[str]:
    return [kind for kind in BUILDERS if not obstacle(finding, kind)]


def figures_of(finding: Finding) -> dict[str, Figure]:
    if not (interval := finding.interval):
        return {}
    kinds = available_kinds(finding)
    return {kind: BUILDERS[kind](finding, interval) for kind in kinds}
