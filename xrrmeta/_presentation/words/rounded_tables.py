"""Rounded tables of results, the same in the terminal, the report, a notebook and a document."""

import math
from collections.abc import Iterator

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Comparator, Finding, Interval
from xrrmeta._presentation.words import heterogeneity, lead, measures
from xrrmeta._presentation.words.sentences import arm_names
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._records import Analysis

_SENSITIVITY_HEADINGS = {
    "leave_one_out": "Leave-one-out analysis",
    "cumulative": "Cumulative analysis",
    "without": "Analysis without some studies",
}


def tables_of(finding: Finding) -> dict[str, TextTable]:
    """Every table of results that the finding has, under its heading."""
    if not (finding.interval and finding.interval.studies_used):
        return {}
    tables = {
        **_result_tables(finding),
        "Heterogeneity": heterogeneity_table(finding),
        "Subgroups": subgroups_table(finding),
        **{_SENSITIVITY_HEADINGS[kind]: it for kind, it in sensitivity_tables(finding).items()},
    }
    return {heading: table for heading, table in tables.items() if table and table.lines}


def opening_table(finding: Finding) -> str:
    """Name the table that belongs right after the first paragraph: that of the three lines."""
    return "Results" if lead.three_lines(finding) and not finding.primary else ""


def interval_heading(finding: Finding) -> str:
    return f"{rounding.level(finding.settings.confidence_level)} CI"


def _result_tables(finding: Finding) -> dict[str, TextTable]:
    """Under a prior, the three lines have a table to themselves, first unless another leads."""
    if not lead.three_lines(finding):
        return {"Results": _methods_table(finding, with_exact=True)}
    three, others = _assumptions_table(finding), _methods_table(finding, with_exact=False)
    if finding.primary:
        return {"Results": others, "Exact results": three}
    return {"Results": three, "Other methods": others}


def _assumptions_table(finding: Finding) -> TextTable:
    lines = [
        Line(
            (it.label, it.estimate, it.limits, rounding.pvalue(it.pvalue, it.alpha)),
            leads=not finding.primary and it.label == lead.assumption(finding),
        )
        for it in lead.three_lines(finding)
    ]
    common, typical, _ = (it.numbers for it in lead.three_lines(finding))
    wider = common[1] <= typical[1] and common[2] >= typical[2]
    measure = measures.measure_name(finding).capitalize()
    notes = (
        "All three are exact, and need no large counts. The first holds its level if the effect is "
        "the same in every study. The second holds it on average over meta-analyses that vary as "
        "assumed, and not at every amount of heterogeneity. The third holds it at every amount up "
        "to the model's limit.",
        *["With so few events the first is cautious, and so can be wider than the second."] * wider,
    )
    return TextTable(("Assuming", measure, interval_heading(finding), "p"), lines, notes=notes)


def _methods_table(finding: Finding, with_exact: bool) -> TextTable:
    comparators = lead.other_comparators(finding)
    if finding.primary and finding.primary.comparator[:2] not in [it[:2] for it in comparators]:
        comparators.insert(0, finding.primary.comparator)
    lines = [_classical_line(comparator, finding) for comparator in comparators]
    if with_exact:
        shown, tau = lead.exact_of(finding), finding.heterogeneity.tau
        known = not math.isnan(tau) and heterogeneity.has_several_studies(finding)
        cells = (
            f"Exact ({finding.settings.declared_statistic.label})",
            shown.measure,
            shown.estimate,
            shown.limits,
            rounding.pvalue(shown.pvalue, shown.alpha),
            f"{tau**2:.2f}" if known else rounding.ABSENT,
            rounding.ABSENT,
        )
        lines.insert(int(bool(finding.primary)), Line(cells, leads=not finding.primary))
    return TextTable(
        ("Method", "Measure", "Estimate", interval_heading(finding), "p", "τ²", "I²"),
        lines,
        text_columns=2,
        notes=tuple(filter(None, [measures.explained(comparators)])),
    )


def _exact_note(finding: Finding) -> str:
    return f"Each is an exact result, assuming {lead.assumed(finding)}."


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
    texts = [cell for row in rows for cell in row]
    tested = any(row[0] == _TAU and row[4] for row in rows)
    notes = [
        note
        for sign, note in _HETEROGENEITY_NOTES.items()
        if any(it.endswith(sign) for it in texts)
    ]
    notes += ["The p-value beside τ is that of the test of homogeneity."] * tested
    return TextTable(
        ("About", "Method", "Estimate", interval_heading(finding), "p"),
        [Line(tuple(cell or rounding.ABSENT for cell in row)) for row in rows],
        text_columns=2,
        notes=tuple(notes),
    )


