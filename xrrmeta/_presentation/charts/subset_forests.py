"""The forest plots of an analysis's leave-one-out and cumulative results."""

from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._findings import Finding, Interval
from xrrmeta._presentation.charts.forest_layout import Column, Entry
from xrrmeta._presentation.charts.forest_rows import caution_notes, result_text
from xrrmeta._presentation.charts.forests import about_arrows, laid_out
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import lead, measures, rounded_tables


def leave_one_out(finding: Finding, interval: Interval) -> Figure:
    subsets = [*finding.leave_one_out, ("None", interval)]
    return _figure(finding, subsets, "Leave-one-out analysis", "Study left out")


def cumulative(finding: Finding, interval: Interval) -> Figure:
    subsets = [*finding.cumulative, ("All studies", interval)]
    return _figure(finding, subsets, "Cumulative analysis", "Studies up to")


def _figure(
    finding: Finding, subsets: Sequence[tuple[str, Interval]], heading: str, first: str
) -> Figure:
    """The last of the subsets is that of all the studies."""
    measure = measures.measure_name(finding).capitalize()
    entries = [_entry(finding, label, interval) for label, interval in subsets]
    entries[-1] = entries[-1]._replace(role="exact", leads=True, ruled=True)
    columns = [
        Column(first, "text"),
        Column("Studies used", "number"),
        Column("", "plot"),
        Column(f"{measure} ({rounded_tables.interval_heading(finding)})", "result"),
        Column("p", "number"),
    ]
    data, notices = laid_out(finding, columns, entries, measure, caution_notes(finding))
    caption = (
        f"Each row is a whole exact analysis ({finding.settings.declared_statistic.label} "
        f"statistic), assuming {lead.assumed(finding)}."
    )
    return Figure(
        "forest", heading, " ".join([caption, *about_arrows(data)]), data, notices=tuple(notices)
    )


def _entry(finding: Finding, label: str, interval: Interval) -> Entry:
    if not interval.studies_used:
        return Entry("study", (label, "0", "", "no events", ""))
    result = result_text(measures.measure_name(finding), interval.ratios)
    pvalue = rounding.pvalue(interval.pvalue, finding.settings.alpha)
    return Entry(
        "study", (label, f"{interval.studies_used:,}", "", result, pvalue), interval.ratios
    )
