"""The result tables: a finding's rows, as values and as CSV."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from xrrmeta._findings import Comparator, Finding, Interval, Measure
from xrrmeta._findings.screening import Adjusted
from xrrmeta._methods.comparators import RISK_DIFFERENCE
from xrrmeta._presentation.tables import columns
from xrrmeta._presentation.tables.for_excel import write_excel_copies
from xrrmeta._presentation.tables.serialise import Gap, csv_cell, csv_line, csv_lines, replacing
from xrrmeta._records import Problem

Row = dict[str, Any]

SUMMARY_COLUMNS = tuple(column.name for column in columns.SUMMARY)
COMPARATOR_COLUMNS = tuple(column.name for column in columns.COMPARATORS)
PROBLEM_COLUMNS = tuple(column.name for column in columns.PROBLEMS)
SENSITIVITY_COLUMNS = tuple(column.name for column in columns.SENSITIVITY)

NO_EVENTS = "No study has an event in either arm, so the rate ratio cannot be estimated."

_HETEROGENEITY = ("max_tau", *(column.name for column in columns.HETEROGENEITY))
_RATIO = ("ratio", "ratio_low", "ratio_high")
_RISK_DIFFERENCE = ("risk_difference", "risk_difference_low", "risk_difference_high")
_GAPS = dict.fromkeys(Adjusted._fields, Gap())


def status_message(finding: Finding) -> str:
    """Why there is no estimate; empty when there is one. It is the same wherever the file lies."""
    if finding.status == "no_events":
        return NO_EVENTS if finding.measure == "rate_ratio" else _no_odds_ratio(finding)
    if finding.interval:
        return ""
    file = finding.analysis.file
    return (finding.message or finding.analysis.invalid_reason).replace(file, Path(file).name)


def _no_odds_ratio(finding: Finding) -> str:
    if finding.totals.events_treated or finding.totals.events_control:
        return (
            "In each study either every patient or none has the event, "
            "so the odds ratio cannot be estimated."
        )
    return NO_EVENTS.replace("rate", "odds")


def summary_row(finding: Finding) -> Row:
    analysis, heterogeneity = finding.analysis, finding.heterogeneity
    row: Row = dict.fromkeys(SUMMARY_COLUMNS)
    row.update(
        _key(finding),
        **finding.adjusted._asdict(),
        name=analysis.name,
        status=finding.status,
        message=status_message(finding),
        statistic=finding.settings.statistic,
        confidence_level=finding.settings.confidence_level,
        comparison=analysis.comparison,
        person_time=analysis.person_time,
        model=finding.settings.model,
        measure=finding.measure,
        organ_class=analysis.organ_class,
        subgroup_by=analysis.subgroup_column,
        screen_pvalue=finding.evidence.screen_pvalue,
        signal_pvalue=finding.evidence.signal_pvalue,
    )
    for name in _HETEROGENEITY:
        row[name] = _number(getattr(heterogeneity, name))
    if finding.subgroup_tests:
        row["subgroup_pvalue"] = _number(finding.subgroup_tests[0].pvalue)
    row.update(_risk_difference(finding))
    if row["status"] != "invalid":
        row["studies"] = len(analysis.studies)
        for name, total in finding.totals._asdict().items():
            row[name] = int(total) if total % 1 == 0 else float(total)
    if finding.interval:
        row.update(_exact(finding.interval, finding.measure))
    if finding.settings.prior:
        row["tau_prior"] = finding.settings.tau_prior
    if finding.margin:
        row["margin_pvalue"] = finding.margin.pvalue
    if funnel := finding.classical.funnel:
        row["funnel_pvalue"] = _number(funnel.pvalue)
    if widest := finding.any_heterogeneity:
        row.update(any_low=widest.ratios[1], any_high=widest.ratios[2], any_pvalue=widest.pvalue)
    return row


def _risk_difference(finding: Finding) -> Row:
    if bounds := finding.upper_bounds:
        limits = None, -bounds.control / 1000, bounds.treated / 1000
        return dict(zip(_RISK_DIFFERENCE, limits, strict=True))
    differences = finding.risks and finding.risks.differences
    return dict(zip(_RISK_DIFFERENCE, differences, strict=True)) if differences else {}


def findings_row(finding: Finding) -> Row:
    """Give the summary's row with the risks per 1,000, by the primary method if there is one."""
    row, risks = summary_row(finding) | {"method": "exact"}, finding.risks
    if finding.primary:
        method, risks, _ = finding.primary
        differences = risks.differences if method.measure != RISK_DIFFERENCE else method[2:5]
        row.update(
            _as_ratio(method), method=method.method, measure=method.measure.replace(" ", "_")
        )
        row.update(zip(_RISK_DIFFERENCE, differences or [None] * 3, strict=True))
    treated = (risks and risks.treated) or (None, None, None)
    names = ("treated_per_1000", "treated_per_1000_low", "treated_per_1000_high")
    row.update(zip(names, treated, strict=True), control_per_1000=risks and risks.baseline)
    return row | {"certainty": None, "cautions": caution_labels(finding)}


