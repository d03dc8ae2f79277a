"""The result tables: their columns, their rows and their files."""

import math
import pickle
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from xrrmeta._findings import Finding, Interval, rate_ratio
from xrrmeta._records import Problem
from xrrmeta._report.appraisal import Appraisal, appraise, appraise_all, exact_conclusion
from xrrmeta._report.cautions import problems_of
from xrrmeta._report.qvalues import qvalues
from xrrmeta._report.serialise import CsvTable, json_safe, replacing, to_json, write_csv
from xrrmeta._report.totals import Totals, totals

__all__ = [
    "COMPARATOR_COLUMNS",
    "PROBLEM_COLUMNS",
    "SENSITIVITY_COLUMNS",
    "SUMMARY_COLUMNS",
    "add_qvalues",
    "comparator_rows",
    "json_safe",
    "problem_rows",
    "sensitivity_rows",
    "summary_row",
    "to_json",
    "write_csv",
    "write_tables",
]

Row = dict[str, Any]

_KEY = ("review", "analysis", "subgroup")
_ESTIMATE = ("estimate", "ci_low", "ci_high", "pvalue")
_EXACT = (*_ESTIMATE, "rr", "rr_low", "rr_high", "nu", "pvalue_method", "mc_error", "conclusion")

SUMMARY_COLUMNS = (
    *("review", "analysis", "name", "subgroup", "status", "message"),
    *("studies", "studies_used", "statistic", *_EXACT, "qvalue", "confidence_level"),
    *("comparison", *Totals._fields, "person_time"),
)
COMPARATOR_COLUMNS = (*_KEY, "method", *_ESTIMATE, "tau2", "i2", "measure", "conclusion", "message")
PROBLEM_COLUMNS = ("kind", "file", *_KEY, "row", "column", "reason")
SENSITIVITY_COLUMNS = (*_KEY, "kind", "label", "studies_used", *_EXACT)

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
    """The q-value needs the other rows, and is None until `add_qvalues`."""
    analysis = finding.analysis
    row: Row = dict.fromkeys(SUMMARY_COLUMNS)
    row.update(
        _key(finding),
        name=analysis.name,
        status=finding.status,
        message=status_message(finding),
        statistic=finding.settings.statistic,
        confidence_level=finding.settings.confidence_level,
        comparison=analysis.comparison,
        person_time=analysis.person_time,
    )
    if finding.status != "invalid":
        row["studies"] = len(analysis.studies)
        for name, total in totals(analysis)._asdict().items():
            row[name] = int(total) if total % 1 == 0 else float(total)
    if finding.interval:
        row.update(_exact(finding.interval))
    return row


def add_qvalues(rows: Sequence[Row]) -> Sequence[Row]:
    """Fill in `qvalue`, in place. The family is the summary rows whose status is ok."""
    for row, qvalue in zip(rows, qvalues([_tested_pvalue(row) for row in rows]), strict=True):
        row["qvalue"] = qvalue
    return rows


def comparator_rows(finding: Finding) -> list[Row]:
    return _comparator_rows(appraise(finding))


def problem_rows(finding: Finding) -> list[Row]:
    return [
        {name: getattr(problem, name) for name in PROBLEM_COLUMNS}
        for problem in problems_of(finding)
    ]


def sensitivity_rows(finding: Finding) -> list[Row]:
    """`label` is the study left out, or the last year included."""
    subsets = {"leave_one_out": finding.leave_one_out, "cumulative": finding.cumulative}
    return [
        {**_key(finding), "kind": kind, "label": label, **_exact(interval)}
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
        # No q-value is known before the last p-value, so the summary's rows wait on disk.
        waiting = stack.enter_context(tempfile.TemporaryFile(dir=outdir))
        pvalues = []

        troubles.add(problem._asdict() for problem in problems)
        for appraisal in appraise_all(findings):
            row = summary_row(appraisal.finding)
            pickle.dump(row, waiting)
            pvalues.append(_tested_pvalue(row))
            comparators.add(_comparator_rows(appraisal))
            troubles.add(problem_rows(appraisal.finding))
            sensitivity.add(sensitivity_rows(appraisal.finding))
        waiting.seek(0)
        summary.add(pickle.load(waiting) | {"qvalue": qvalue} for qvalue in qvalues(pvalues))


def _key(finding: Finding) -> Row:
    return {name: getattr(finding.analysis, name) for name in _KEY}


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _tested_pvalue(row: Row) -> float | None:
    return row["pvalue"] if row["status"] == "ok" else None


def _exact(interval: Interval) -> Row:
    return {
        "studies_used": int(interval.studies_used),
        **{name: _number(getattr(interval, name)) for name in _ESTIMATE},
        "rr": _number(rate_ratio(interval.estimate)),
        "rr_low": _number(rate_ratio(interval.ci_low)),
        "rr_high": _number(rate_ratio(interval.ci_high)),
        "nu": _number(interval.nu),
        "pvalue_method": interval.pvalue_method,
        "mc_error": _number(interval.mc_error),
        "conclusion": exact_conclusion(interval),
    }


def _comparator_rows(appraisal: Appraisal) -> list[Row]:
    key = _key(appraisal.finding)
    return [
        {
            **key,
            "method": comparator.method,
            **{name: _number(getattr(comparator, name)) for name in (*_ESTIMATE, "tau2", "i2")},
            "measure": comparator.measure,
            "conclusion": comparator.conclusion,
            "message": comparator.reason,
        }
        for comparator in appraisal.comparators
    ]
