"""The forest plot of an analysis."""

from collections.abc import Iterator, Sequence
from typing import Any

from xrrmeta._common import rounding
from xrrmeta._common.column_names import SORT_KEYS, heading_named, headings_of, unknown_column
from xrrmeta._common.text import inert, listed
from xrrmeta._findings import Finding, Interval
from xrrmeta._methods.priors import TYPICAL
from xrrmeta._presentation.charts.forest_axis import difference_axis, ratio_axis
from xrrmeta._presentation.charts.forest_columns import Columns
from xrrmeta._presentation.charts.forest_layout import Column, Entry, Surround, layout
from xrrmeta._presentation.charts.forest_rows import Contents, in_lower_case
from xrrmeta._presentation.charts.parts import PADDING, Figure
from xrrmeta._presentation.charts.sizes import size_of, style_of
from xrrmeta._presentation.charts.typesetting import FONT_SIZE
from xrrmeta._presentation.words import lead, measures

_MOST_IN_NAME = 400


def forest(finding: Finding, _: Interval) -> Figure:
    """Build the forest plot as `finding.forest` lays it out."""
    style = style_of(finding)
    contents = Contents(finding, style)
    name = contents.lead.measure.capitalize() if len(contents.measures) == 1 else "Ratio"
    weight = "Weight" if contents.weighed else ""
    if contents.weighed and not contents.primary:
        weight += f" ({in_lower_case(contents.weighed)})"
    result = f"{name} ({rounding.level(contents.lead.level)} CI)"
    table = Columns(finding.analysis, style, contents.rows, (result, weight))
    data, notices = laid_out(
        finding,
        table.columns,
        table.entries,
        name,
        contents.notes,
        table.key,
        contents.lead.is_ratio,
    )
    caption = style.caption or ""
    if caption is True:
        caption = " ".join(_caption(contents, data, table.shown))
    title = style.title if isinstance(style.title, str) else ""
    notices = [*table.notices, *_about_sorting(finding), *notices]
    return Figure("forest", "Forest plot", caption, data, title, tuple(notices))


def laid_out(
    finding: Finding,
    columns: Sequence[Column],
    entries: Sequence[Entry],
    measure: str,
    notes: Sequence[str],
    key: str = "",
    is_ratio: bool = True,
) -> tuple[dict[str, Any], list[str]]:
    """Give any forest plot's data, and say which of the settings it could not follow."""
    style, notices = style_of(finding), []
    limits = style.limits
    if limits and (limits[0] > 0) != is_ratio:
        notices.append(
            f"`forest` has limits that do not suit {measure.lower()}s, so they are unused."
        )
        limits = None
    drawn = [(entry, entry.numbers) for entry in entries if entry.numbers]
    margin = finding.margin.ratio if finding.margin and is_ratio else None
    if is_ratio:
        pooled = [it for entry, it in drawn if entry.leads] + [(margin,) * 3] * bool(margin)
        # A prediction interval may be far wider than all else, and is cut at the axis's end.
        others = [it for entry, it in drawn if not entry.leads and entry.role != "prediction"]
        axis = ratio_axis(pooled, others, limits)  # type: ignore[arg-type]
    else:
        axis = difference_axis([numbers for _, numbers in drawn], limits)
    if margin and not axis.ticks[0] <= margin <= axis.ticks[-1]:
        notices.append("The margin lies beyond the limits that `forest` sets, so it has no line.")
    favours = finding.analysis.favours if style.favours is True else style.favours or ()
    title = measure + " (log scale)" * is_ratio
    if not any(favours):
        treated = inert(finding.analysis.treated_label[:_MOST_IN_NAME]) or "treated"
        control = inert(finding.analysis.control_label[:_MOST_IN_NAME]) or "control"
        title += f", {treated} {'against' if is_ratio else 'less'} {control}"
    line = (margin, f"Margin {margin:g}") if margin else None
    size = size_of(style)
    data = layout(columns, entries, axis, Surround(title, favours, line, notes, key), size.room)
    points = size.points_for(width := data["width"] + 2 * PADDING)
    if size.room and width > size.room:
        notices.append(
            f"At a width of {style.width:g} mm, the columns fit only with text of "
            f"{FONT_SIZE * points:.1f} points. `forest` can take fewer columns or more width."
        )
    data["leader"] = next(entry.role for entry in entries if entry.leads)
    if finding.forest:
        data |= {"grey": style.greyscale, "points": points, "dpi": size.dpi}
    return data, notices


