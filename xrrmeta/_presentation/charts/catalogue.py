"""Each kind of figure that an analysis can have, declared once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xrrmeta._common.declarations import Register
from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts import (
    agreement_chart,
    bound_chart,
    contrasts,
    forest_chart,
    forests,
    funnel_chart,
    subset_forests,
    volcano_chart,
)
from xrrmeta._presentation.charts.parts import Figure, Spec


class FigureKind(NamedTuple):
    """A figure of one analysis."""

    name: str
    # Gives the heading, the caption and the data.
    build: Callable[[Finding, Interval], Figure]
    # The name that `build` gives as the figure's `chart`, and the Vega definition of that name.
    chart: str
    definition: Callable[[], Spec]
    # Whether a finding has this figure, and what it needs if it has not.
    applies: Callable[[Finding], object] = bool
    needs: str = ""


FIGURES = Register[FigureKind]()

FOREST = FIGURES.declare(FigureKind("forest", forests.forest, "forest", forest_chart.definition))

for _kind in (
    FigureKind(
        "bound",
        bound_chart.against_bound,
        "bound",
        bound_chart.definition,
        lambda finding: len(finding.heterogeneity.by_bound) > 1,
        "a max_tau above 0",
    ),
    FigureKind(
        "funnel",
        funnel_chart.funnel,
        "funnel",
        funnel_chart.definition,
        lambda finding: finding.classical.funnel,
        "10 studies with events",
    ),
    FigureKind("pvalue", contrasts.pvalue_curve, "pvalue", contrasts.pvalue_definition),
    FigureKind(
        "region",
        contrasts.region,
        "region",
        contrasts.region_definition,
        lambda finding: finding.settings.search == "grid",
        "the setting search=grid",
    ),
    FigureKind(
        "leave_one_out",
        subset_forests.leave_one_out,
        "forest",
        forest_chart.definition,
        lambda finding: finding.leave_one_out,
        "the setting leave_one_out, and more than one study",
    ),
    FigureKind(
        "cumulative",
        subset_forests.cumulative,
        "forest",
        forest_chart.definition,
        lambda finding: finding.cumulative,
        "the setting cumulative, and the studies' years",
    ),
):
    FIGURES.declare(_kind)


def definitions() -> dict[str, Callable[[], Spec]]:
    """Every chart's definition by its name, those of a whole run included."""
    of_a_run = {"volcano": volcano_chart.definition, "agreement": agreement_chart.definition}
    return {kind.chart: kind.definition for kind in FIGURES.values()} | of_a_run


def obstacle(finding: Finding, kind: str) -> str:
    """Say why the finding has no figure of this kind. It is empty when there is one."""
    if finding.status != "ok":
        return f"its status is {finding.status}"
    return "" if FIGURES[kind].applies(finding) else f"it needs {FIGURES[kind].needs}"


def available_kinds(finding: Finding) -> list[str]:
    return [kind for kind in FIGURES if not obstacle(finding, kind)]


def figures_of(finding: Finding) -> dict[str, Figure]:
    """Build every figure that the finding has."""
    return figures_of_each([finding])[0]


def figures_of_each(findings: Sequence[Finding]) -> list[dict[str, Figure]]:
    """Build every figure that each finding has. One kind at a time suits the cache."""
    built: list[dict[str, Figure]] = [{} for _ in findings]
    for name, kind in FIGURES.items():
        for finding, figures in zip(findings, built, strict=True):
            if finding.interval and not obstacle(finding, name):
                figures[name] = kind.build(finding, finding.interval)
    return built