def subgroups_table(finding: Finding) -> TextTable | None:
    """Give each subgroup's exact result, after the primary method's if there is one."""
    if not finding.subgroups:
        return None
    lines = []
    for part in finding.subgroups:
        name = part.analysis.subgroup_title
        line = _subset_line(name, part.interval, finding.settings.alpha)
        remarks = [lead.stated(lead.lead_of(part))] if part.primary else []
        lines.append(line._replace(remark=" ".join([*remarks, *lead.cautions_of(part)])))
    return TextTable(_subset_header(finding, "Subgroup"), lines, notes=(_exact_note(finding),))


def sensitivity_tables(finding: Finding) -> dict[str, TextTable]:
    kinds = [
        ("leave_one_out", "Study left out", finding.leave_one_out),
        ("cumulative", "Studies up to", finding.cumulative),
        ("without", "Without", finding.without),
    ]
    return {
        kind: TextTable(
            _subset_header(finding, heading),
            [_subset_line(label, interval, finding.settings.alpha) for label, interval in results],
            notes=(_exact_note(finding),),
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


def technical_note(finding: Finding, interval: Interval) -> str:
    """Give the result on the model's scale, and say how its p-value was obtained."""
    settings, model = finding.settings, finding.settings.declared_model
    studies = rounding.counted(len(finding.analysis.studies), "study", "studies")
    obtained = (
        "by enumeration"
        if interval.pvalue_method == "enumeration"
        else f"from {settings.replicates:,} replicates with seed {settings.seed} "
        f"(standard error {interval.mc_error:.2g})"
    )
    search = (
        f"The p-value is averaged over {settings.prior.description}, cut at τ = "
        f"{model.tau_limit:.3g}, and its limits are found to 1% of the ratio. "
        "For any heterogeneity,"
        if settings.prior
        else "For the limits,"
    )
    return (
        f"Technical note: {studies}, {interval.studies_used:,} informative. The exact ratio is "
        f"μ/(1−μ), where μ = {rounding.contrast(interval.estimate)} "
        f"({rounding.contrast(interval.ci_low)} to {rounding.contrast(interval.ci_high)}) is "
        f"{model.mu_name}, and ν = {rounding.ratio(interval.nu)} is {model.nu_name}. {search} μ is "
        f"tested on a grid with step {settings.step:g}, at τ up to "
        f"{finding.heterogeneity.max_tau:.3g}. The p-value for no effect is {obtained}."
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
            rounding.pvalue(comparator.pvalue, round(1 - finding.level_of(comparator), 15)),
            f"{comparator.tau2:.2f}" if has_tau2 else rounding.ABSENT,
            f"{comparator.shown_i2:.0f}%" if several else rounding.ABSENT,
        ),
        leads=bool(finding.primary and finding.primary.comparator[:2] == comparator[:2]),
    )


def _classical_limits(comparator: Comparator, finding: Finding, low: float, high: float) -> str:
    limits = measures.classical_limits(comparator, low, high)
    level = measures.other_level(comparator, finding)
    return f"{limits} ({level})" if level else limits


_STATEMENTS = _TAU, _NEW_STUDY = "τ", "A new study"
# Each under the end of the cell that calls for it.
_HETEROGENEITY_NOTES = {
    _TAU: "τ is the standard deviation of the studies' log ratios, and 0 is no heterogeneity.",
    "or more": "“Or more” means that the data set no upper limit within the model.",
    "empty": "An interval for τ is empty where the studies differ less than chance would have it.",
    _NEW_STUDY: "The interval for a new study is a prediction interval.",
}


def _exact_statements(finding: Finding) -> Iterator[tuple[str, ...]]:
    found, alpha = finding.heterogeneity, finding.settings.alpha
    method = f"Exact, {measures.measure_name(finding)}"
    if not heterogeneity.has_several_studies(finding):
        return
    if not math.isnan(found.tau_low):
        tested = found.heterogeneity_pvalue
        pvalue = "" if math.isnan(tested) else rounding.pvalue(tested, alpha)
        limit = finding.settings.declared_model.tau_limit
        limits = measures.tau_limits(found.tau_low, found.tau_high, limit)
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
        yield _TAU, method, measures.tau(math.sqrt(c.tau2)), measures.classical_tau_limits(c), ""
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
        about = f"Test of subgroup differences{heterogeneity.by_column(test)}"
        for method, pvalue in tests.values():
            if not math.isnan(pvalue):
                yield about, method, "", "", rounding.pvalue(pvalue, alpha)