def about_arrows(data: dict[str, Any]) -> Iterator[str]:
    if any(any(row.get("open", ())) for row in data["rows"]):
        yield "An arrow is a limit beyond the axis."


def _caption(contents: Contents, data: dict[str, Any], columns: set[str]) -> Iterator[str]:
    """Say only what is true of the rows and columns that are shown."""
    finding, primary, weighed = contents.finding, contents.primary, contents.weighed
    roles = {row.role for row in contents.rows if row.numbers}
    has_weights = "weight" in columns
    if "counts" in columns:
        is_timed = finding.analysis.person_time
        yield (
            "Counts are events over follow-up time."
            if is_timed
            else "n/N is patients with the event, of all patients."
        )
    if "study" in roles:
        yield _about_studies(contents)
    exact = f"{finding.settings.declared_statistic.label} statistic"
    if primary:
        whose = "the review's own method, which is " * primary.is_published
        yield f"The total is by {whose}{primary.description}. The exact analysis uses the {exact}."
    else:
        yield (
            f"The total is by exact random-effects meta-analysis ({exact}), assuming "
            f"{lead.assumed(finding)}."
        )
    if prior := finding.settings.prior:
        what = "that of Cochrane reviews (Turner 2015)" if prior == TYPICAL else prior.description
        yield (
            f"{lead.assumption(finding)} is {what}. The interval that assumes it is valid on "
            "average, and too narrow if the studies differ much more."
        )
        if "prediction" in roles and not primary:
            yield "The prediction interval allows for any heterogeneity."
    if len(contents.measures) > 1:
        names = listed([f"{measure}s" for measure in contents.measures])
        yield f"The axis holds {names}, each as its row says."
    if has_weights and weighed and not primary:
        contents.named.setdefault(weighed.method, weighed)
        name = in_lower_case(weighed)
        yield f"The weights are those of another method ({name}): the exact one has none."
    if has_weights and contents.has_weights_within:
        yield "Where a subgroup's rows are not those of the total, its weights add up to 100%."
    yield from about_arrows(data)
    remarks = (row.label for row in contents.rows if row.role == "remark")
    said = " ".join([*contents.notes, *remarks])
    yield "CI: confidence interval."
    if "I²" in said:
        yield "I²: the part of the variation between studies that is beyond chance."
    if "τ" in said:
        effects = "log ratios" if contents.lead.is_ratio else "differences"
        yield f"τ: the standard deviation of the studies' {effects}."
    if explained := measures.explained(contents.named.values()):
        yield explained


def _about_studies(contents: Contents) -> str:
    squares = f"Squares are the studies' {contents.lead.measure}s, larger with more"
    if not (contents.primary and contents.weighed):
        return f"{squares} events, and lines their exact conditional intervals."
    studies = (row.study for row in contents.rows if row.study and row.numbers)
    is_corrected = contents.primary.weighting != "Peto" and any(
        {it.events_treated, it.events_control} & {0}
        or it.events_treated == it.n_treated
        or it.events_control == it.n_control
        for it in studies
    )
    added = ", with 0.5 added for empty cells" * is_corrected
    return f"{squares} weight, and lines their intervals{added}."


def _about_sorting(finding: Finding) -> Iterator[str]:
    name = (style_of(finding).sort or "").removeprefix("-")
    if name.casefold() == "year" and not any(study.year for study in finding.analysis.studies):
        yield "`forest` sorts by year, but no study has one."
    elif name and name.casefold() not in SORT_KEYS:
        headings = headings_of(finding.analysis)
        if not heading_named(name, headings):
            yield unknown_column(name, headings)
