"""A result in plain sentences. They say higher or lower, never better or worse."""

from xrrmeta._common.text import inert
from xrrmeta._findings import Finding
from xrrmeta._presentation.tables.rows import status_message
from xrrmeta._presentation.words import absolute, comparisons, heterogeneity, lead, verdict
from xrrmeta._records import Analysis


def title(analysis: Analysis) -> str:
    return inert(
        " – ".join(filter(None, [analysis.name or analysis.review, analysis.subgroup_title]))
    )


def numbered_title(analysis: Analysis) -> str:
    """Give the title with the analysis's number, which tells two outcomes of one name apart."""
    name, number = analysis.name, analysis.analysis
    if not name:
        name = f"Analysis {number}" if number[:1].isdigit() else number
    elif number != "1" and number not in name:
        name = number if name in number else f"{name} (analysis {number})"
    return inert(" – ".join(filter(None, [name, analysis.subgroup_title])))


def source(analysis: Analysis) -> str:
    place = f"{analysis.review}, analysis {analysis.analysis}"
    # A network's analyses are named after their comparisons.
    is_said = analysis.comparison in ("", *analysis.analysis.split(": "))
    return inert(place if is_said else f"{place}: {analysis.comparison}")


def arm_names(analysis: Analysis) -> tuple[str, str]:
    return inert(analysis.treated_label or "Treated"), inert(analysis.control_label or "Control")


def conclusion_name(finding: Finding) -> str:
    """Name the leading result's conclusion in two words."""
    shown = lead.lead_of(finding)
    if shown.conclusion == "inconclusive":
        return f"Includes {int(shown.is_ratio)}"
    return f"{shown.conclusion} {shown.measure.split()[0]}".capitalize()


def sentences(finding: Finding) -> list[str]:
    return [sentence for paragraph in paragraphs(finding) for sentence in paragraph]


def paragraphs(finding: Finding) -> list[list[str]]:
    """Tell the result, what it means for patients, and what other methods make of the data."""
    if not (finding.interval and finding.risks):
        return [[inert(status_message(finding)), *absolute.without_events(finding)]]
    first, exact = verdict.primary_paragraph(finding), verdict.exact_paragraph(finding)
    told = [
        [*(first or exact), *verdict.margin_sentence(finding)],
        absolute.absolute_effect(finding),
        exact if first else [],
        [*heterogeneity.new_study(finding), *heterogeneity.subgroup_difference(finding)],
        [*comparisons.as_published(finding), *comparisons.other_methods(finding)],
    ]
    return list(filter(None, told))


def warnings_of(finding: Finding) -> list[str]:
    """List the problems to show with a result, other than those that its sentences tell."""
    told = {caution.text for caution in finding.cautions if caution.in_result}
    return [
        inert(f"Row {problem.row}: {problem.reason}" if problem.row else problem.reason)
        for problem in finding.problems
        if problem.kind not in ("invalid", "failed") and problem.reason not in told
    ]
