"""The result tables: their columns, their rows and their files."""

import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from xrrmeta._findings import Finding, Interval, Measure, Totals
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.tables.serialise import CsvTable, replacing
from xrrmeta._records import Problem

Row = dict[str, Any]

_KEY = ("review", "analysis", "subgroup")
_ESTIMATE = ("estimate", "ci_low", "ci_high", "pvalue")
_EXACT = (*_ESTIMATE, "rr", "rr_low", "rr_high", "nu", "pvalue_method", "mc_error", "conclusion")
_RATIOS = ("ratio", "ratio_low", "ratio_high")
_HETEROGENEITY = (
    "tipping_tau",
    "tau",
    "tau_low",
    "tau_high",
    "heterogeneity_pvalue",
    "prediction_low",
    "prediction_high",
    "subgroup_pvalue",
)

SUMMARY_COLUMNS = (
    *("review", "analysis", "name", "subgroup", "status", "message"),
    *("studies", "studies_used", "statistic", *_EXACT, "qvalue", "confidence_level"),
    *("comparison", *Totals._fields, "person_time"),
    *("model", "measure", "max_tau", *_RATIOS, *_HETEROGENEITY),
    *("organ_class", *Adjusted._fields[1:]),
)
COMPARATOR_COLUMNS = (*_KEY, "method", *_ESTIMATE, "tau2", "i2", "measure", "conclusion", "message")
PROBLEM_COLUMNS = ("kind", "file", *_KEY, "row", "column", "reason")
SENSITIVITY_COLUMNS = (*_KEY, "kind", "label", "studies_used", *_EXACT, *_RATIOS)

NO_EVENTS = "No study has an event in either arm, so the rate ratio cannot be estimated."


def status_message(finding: Finding) -> str:
    """Why there is no estimate; empty when there is one. It is the same wherever the file lies."""
    if finding.status == "no_events":
        return NO_EVENTS
    if finding.interval:
        return ""
    file = finding.analysis.file
    return (finding.message or finding.analysis.invalid_reason).replace(file, Path(file).name)


def summary_row(finding: Finding) -> Row:
    analysis = finding.analysis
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
        **{
            name: _number(getattr(finding.heterogeneity, name))
            for name in ("max_tau", *_HETEROGENEITY)
        },
    )
    if finding.status != "invalid":
        row["studies"] = len(analysis.studies)
        for name, total in finding.totals._asdict().items():
            row[name] = int(total) if total % 1 == 0 else float(total)
    if finding.interval:
        row.update(_exact(finding.interval, finding.measure))
    return row


def problem_rows(finding: Finding) -> list[Row]:
    return [
        {name: getattr(problem, name) for name in PROBLEM_COLUMNS} for problem in finding.problems
    ]


def sensitivity_rows(finding: Finding) -> list[Row]:
    """`label` is the study left out, or the last year included."""
    subsets = {"leave_one_out": finding.leave_one_out, "cumulative": finding.cumulative}
    return [
        {**_key(finding), "kind": kind, "label": label, **_exact(interval, finding.measure)}
        for kind, results in subsets.items()
        for label, interval in results
    ]


def write_tables(findings: Iterable[Finding], problems: Iterable[Problem], outdir: Path) -> None:
    """Write the four CSV files in one pass. `problems` are those of no analysis."""
    outdir.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:

        def table(name: str, columns: Sequence[str]) -> CsvTable:
            return CsvTable(stack.enter_context(replacing(outdir / f"{name}.csv")), columns)

        summary = table("summary", SUMMARY_COLUMNS)
        comparators = table("comparators", COMPARATOR_COLUMNS)
        troubles = table("problems", PROBLEM_COLUMNS)
        sensitivity = table("sensitivity", SENSITIVITY_COLUMNS)
        troubles.add(problem._asdict() for problem in problems)
        for finding in findings:
            summary.add([summary_row(finding)])
            comparators.add(comparator_rows(finding))
            troubles.add(problem_rows(finding))
            sensitivity.add(sensitivity_rows(finding))


def _key(finding: Finding) -> Row:
    return {name: getattr(finding.analysis, name) for name in _KEY}


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _exact(interval: Interval, measure: Measure) -> Row:
    ratios = list(map(_number, interval.ratios))
    rate_ratios = ratios if measure == "rate_ratio" else [None] * 3
    return {
        "studies_used": int(interval.studies_used),
        **{name: _number(getattr(interval, name)) for name in _ESTIMATE},
        **dict(zip(("rr", "rr_low", "rr_high"), rate_ratios, strict=True)),
        **dict(zip(_RATIOS, ratios, strict=True)),
        "nu": _number(interval.nu),
        "pvalue_method": interval.pvalue_method,
        "mc_error": _number(interval.mc_error),
        "conclusion": interval.conclusion,
    }


def comparator_rows(finding: Finding) -> list[Row]:
    key = _key(finding)
    return [
        {
            **key,
            "method": comparator.method,
            **{name: _number(getattr(comparator, name)) for name in (*_ESTIMATE, "tau2", "i2")},
            "measure": comparator.measure,
            "conclusion": comparator.conclusion,
            "message": comparator.reason,
        }
        for comparator in finding.comparators
    ]
