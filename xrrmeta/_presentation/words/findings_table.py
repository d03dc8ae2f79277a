"""The summary-of-findings table over a review's outcomes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, Risks
from xrrmeta._presentation.words import measures, sentences
from xrrmeta._presentation.words.table import Line, TextTable

NO_RESULT = {"no_events": "No events.", "invalid": "Invalid data.", "failed": "Failed."}


class Outcome(NamedTuple):
    """One analysis's line of the table, with its heading and notes."""

    comparison: str
    line: Line
    notes: tuple[str, ...]


def summary_of_findings(findings: Iterable[Finding]) -> TextTable:
    """For the findings of one review, by comparison. Certainty is left to its authors."""
    comparisons: defaultdict[str, list[Line]] = defaultdict(list)
    notes: dict[str, None] = {}
    columns: tuple[str, ...] = ()
    divided: set[str] = set()
    for finding in findings:
        comparison, line, line_notes = outcome(finding)
        if finding.subgroups:
            divided.add(finding.analysis.analysis)
        elif finding.analysis.analysis in divided:  # The line above names the outcome.
            line = line._replace(
                cells=(f"– {inert(finding.analysis.subgroup_title)}", *line.cells[1:])
            )
        comparisons[comparison].append(line)
        notes.update(dict.fromkeys(line_notes))
        columns = header(finding)
    lines = []
    for comparison, outcomes in comparisons.items():
        lines += [Line((comparison,), heading=True), *outcomes] if comparison else outcomes
    return TextTable(columns, lines, notes=(*notes, *NOTES))


NOTES = (
    "The risk with treatment follows from the risk with control and the exact ratio, and its "
    "interval takes the risk with control as known. Unless it is marked as assumed, the risk with "
    "control is that of all control arms together.",
    "Certainty (GRADE) is for the review's authors to judge.",
)
_ABBREVIATIONS = {"odds_ratio": "OR", "rate_ratio": "RR"}
_TIME_NOTE = "* Follow-up time, and events per 1,000 units of it."


def header(finding: Finding) -> tuple[str, ...]:
    level = rounding.level(finding.settings.confidence_level)
    return (
        "Outcome",
        "Studies",
        "Patients",
        f"Ratio (exact {level} interval)",
        "Risk with control, per 1,000",
        f"Risk with treatment, per 1,000 ({level} interval)",
        "Certainty",
    )


def outcome(finding: Finding) -> Outcome:
    analysis, totals = finding.analysis, finding.totals
    name = sentences.title(analysis)
    if not analysis.name:
        name = inert(
            " – ".join(filter(None, [f"Analysis {analysis.analysis}", analysis.subgroup_title]))
        )
    comparison = _comparison(finding)
    if finding.status == "invalid":
        return Outcome(comparison, Line((name,), NO_RESULT["invalid"]), ())
    mark, notes = ("*", (_TIME_NOTE,)) if analysis.person_time else ("", ())
    size = rounding.size(totals.n_treated + totals.n_control) + mark
    start = (name, f"{len(analysis.studies):,}", size)
    if not (finding.interval and finding.risks):
        return Outcome(comparison, Line(start, NO_RESULT[finding.status]), notes)
    short = _ABBREVIATIONS[finding.measure]
    ratio = f"{short} {measures.with_limits(finding.interval.ratios)}"
    risks = (f"{risk}{mark}" for risk in risks_per_thousand(finding.risks))
    meaning = f"{short}: {measures.measure_name(finding)}."
    return Outcome(comparison, Line((*start, ratio, *risks, "")), (meaning, *notes))


def _comparison(finding: Finding) -> str:
    analysis = finding.analysis
    if not (analysis.treated_label or analysis.control_label):
        return inert(analysis.comparison)
    treated, control = sentences.arm_names(analysis)
    arms = f"Treatment: {treated}. Control: {control}."
    return f"{inert(analysis.comparison).rstrip('.')}. {arms}" if analysis.comparison else arms


def risks_per_thousand(risks: Risks) -> tuple[str, str]:
    baseline = measures.per_thousand(risks.baseline) + (" (assumed)" if risks.stated else "")
    if not risks.treated:
        return baseline, f"{measures.per_thousand(risks.observed_treated)} (observed)"
    estimate, low, high = map(measures.per_thousand, risks.treated)
    return baseline, f"{estimate} ({low} to {high})"
