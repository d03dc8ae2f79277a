"""The forest plot of an analysis, and those of its leave-one-out and cumulative results."""

import math
from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval, Totals
from xrrmeta._presentation.charts.forest_chart import Entry, Role, layout
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import rounded_tables, sentences
from xrrmeta._records import Study

DOUBLE_ZERO = "no events in either arm"
_ARROWS = "An arrow is a limit of 0 or infinity, or one beyond the axis."


def forest(finding: Finding, interval: Interval) -> Figure:
    analysis = finding.analysis
    most = max(study.events_treated + study.events_control for study in analysis.studies)
    entries = [
        Entry(
            "study",
            study.label,
            _counts(study),
            ratios,
            DOUBLE_ZERO,
            area=round(10 + 110 * math.sqrt((study.events_treated + study.events_control) / most)),
        )
        for study, ratios in zip(analysis.studies, finding.study_ratios, strict=True)
    ]
    entries.append(Entry("exact", "Exact, rate ratio", _counts(finding.totals), interval.ratios))
    entries += [
        Entry(
            "classical",
            f"{c.method}, {c.measure}",
            ratios=None if c.reason else (c.estimate, c.ci_low, c.ci_high),
            note="not estimable",
        )
        for c in finding.comparators
    ]
    header = (
        "Study",
        *sentences.arm_names(analysis),
        f"Ratio ({rounded_tables.interval_heading(finding)})",
    )
    return Figure(
        "forest",
        "Forest plot",
        f"Counts are events/{'follow-up time' if analysis.person_time else 'patients'}. "
        "Squares are the studies' rate ratios, larger with more events, and lines their exact "
        f"conditional intervals. {_ARROWS} {_statistic(finding)}",
        layout(entries, header, _axis_title(finding, "Ratio")),
    )


def leave_one_out(finding: Finding, interval: Interval) -> Figure:
    entries = _subsets(finding, "study", finding.leave_one_out)
    entries += _subsets(finding, "exact", [("None", interval)])
    return _sensitivity(finding, entries, "Leave-one-out analysis", "Study left out")


def cumulative(finding: Finding, interval: Interval) -> Figure:
    entries = _subsets(finding, "study", finding.cumulative)
    entries += _subsets(finding, "exact", [("All studies", interval)])
    return _sensitivity(finding, entries, "Cumulative analysis", "Studies up to")


def _sensitivity(finding: Finding, entries: list[Entry], heading: str, label: str) -> Figure:
    header = (
        label,
        "Studies used",
        "p",
        f"Rate ratio ({rounded_tables.interval_heading(finding)})",
    )
    return Figure(
        "forest",
        heading,
        f"Each row is a whole exact analysis. {_ARROWS} {_statistic(finding)}",
        layout(entries, header, _axis_title(finding, "Rate ratio")),
    )


def _subsets(finding: Finding, role: Role, subsets: Sequence[tuple[str, Interval]]) -> list[Entry]:
    alpha = finding.settings.alpha
    return [
        Entry(role, label, (str(it.studies_used), rounding.pvalue(it.pvalue, alpha)), it.ratios)
        if it.studies_used
        else Entry(role, label, ("0", ""), note="no events")
        for label, it in subsets
    ]


def _counts(counts: Study | Totals) -> tuple[str, str]:
    return (
        f"{counts.events_treated:,}/{rounding.size(counts.n_treated)}",
        f"{counts.events_control:,}/{rounding.size(counts.n_control)}",
    )


def _axis_title(finding: Finding, measure: str) -> str:
    treated, control = sentences.arm_names(finding.analysis)
    return f"{measure} (log scale), {treated} against {control}"


def _statistic(finding: Finding) -> str:
    name = sentences.STATISTIC_NAMES[finding.settings.statistic]
    return f"The exact analysis uses the {name} statistic."
