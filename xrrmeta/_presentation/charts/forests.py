"""The forest plot of an analysis, and those of its leave-one-out and cumulative results."""

import math
from collections.abc import Iterator, Sequence

from xrrmeta._common import rounding
from xrrmeta._common.text import listed
from xrrmeta._findings import Comparator, Finding, Interval, Totals
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._presentation.charts.forest_chart import Entry, Role, layout
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import heterogeneity, measures, rounded_tables, sentences
from xrrmeta._records import Study

DOUBLE_ZERO = "no events in either arm"
_ARROWS = "An arrow is a limit of 0 or infinity, or one beyond the axis."


def forest(finding: Finding, interval: Interval) -> Figure:
    analysis, measure = finding.analysis, measures.measure_name(finding)
    # The review's own method if there is one, and else the first.
    comparators = sorted(finding.comparators, key=lambda c: c.method != AS_PUBLISHED)
    weighed = next((c for c in comparators if c.weights), None)
    entries = [*_studies_by_subgroup(finding, weighed)]
    total = "All studies, exact" if finding.subgroups else "Exact,"
    entries.append(
        Entry("exact", f"{total} {measure}", _counts(finding.totals), interval.ratios, ruled=True)
    )
    found = finding.heterogeneity
    if not math.isnan(found.prediction_low):
        entries.append(
            Entry(
                "prediction",
                "A new study, exact",
                ratios=(math.nan, found.prediction_low, found.prediction_high),
            )
        )
    entries += [Entry("remark", text) for text in _remarks(finding, comparators)]
    entries += [_classical(c, finding)._replace(ruled=not at) for at, c in enumerate(comparators)]
    shown = list(
        dict.fromkeys(
            [measure, *(c.measure for c in comparators if c.measure != measures.DIFFERENCE)]
        )
    )
    name = measure.capitalize() if len(shown) == 1 else "Ratio"
    mixed = (
        f" The axis holds {listed([f'{it}s' for it in shown])}, each as its row says."
        if shown[1:]
        else ""
    )
    weights = (
        f" The weights are classical ({_method(weighed)}); the exact method has none."
        if weighed
        else ""
    )
    return Figure(
        "forest",
        "Forest plot",
        f"Counts are events/{'follow-up time' if analysis.person_time else 'patients'}. "
        f"Squares are the studies' {measure}s, larger with more events, and lines their exact "
        f"conditional intervals.{mixed}{weights} {_ARROWS} {_statistic(finding)}",
        layout(
            entries,
            (
                "Study",
                *sentences.arm_names(analysis),
                f"{name} ({rounded_tables.interval_heading(finding)})",
            ),
            _axis_title(finding, name),
            f"Weight ({_method(weighed)})" if weighed else "",
        ),
    )


def _studies_by_subgroup(finding: Finding, weighed: Comparator | None) -> Iterator[Entry]:
    studies = finding.analysis.studies
    everyone = [*studies, *(study for part in finding.subgroups for study in part.analysis.studies)]
    most = max(study.events_treated + study.events_control for study in everyone)
    weights = dict(zip(studies, weighed.weights, strict=True)) if weighed else {}

    def rows(part: Finding) -> list[tuple[Study, Entry]]:
        members = part.analysis.studies
        return [
            (
                study,
                Entry(
                    "study",
                    study.label,
                    _counts(study),
                    ratios,
                    "all had the event"
                    if (events := study.events_treated + study.events_control)
                    else DOUBLE_ZERO,
                    area=round(10 + 110 * math.sqrt(events / most)),
                    weight=f"{weights[study]:.1f}%" if study in weights and ratios else "",
                ),
            )
            for study, ratios in zip(
                members, part.study_ratios or [None] * len(members), strict=True
            )
        ]

    placed: set[Study] = set()
    for part in (part for part in finding.subgroups if part.interval):
        assert part.interval
        yield Entry("heading", part.analysis.subgroup_title, ruled=True)
        yield from (entry for _, entry in rows(part))
        placed.update(part.analysis.studies)
        ratios = part.interval.ratios if part.interval.studies_used else None
        yield Entry("exact", "Subtotal, exact", _counts(part.totals), ratios, "no events")
        if published := measures.published(part):
            yield _classical(published, part)
        if statement := _tau(part):
            yield Entry("remark", statement)
    rest = [entry for study, entry in rows(finding) if study not in placed]
    if placed and rest:
        # A study may also have a row for all its patients beside one for each subgroup.
        apart = {study.label for study in placed}.isdisjoint(entry.label for entry in rest)
        yield Entry(
            "heading", "In no subgroup" if apart else "Only in the overall result", ruled=True
        )
    yield from rest


