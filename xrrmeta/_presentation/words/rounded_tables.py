"""Rounded tables of results, the same in the terminal, the report, a notebook and a document."""

import math
from collections.abc import Iterator

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Comparator, Finding, Interval
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._presentation.words import heterogeneity, measures
from xrrmeta._presentation.words.sentences import arm_names
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._records import Analysis

_SENSITIVITY_HEADINGS = {
    "leave_one_out": "Leave-one-out analysis",
    "cumulative": "Cumulative analysis",
}


def tables_of(finding: Finding) -> dict[str, TextTable]:
    """Every table of results that the finding has, under its heading."""
    if not (finding.interval and finding.interval.studies_used):
        return {}
    tables = {
        "Results": results_table(finding, finding.interval),
        "Heterogeneity": heterogeneity_table(finding),
        "Subgroups": subgroups_table(finding),
        **{_SENSITIVITY_HEADINGS[kind]: it for kind, it in sensitivity_tables(finding).items()},
    }
    return {heading: table for heading, table in tables.items() if table and table.lines}


def interval_heading(finding: Finding) -> str:
    return f"{rounding.level(finding.settings.confidence_level)} interval"


def results_table(finding: Finding, interval: Interval) -> TextTable:
    label = f"Exact ({finding.settings.declared_statistic.label})"
    tau = finding.heterogeneity.tau
    exact = (
        label,
        measures.measure_name(finding),
        *exact_cells(interval, finding.settings.alpha),
        rounding.ABSENT if math.isnan(tau) else f"{tau**2:.2f}",
        rounding.ABSENT,
    )
    comparators = sorted(finding.comparators, key=lambda c: c.method != AS_PUBLISHED)
    return TextTable(
        ("Method", "Measure", "Estimate", interval_heading(finding), "p", "τ²", "I²"),
        [Line(exact), *(_classical_line(comparator, finding) for comparator in comparators)],
        text_columns=2,
    )


def heterogeneity_table(finding: Finding) -> TextTable:
    rows = [*_exact_statements(finding)]
    # Methods that differ only in their interval have the same τ.
    seen = set()
    for comparator in finding.comparators:
        for row in _classical_statements(comparator, finding):
            family = comparator.method.partition("-")[0], comparator.measure, row[0], *row[2:]
            rows += [] if family in seen else [row]
            seen.add(family)
    rows.sort(key=lambda row: _STATEMENTS.index(row[0]))
    rows += _subgroup_statements(finding)
    notes = ("The p-value beside τ is that of the test of homogeneity.",)
    tested = not math.isnan(finding.heterogeneity.heterogeneity_pvalue)
    return TextTable(
        ("About", "Method", "Estimate", interval_heading(finding), "p"),
        [Line(tuple(cell or rounding.ABSENT for cell in row)) for row in rows],
        text_columns=2,
        notes=notes if tested else (),
    )


def subgroups_table(finding: Finding) -> TextTable | None:
    if not finding.subgroups:
        return None
    lines = [
        _subset_line(part.analysis.subgroup_title, part.interval, finding.settings.alpha)
        for part in finding.subgroups
    ]
    return TextTable(_subset_header(finding, "Subgroup"), lines)


def sensitivity_tables(finding: Finding) -> dict[str, TextTable]:
    kinds = [
        ("leave_one_out", "Study left out", finding.leave_one_out),
        ("cumulative", "Studies up to", finding.cumulative),
    ]
    return {
        kind: TextTable(
            _subset_header(finding, heading),
            [_subset_line(label, interval, finding.settings.alpha) for label, interval in results],
        )
        for kind, heading, results in kinds
        if results
    }


def studies_table(analysis: Analysis) -> TextTable:
    size = "time" if analysis.person_time else "patients"
    treated, control = arm_names(analysis)
    counts = (f"{arm}: {count}" for arm in (treated, control) for count in ("events", size))
    lines = [
        Line((inert(study.label), *map(rounding.size, study[1:5]))) for study in analysis.studies
    ]
    return TextTable(("Study", *counts), lines)


