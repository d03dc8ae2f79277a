"""The summary-of-findings table over a review's outcomes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, Risks
from xrrmeta._presentation.words import absolute, lead, measures, sentences
from xrrmeta._presentation.words.table import Line, TextTable

NO_RESULT = {"no_events": "No events.", "invalid": "Invalid data.", "failed": "Failed."}


class Outcome(NamedTuple):
    """One analysis's line of the table, with its heading and notes."""

    comparison: str
    line: Line
    notes: tuple[str, ...]


def summary_of_findings(findings: Iterable[Finding]) -> TextTable:
    """Tabulate the findings of one review, by comparison. Certainty is left to its authors."""
    comparisons: defaultdict[str, list[Line]] = defaultdict(list)
    notes: dict[str, None] = {}
    columns: tuple[str, ...] = ()
    divided: set[str] = set()
    for finding in findings:
        comparison, line, line_notes = outcome(finding)
        if finding.subgroups:
            divided.add(finding.analysis.analysis)
        elif finding.analysis.analysis in divided:  # The line above names the outcome.
            name = f"– {inert(finding.analysis.subgroup_title)}"
            line = line._replace(cells=(name, *line.cells[1:]))
        comparisons[comparison].append(line)
        notes.update(dict.fromkeys(line_notes))
        columns = header(finding)
    lines = []
    for comparison, outcomes in comparisons.items():
        lines += [Line((comparison,), heading=True), *outcomes] if comparison else outcomes
    return TextTable(columns, lines, text_columns=2, notes=(*notes, *NOTES))


NOTES = (
    "The risk with treatment and the difference follow from the risk with control and the effect, "
    "and their intervals take the risk with control as known. Unless it is marked as assumed, the "
    "risk with control is that of all control arms together.",
    "CI: confidence interval. Certainty (GRADE) is for the review's authors to judge.",
)
_UNIFORM = "In each study either every patient or none has the event."
_NO_EVENTS_NOTE = "With no events, the limits come from each arm's upper confidence limit."
_TIME_NOTE = "* Follow-up time, and events per 1,000 units of it."


def header(finding: Finding) -> tuple[str, ...]:
    level = rounding.level(finding.settings.confidence_level)
    return (
        "Outcome",
        f"Effect ({level} CI)",
        "Patients (studies)",
        "Risk with control, per 1,000",
        f"Risk with treatment, per 1,000 ({level} CI)",
        f"Difference per 1,000 ({level} CI)",
        "Certainty",
    )


def outcome(finding: Finding) -> Outcome:
    """Make an analysis's line from its leading result. The exact one then goes beneath it."""
    analysis, totals = finding.analysis, finding.totals
    name, comparison = sentences.numbered_title(analysis), _comparison(finding)
    if finding.status in ("invalid", "failed"):
        return Outcome(comparison, Line((name,), NO_RESULT[finding.status]), ())
    mark, notes = ("*", [_TIME_NOTE]) if analysis.person_time else ("", [])
    size = f"{rounding.size(totals.n_treated + totals.n_control)}{mark} ({len(analysis.studies):,})"
    remarks = lead.cautions_of(finding)
    if risks := lead.lead_risks(finding):
        shown, differences = lead.lead_of(finding), absolute.differences_of(finding)
        level = shown.comparator and measures.other_level(shown.comparator, finding)
        limits = f"{level} CI {shown.limits}" if level else shown.limits
        effect = f"{shown.measure.capitalize()} {shown.estimate} ({limits})"
        difference = absolute.difference_cell(differences) if differences else ""
        cells = [*risks_per_thousand(risks), difference]
        notes += _method_notes(finding)
        if finding.primary:
            remarks.insert(0, lead.stated(lead.exact_of(finding)._replace(label="Exact")))
    elif bounds := finding.upper_bounds:
        effect, treated = "No events", measures.per_thousand(bounds.treated)
        difference = absolute.difference_cell((0, -bounds.control, bounds.treated))
        cells = ["0", f"0 (0 to {treated})", difference]
        notes.append(_NO_EVENTS_NOTE)
    else:
        return Outcome(comparison, Line((name, "Not estimable", size), _UNIFORM), tuple(notes))
    cells = [f"{cell}{mark}" if cell else rounding.ABSENT for cell in cells]
    line = Line((name, effect, size, *cells, ""), remark=" ".join(remarks))
    return Outcome(comparison, line, tuple(notes))


def _method_notes(finding: Finding) -> list[str]:
    exact = f"exact random-effects meta-analysis, assuming {lead.assumed(finding)}"
    if finding.settings.prior:
        exact += ": if the studies differ much more, the interval is too narrow"
    if not finding.primary_name:
        return [f"Each effect is by {exact}."]
    notes = [f"An exact result is by {exact}."]
    if finding.primary:
        method = finding.primary.comparator
        notes.insert(
            0,
            "Each effect is by the review's own method for that outcome."
            if method.is_published
            else f"Each effect is by {method.description}.",
        )
    return notes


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