def comparator_rows(finding: Finding) -> list[Row]:
    key, level = _key(finding), finding.settings.confidence_level
    tested = finding.subgroup_tests[0].comparators if finding.subgroup_tests else ()
    subgroup_pvalues = {it[:2]: _number(it.subgroup_pvalue) for it in tested}
    return [
        {
            **key,
            "method": comparator.method,
            "estimate": _number(comparator.estimate),
            "ci_low": _number(comparator.ci_low),
            "ci_high": _number(comparator.ci_high),
            "pvalue": _number(comparator.pvalue),
            "tau2": _number(comparator.tau2),
            "i2": _number(comparator.i2),
            "measure": comparator.measure,
            "conclusion": comparator.conclusion,
            "message": comparator.reason,
            "confidence_level": _number(comparator.confidence_level) or level,
            "tau2_low": _number(comparator.tau2_low),
            "tau2_high": _number(comparator.tau2_high),
            "prediction_low": _number(comparator.prediction_low),
            "prediction_high": _number(comparator.prediction_high),
            "subgroup_pvalue": subgroup_pvalues.get(comparator[:2]),
            **_as_ratio(comparator),
        }
        for comparator in finding.comparators
    ]


def _as_ratio(comparator: Comparator) -> Row:
    if comparator.measure == RISK_DIFFERENCE:
        return dict.fromkeys(_RATIO)
    return dict(zip(_RATIO, map(_number, comparator[2:5]), strict=True))


def caution_labels(finding: Finding) -> str:
    """Name a result's cautions in a few words each, with any warning about its rows."""
    rows = any(problem.kind in ("warning", "left_out") for problem in finding.analysis.problems)
    return "; ".join([*(it.label for it in finding.cautions), *["Notes on the data"] * rows])


def problem_row(problem: Problem) -> Row:
    return {name: getattr(problem, name) for name in PROBLEM_COLUMNS}


def problem_rows(finding: Finding) -> list[Row]:
    return list(map(problem_row, finding.problems))


def sensitivity_rows(finding: Finding) -> list[Row]:
    subsets = {
        "leave_one_out": finding.leave_one_out,
        "cumulative": finding.cumulative,
        "without": finding.without,
    }
    return [
        {**_key(finding), "kind": kind, "label": label, **_exact(interval, finding.measure)}
        for kind, results in subsets.items()
        for label, interval in results
    ]


def study_rows(finding: Finding) -> list[Row]:
    analysis = finding.analysis
    shared = _key(finding) | {
        name: getattr(analysis, name)
        for name in (
            "person_time",
            "treated_label",
            "control_label",
            "invalid_reason",
            "subgroup_by",
        )
    }
    ratios = finding.study_ratios or [None] * len(analysis.studies)
    return [
        study._asdict()
        | shared
        | {"study": study.label, "study_subgroup": study.subgroup}
        | dict(zip(_RATIO, study_ratios or [None] * 3, strict=True))
        for study, study_ratios in zip(analysis.studies, ratios, strict=True)
    ]


class ResultTable(NamedTuple):
    columns: tuple[str, ...]
    rows: Callable[[Finding], list[Row]]


TABLES = {
    "summary": ResultTable(SUMMARY_COLUMNS, lambda finding: [summary_row(finding)]),
    "comparators": ResultTable(COMPARATOR_COLUMNS, comparator_rows),
    "problems": ResultTable(PROBLEM_COLUMNS, problem_rows),
    "sensitivity": ResultTable(SENSITIVITY_COLUMNS, sensitivity_rows),
}


def csv_text(name: str, findings: Iterable[Finding]) -> str:
    """Lines of a table. The summary's have gaps, for what needs every finding."""
    table = TABLES[name]
    rows = chain.from_iterable(map(table.rows, findings))
    return csv_lines((row | _GAPS for row in rows) if name == "summary" else rows, table.columns)


def gather_tables(
    texts: Iterable[Mapping[str, str]],
    adjusted: Iterable[Adjusted],
    problems: Iterable[Problem],
    outdir: Path,
) -> None:
    """Write the CSV files from each batch's `csv_text`. `problems` are those of no analysis."""
    cells = map(csv_cell, chain.from_iterable(adjusted))
    with ExitStack() as stack:
        files = {name: stack.enter_context(replacing(outdir / f"{name}.csv")) for name in TABLES}
        for name, file in files.items():
            file.write(csv_line(TABLES[name].columns))
        files["problems"].write(csv_lines(map(problem_row, problems), PROBLEM_COLUMNS))
        for batch in texts:
            for name, text in batch.items():
                *before, last = text.split(Gap.MARK)
                files[name].write("".join([part + next(cells) for part in before]) + last)
    write_excel_copies(outdir)


def _key(finding: Finding) -> Row:
    analysis = finding.analysis
    return {name: getattr(analysis, name) for name in ("review", "analysis", "subgroup", "id")}


def _number(value: float) -> float | None:
    return float(value) if value == value else None


def _exact(interval: Interval, measure: Measure) -> Row:
    ratio, low, high = map(_number, interval.ratios)
    rate = measure == "rate_ratio"
    return {
        "studies_used": int(interval.studies_used),
        "estimate": _number(interval.estimate),
        "ci_low": _number(interval.ci_low),
        "ci_high": _number(interval.ci_high),
        "pvalue": _number(interval.pvalue),
        "rr": ratio if rate else None,
        "rr_low": low if rate else None,
        "rr_high": high if rate else None,
        "ratio": ratio,
        "ratio_low": low,
        "ratio_high": high,
        "nu": _number(interval.nu),
        "pvalue_method": interval.pvalue_method,
        "mc_error": _number(interval.mc_error),
        "conclusion": interval.conclusion,
    }