def model_line(finding: Finding, interval: Interval) -> str:
    """The result on the model's own scale, and how its p-value was obtained."""
    studies = rounding.counted(len(finding.analysis.studies), "study", "studies")
    obtained = (
        "by enumeration"
        if interval.pvalue_method == "enumeration"
        else f"from {finding.settings.replicates:,} replicates "
        f"(standard error {interval.mc_error:.2g})"
    )
    model = finding.settings.declared_model
    return (
        f"{studies}, {interval.studies_used:,} informative. The ratio is μ/(1−μ), where μ = "
        f"{rounding.contrast(interval.estimate)} ({rounding.contrast(interval.ci_low)} to "
        f"{rounding.contrast(interval.ci_high)}) is {model.mu_name}, and ν = {interval.nu:.2g} is "
        f"{model.nu_name}; p {obtained}."
    )


def exact_cells(interval: Interval, alpha: float) -> tuple[str, str, str]:
    estimate, low, high = interval.ratios
    return (
        rounding.ratio(estimate),
        rounding.limits(low, high),
        rounding.pvalue(interval.pvalue, alpha),
    )


def _subset_header(finding: Finding, first: str) -> tuple[str, ...]:
    measure = measures.measure_name(finding).capitalize()
    return first, "Studies used", measure, interval_heading(finding), "p"


def _subset_line(label: str, interval: Interval | None, alpha: float) -> Line:
    if not interval:
        return Line((inert(label),), "No result.")
    start = (inert(label), f"{interval.studies_used:,}")
    if not interval.studies_used:
        return Line(start, "No events.")
    return Line((*start, *exact_cells(interval, alpha)))


def _classical_line(comparator: Comparator, finding: Finding) -> Line:
    start = (comparator.method, comparator.measure)
    if comparator.reason:
        return Line(start, f"Not estimable. {comparator.reason}")
    several = not math.isnan(comparator.i2)
    has_tau2 = comparator.estimator and (several or comparator.estimator == "ML")
    return Line(
        (
            *start,
            measures.classical_number(comparator, comparator.estimate),
            _classical_limits(comparator, finding, comparator.ci_low, comparator.ci_high),
            rounding.pvalue(comparator.pvalue, finding.settings.alpha),
            f"{comparator.tau2:.2f}" if has_tau2 else rounding.ABSENT,
            f"{comparator.i2:.0f}%" if several else rounding.ABSENT,
        )
    )


def _classical_limits(comparator: Comparator, finding: Finding, low: float, high: float) -> str:
    limits = measures.classical_limits(comparator, low, high)
    level = measures.other_level(comparator, finding)
    return f"{limits} ({level})" if level else limits


_STATEMENTS = _TAU, _NEW_STUDY = "τ", "A new study"


def _exact_statements(finding: Finding) -> Iterator[tuple[str, ...]]:
    found, alpha = finding.heterogeneity, finding.settings.alpha
    method = f"Exact, {measures.measure_name(finding)}"
    if not math.isnan(found.tau_low):
        tested = found.heterogeneity_pvalue
        pvalue = "" if math.isnan(tested) else rounding.pvalue(tested, alpha)
        limits = f"{measures.tau(found.tau_low)} to {measures.tau(found.tau_high)}"
        yield _TAU, method, measures.tau(found.tau), limits, pvalue
    if not math.isnan(found.prediction_low):
        yield (
            _NEW_STUDY,
            method,
            "",
            rounding.limits(found.prediction_low, found.prediction_high),
            "",
        )


def _classical_statements(c: Comparator, finding: Finding) -> Iterator[tuple[str, ...]]:
    method = f"{c.method}, {c.measure}"
    if not math.isnan(c.tau2_low):
        tau, low, high = (measures.tau(math.sqrt(it)) for it in (c.tau2, c.tau2_low, c.tau2_high))
        yield _TAU, method, tau, f"{low} to {high}", ""
    if not math.isnan(c.prediction_low):
        limits = _classical_limits(c, finding, c.prediction_low, c.prediction_high)
        yield _NEW_STUDY, method, "", limits, ""


def _subgroup_statements(finding: Finding) -> Iterator[tuple[str, ...]]:
    alpha, exact = finding.settings.alpha, f"Exact, {measures.measure_name(finding)}"
    for test, _ in finding.divisions:
        # Methods that differ only in their interval have the same test.
        tests = {("Exact", "", ""): (exact, test.pvalue)}
        for c in test.comparators:
            family = c.method.partition("-")[0], c.measure, f"{c.subgroup_pvalue:.3g}"
            tests.setdefault(family, (f"{c.method}, {c.measure}", c.subgroup_pvalue))
        about = f"Subgroups{heterogeneity.by_column(test)} differ"
        for method, pvalue in tests.values():
            if not math.isnan(pvalue):
                yield about, method, "", "", rounding.pvalue(pvalue, alpha)
