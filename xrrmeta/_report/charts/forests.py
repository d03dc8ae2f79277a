"""The forest plot of an analysis, and those of its leave-one-out and cumulative results."""

import math
from collections.abc import Sequence

from xrrmeta._findings import Finding, Interval, rate_ratio
from xrrmeta._records import Study
from xrrmeta._report import results, rounding, wording
from xrrmeta._report.appraisal import Appraisal
from xrrmeta._report.charts.forest_chart import Entry, Role, layout
from xrrmeta._report.charts.parts import Figure
from xrrmeta._report.study_intervals import study_ratios
from xrrmeta._report.totals import Totals, totals

DOUBLE_ZERO = "no events in either arm"
_ARROWS = "An arrow is a limit of 0 or infinity, or one beyond the axis."


def forest(appraisal: Appraisal, interval: Interval) -> Figure:
    finding = appraisal.finding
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
        for study, ratios in zip(
            analysis.studies, study_ratios(analysis, finding.settings.alpha), strict=True
        )
    ]
    entries.append(
        Entry("exact", "Exact, rate ratio", _counts(totals(analysis)), _ratios(interval))
    )
    entries += [
        Entry(
            "classical",
            f"{c.method}, {c.measure}",
            ratios=None if c.reason else (c.estimate, c.ci_low, c.ci_high),
            note="not estimable",
        )
        for c in appraisal.comparators
    ]
    header = ("Study", *wording.arm_names(analysis), f"Ratio ({results.interval_heading(finding)})")
    return Figure(
        "forest",
        "Forest plot",
        f"Counts are events/{'follow-up time' if analysis.person_time else 'patients'}. "
        "Squares are the studies' rate ratios, larger with more events, and lines their exact "
        f"conditional intervals. {_ARROWS} {_statistic(finding)}",
        layout(entries, header, _axis_title(finding, "Ratio")),
    )


def leave_one_out(appraisal: Appraisal, interval: Interval) -> Figure:
    finding = appraisal.finding
    entries = _subsets(finding, "study", finding.leave_one_out)
    entries += _subsets(finding, "exact", [("None", interval)])
    return _sensitivity(finding, entries, "Leave-one-out analysis", "Study left out")


def cumulative(appraisal: Appraisal, interval: Interval) -> Figure:
    finding = appraisal.finding
    entries = _subsets(finding, "study", finding.cumulative)
    entries += _subsets(finding, "exact", [("All studies", interval)])
    return _sensitivity(finding, entries, "Cumulative analysis", "Studies up to")


def _sensitivity(finding: Finding, entries: list[Entry], heading: str, label: str) -> Figure:
    header = (label, "Studies used", "p", f"Rate ratio ({results.interval_heading(finding)})")
    return Figure(
        "forest",
        heading,
        f"Each row is a whole exact analysis. {_ARROWS} {_statistic(finding)}",
        layout(entries, header, _axis_title(finding, "Rate ratio")),
    )


def _subsets(finding: Finding, role: Role, subsets: Sequence[tuple[str, Interval]]) -> list[Entry]:
    alpha = finding.settings.alpha
    return [
        Entry(role, label, (str(it.studies_used), rounding.pvalue(it.pvalue, alpha)), _ratios(it))
        if it.studies_used
        else Entry(role, label, ("0", ""), note="no events")
        for label, it in subsets
    ]


def _ratios(interval: Interval) -> tuple[float, float, float]:
    return rate_ratio(interval.estimate), rate_ratio(interval.ci_low), rate_ratio(interval.ci_high)


def _counts(counts: Study | Totals) -> tuple[str, str]:
    return (
        f"{counts.events_treated:,}/{rounding.size(counts.n_treated)}",
        f"{counts.events_control:,}/{rounding.size(counts.n_control)}",
    )


def _axis_title(finding: Finding, measure: str) -> str:
    treated, control = wording.arm_names(finding.analysis)
    return f"{measure} (log scale), {treated} against {control}"


def _statistic(finding: Finding) -> str:
    name = wording.STATISTIC_NAMES[finding.settings.statistic]
    return f"The exact analysis uses the {name} statistic."