def _method(comparator: Comparator) -> str:
    return "as published" if comparator.method == AS_PUBLISHED else comparator.method


def _classical(comparator: Comparator, finding: Finding) -> Entry:
    level = measures.other_level(comparator, finding)
    label = f"{comparator.method}, {comparator.measure}" + (f" ({level})" if level else "")
    if comparator.reason:
        return Entry("classical", label, note="not estimable")
    if comparator.measure == measures.DIFFERENCE:  # It has no place on an axis of ratios.
        return Entry("classical", label, note=measures.classical_result(comparator))
    return Entry(
        "classical", label, ratios=(comparator.estimate, comparator.ci_low, comparator.ci_high)
    )


def _tau(finding: Finding) -> str:
    found = finding.heterogeneity
    if math.isnan(found.tau_low) or not finding.interval or finding.interval.studies_used < 2:
        return ""
    tau, low, high = map(measures.tau, (found.tau, found.tau_low, found.tau_high))
    test = rounding.p_statement(found.heterogeneity_pvalue, finding.settings.alpha)
    return f"Heterogeneity: τ = {tau} (exact {low} to {high}), {test}"


def _remarks(finding: Finding, comparators: Sequence[Comparator]) -> Iterator[str]:
    alpha = finding.settings.alpha
    if statement := _tau(finding):
        yield statement
    elif random := next((c for c in comparators if c.estimator and not math.isnan(c.i2)), None):
        limits = (measures.tau(math.sqrt(it)) for it in (random.tau2_low, random.tau2_high))
        within = "" if math.isnan(random.tau2_low) else f" ({' to '.join(limits)})"
        tau = measures.tau(math.sqrt(random.tau2))
        yield f"Heterogeneity ({_method(random)}): τ = {tau}{within}, I² = {random.i2:.0f}%"
    for test, _ in finding.divisions:
        tested = [c for c in test.comparators if not math.isnan(c.subgroup_pvalue)]
        tested.sort(key=lambda c: c.method != AS_PUBLISHED)
        tests = [(f"Q test, {_method(c)}", c.subgroup_pvalue) for c in tested[:1]]
        tests[:0] = [] if math.isnan(test.pvalue) else [("exact", test.pvalue)]
        if told := [f"{rounding.p_statement(p, alpha)} ({name})" for name, p in tests]:
            yield f"Difference between subgroups{heterogeneity.by_column(test)}: {', '.join(told)}"


def leave_one_out(finding: Finding, interval: Interval) -> Figure:
    entries = _subsets(finding, "study", finding.leave_one_out)
    entries += _subsets(finding, "exact", [("None", interval)])
    return _sensitivity(finding, entries, "Leave-one-out analysis", "Study left out")


def cumulative(finding: Finding, interval: Interval) -> Figure:
    entries = _subsets(finding, "study", finding.cumulative)
    entries += _subsets(finding, "exact", [("All studies", interval)])
    return _sensitivity(finding, entries, "Cumulative analysis", "Studies up to")


def _sensitivity(finding: Finding, entries: list[Entry], heading: str, label: str) -> Figure:
    measure = measures.measure_name(finding).capitalize()
    entries[-1] = entries[-1]._replace(ruled=True)
    header = (
        label,
        "Studies used",
        "p",
        f"{measure} ({rounded_tables.interval_heading(finding)})",
    )
    return Figure(
        "forest",
        heading,
        f"Each row is a whole exact analysis. {_ARROWS} {_statistic(finding)}",
        layout(entries, header, _axis_title(finding, measure)),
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
    name = finding.settings.declared_statistic.label
    return f"The exact analysis uses the {name} statistic."
