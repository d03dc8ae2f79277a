"""Rounded tables of results, the same in the terminal, the report and a notebook."""

import math
from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Comparator, Finding, Interval, ratio_of
from xrrmeta._presentation.words.sentences import STATISTIC_NAMES, arm_names
from xrrmeta._records import Analysis


class Line(NamedTuple):
    """A table's row. With a `reason`, it takes the place of the missing cells."""

    cells: tuple[str, ...]
    reason: str = ""


class Table(NamedTuple):
    """The first `text_columns` are text, and the others numbers."""

    header: tuple[str, ...]
    lines: list[Line]
    text_columns: int = 1


def exact_label(finding: Finding) -> str:
    return f"Exact ({STATISTIC_NAMES[finding.settings.statistic]})"


def interval_heading(finding: Finding) -> str:
    return f"{rounding.level(finding.settings.confidence_level)} interval"


def results_table(finding: Finding, interval: Interval) -> Table:
    alpha = finding.settings.alpha
    exact = (exact_label(finding), "rate ratio", *exact_cells(interval, alpha))
    return Table(
        ("Method", "Measure", "Estimate", interval_heading(finding), "p", "τ²", "I²"),
        [
            Line((*exact, rounding.ABSENT, rounding.ABSENT)),
            *(_classical_line(comparator, alpha) for comparator in finding.comparators),
        ],
        text_columns=2,
    )


def sensitivity_tables(finding: Finding) -> dict[str, Table]:
    kinds = [
        ("leave_one_out", "Study left out", finding.leave_one_out),
        ("cumulative", "Studies up to", finding.cumulative),
    ]
    return {
        kind: Table(
            (heading, "Studies used", "Rate ratio", interval_heading(finding), "p"),
            [_subset_line(label, interval, finding.settings.alpha) for label, interval in results],
        )
        for kind, heading, results in kinds
        if results
    }


def studies_table(analysis: Analysis) -> Table:
    size = "time" if analysis.person_time else "patients"
    treated, control = arm_names(analysis)
    counts = (f"{arm}: {count}" for arm in (treated, control) for count in ("events", size))
    lines = [
        Line((inert(study.label), *map(rounding.size, study[1:5]))) for study in analysis.studies
    ]
    return Table(("Study", *counts), lines)


def model_line(finding: Finding, interval: Interval) -> str:
    """The result on the model's own scale, and how its p-value was obtained."""
    studies = rounding.counted(len(finding.analysis.studies), "study", "studies")
    obtained = (
        "by enumeration"
        if interval.pvalue_method == "enumeration"
        else f"from {finding.settings.replicates:,} replicates "
        f"(standard error {interval.mc_error:.2g})"
    )
    return (
        f"{studies}, {interval.studies_used:,} with events. Mean contrast μ = "
        f"{rounding.contrast(interval.estimate)} ({rounding.contrast(interval.ci_low)} to "
        f"{rounding.contrast(interval.ci_high)}), variance ν = {interval.nu:.2g}; p {obtained}. "
        "The exact rate ratio is μ/(1−μ), the ratio at the mean contrast."
    )


def exact_cells(interval: Interval, alpha: float) -> tuple[str, str, str]:
    return (
        rounding.ratio(ratio_of(interval.estimate)),
        rounding.limits(ratio_of(interval.ci_low), ratio_of(interval.ci_high)),
        rounding.pvalue(interval.pvalue, alpha),
    )


def _subset_line(label: str, interval: Interval, alpha: float) -> Line:
    start = (inert(label), f"{interval.studies_used:,}")
    if not interval.studies_used:
        return Line(start, "No events.")
    return Line((*start, *exact_cells(interval, alpha)))


def _classical_line(comparator: Comparator, alpha: float) -> Line:
    start = (comparator.method, comparator.measure)
    if comparator.reason:
        return Line(start, f"Not estimable. {comparator.reason}")
    several = not math.isnan(comparator.i2)
    has_tau2 = several and comparator.random_effects
    return Line(
        (
            *start,
            rounding.ratio(comparator.estimate),
            rounding.limits(comparator.ci_low, comparator.ci_high),
            rounding.pvalue(comparator.pvalue, alpha),
            f"{comparator.tau2:.2f}" if has_tau2 else rounding.ABSENT,
            f"{comparator.i2:.0f}%" if several else rounding.ABSENT,
        )
    )
