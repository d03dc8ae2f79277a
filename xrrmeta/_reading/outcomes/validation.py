"""The one validation that every reader's rows pass through."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from xrrmeta._common import limits
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.cells.notation import NotANumberError, Notation
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.outcomes.subgroups import Divider
from xrrmeta._reading.outcomes.swap import swapped
from xrrmeta._reading.problems import guess
from xrrmeta._records import Analysis, Problem, Reading, Study
from xrrmeta._settings.reading import ReadSettings

# A spreadsheet's formula can leave a count this far from whole.
WHOLE_TOLERANCE = 1e-9
MOST_FAULTS_SPELLED_OUT = 10
SWAP_NOTE = "`swap_arms` then exchanges the treated and the control arm."


def validate(
    source: str,
    outcomes: Sequence[Outcome],
    settings: ReadSettings,
    notes: Iterable[str] = (),
    separator: str = "",
) -> Reading:
    """Turn the outcomes of one table into analyses, and problems for whatever is not used."""
    if settings.swap_arms:
        outcomes = list(map(swapped, outcomes))
        notes = [*notes, SWAP_NOTE]
    cells = (
        count.text
        for outcome in outcomes
        if not outcome.skip_reason
        for entry in outcome.entries
        for count in (*entry.counts, *entry.more_arms[0], *entry.more_arms[1])
    )
    notation = Notation.infer(cells, settings, separator)
    divider = Divider(outcomes, settings)
    analyses: list[Analysis] = []
    problems: list[Problem] = []
    for outcome in outcomes:
        is_empty = outcome.may_be_empty and not (outcome.entries or outcome.problems)
        if outcome.skip_reason or is_empty:
            reason = outcome.skip_reason or "it has no studies"
            title = quote(outcome.heading.name or outcome.heading.analysis, 120)
            problems.append(outcome.problem("skipped", f"{title} is skipped: {reason}."))
            continue
        for part in divider.parts(outcome):
            analysis = _Checker(part, notation, settings).analysis()
            if analysis.studies or analysis.invalid_reason:
                analyses.append(analysis)
            else:
                problems.extend(analysis.problems)
    return Reading(source, tuple(analyses), tuple(problems), tuple(notes))


class _Checker:
    """Builds one analysis, and gathers its problems on the way."""

    def __init__(self, outcome: Outcome, notation: Notation, settings: ReadSettings) -> None:
        self.outcome = replace(outcome, problems=list(outcome.problems))
        self.notation = notation
        self.round_counts = settings.round_counts
        self.person_time = outcome.heading.person_time
        self.faults: list[Problem] = []
        self.assumed_thousands: list[Count] = []

    def analysis(self) -> Analysis:
        outcome = self.outcome
        studies: list[Study] = []
        weights: list[float] = []
        if len(outcome.entries) > limits.MAX_STUDIES:
            self._refuse(
                f"{len(outcome.entries):,} studies are over the limit of {limits.MAX_STUDIES:,}"
            )
        else:
            for entry in outcome.entries:
                if study := self._study(entry):
                    studies.append(study)
                    weights.append(entry.weight)
            self._check_together(studies)
        name = outcome.heading.name
        if outcome.swap_events:
            name = f"{name} (non-events)".strip()
            reason = "The review swaps events and non-events, so the non-events are analysed."
            outcome.report("warning", reason)
        problems = (*self._shortened_faults(), *outcome.problems)
        published = outcome.heading.published
        if published and not published.method and any(weights):
            published = published._replace(weights=tuple(weights))
        return replace(
            outcome.heading,
            name=name,
            studies=tuple(studies),
            problems=problems,
            published=published,
        )

    def _refuse(self, why: str, row: int | None = None, column: str = "") -> None:
        reason = f"{self.outcome.place(row, column)}: {why}."
        self.faults.append(self.outcome.problem("invalid", reason, row, column))

    def _refuse_count(self, count: Count, why: str) -> None:
        self._refuse(f"{quote(count.text)} {why}", count.row, count.column)

    def _shortened_faults(self) -> list[Problem]:
        """Their reasons are joined into one message, which must stay readable."""
        shown, rest = self.faults[:MOST_FAULTS_SPELLED_OUT], self.faults[MOST_FAULTS_SPELLED_OUT:]
        if rest:
            summary = self.outcome.problem("invalid", f"{len(rest):,} more faults follow.")
            shown += [summary, *(fault._replace(kind="left_out") for fault in rest)]
        return shown

    def _study(self, entry: Entry) -> Study | None:
        if entry.fault:
            self._refuse(entry.fault, entry.row)
            return None
        faults_before = len(self.faults)
        arms = [
            self._side(entry.counts[0], entry.counts[1], entry.more_arms[0]),
            self._side(entry.counts[2], entry.counts[3], entry.more_arms[1]),
        ]
        if len(self.faults) > faults_before:
            return None
        values: list[float] = []
        for count, value in zip(entry.counts, arms[0] + arms[1], strict=True):
            if value is None:
                self._leave_out(entry, count, f"column {count.column!r} has no value")
                return None
            values.append(value)
        events_treated, n_treated, events_control, n_control = values
        for arm, size, position in (("treated", n_treated, 1), ("control", n_control, 3)):
            if size == 0:
                lacking = "follow-up time" if self.person_time else "patients"
                self._leave_out(entry, entry.counts[position], f"its {arm} arm has no {lacking}")
                return None
        if self.outcome.swap_events:
            events_treated, events_control = n_treated - events_treated, n_control - events_control
        study = Study(
            entry.label,
            int(events_treated),
            n_treated,
            int(events_control),
            n_control,
            entry.year,
            entry.subgroup,
            entry.row,
            entry.other_columns,
        )
        self._check_limits(study, entry)
        return study if len(self.faults) == faults_before else None

    def _leave_out(self, entry: Entry, count: Count, why: str) -> None:
        reason = f"{quote(entry.label)} is left out: {why}."
        self.outcome.report("left_out", reason, count.row, count.column)

    def _side(
        self, events: Count, size: Count, more: Sequence[Count]
    ) -> tuple[float | None, float | None]:
        """Each arm is checked before it is added, so that no sum hides a fault."""
        n_events, n = self._arm(events, size)
        for position in range(0, len(more), 2):
            more_events, more_n = self._arm(*more[position : position + 2])
            n_events = None if n_events is None or more_events is None else n_events + more_events
            n = None if n is None or more_n is None else n + more_n
        return n_events, n

    def _arm(self, events: Count, size: Count) -> tuple[float | None, float | None]:
        n_events = self._number(events, whole=True)
        n = self._number(size, whole=not self.person_time)
        if n_events is not None and n is not None:
            if size.is_nonevents:
                n += n_events
            elif n_events > n and (n == 0 or not self.person_time):
                self._refuse_count(
                    events, f"is more events than the arm's size, {n:.15g} in {size.column!r}"
                )
        return n_events, n

    def _number(self, count: Count, *, whole: bool) -> float | None:
        try:
            value, assumed = self.notation.read(count.text, whole=whole)
        except NotANumberError as error:
            self._refuse_count(count, str(error))
            return None
        if value is None:
            return None
        if assumed:
            self.assumed_thousands.append(count)
        if value < 0:
            self._refuse_count(count, "is negative")
        elif value > limits.MAX_ARM_SIZE:
            self._refuse_count(count, f"is over the limit of {limits.MAX_ARM_SIZE:,}")
        elif not whole:
            return float(value)
        elif abs(value - round(value)) <= WHOLE_TOLERANCE:
            return round(value)
        elif self.round_counts:
            rounded = math.floor(value + 0.5)
            reason = f"{quote(count.text)} is rounded to {rounded}."
            self.outcome.report("warning", reason, count.row, count.column)
            return rounded
        elif value < 0.5:
            self._refuse_count(count, "is not a whole number: it may be a share of the patients")
        else:
            self._refuse_count(count, "is not a whole number; `round_counts` would round it")
        return None

    def _check_limits(self, study: Study, entry: Entry) -> None:
        if study.events_treated + study.events_control > limits.MAX_EVENTS_IN_STUDY:
            self._refuse_count(
                entry.counts[0 if study.events_treated > study.events_control else 2],
                f"takes the study over the limit of {limits.MAX_EVENTS_IN_STUDY:,} events",
            )
        smaller, larger = sorted((study.n_treated, study.n_control))
        if larger > smaller * limits.MAX_ARM_RATIO:
            self._refuse_count(
                entry.counts[1 if study.n_treated == larger else 3],
                f"is over the limit of {limits.MAX_ARM_RATIO:,} times the other arm's size",
            )

    def _check_together(self, studies: list[Study]) -> None:
        outcome = self.outcome
        events = sum(study.events_treated + study.events_control for study in studies)
        if events > limits.MAX_EVENTS_IN_ANALYSIS:
            limit = limits.MAX_EVENTS_IN_ANALYSIS
            self._refuse(f"{events:,} events are over the limit of {limit:,} in an analysis")
        if not studies and not self.faults:
            if any(problem.kind == "invalid" for problem in outcome.problems):
                return
            if outcome.may_be_empty:
                outcome.report("skipped", "No study has all four counts.")
            else:
                self._refuse("no study has all four counts and both arms")
        if self.assumed_thousands:
            first = self.assumed_thousands[0]
            reason = (
                f"The mark in {quote(first.text)} is read as a thousands mark, not a decimal "
                "mark, here and in like cells. The `decimal` setting settles it."
            )
            outcome.report("warning", guess(reason), first.row, first.column)
        seen = Counter((study.label, study.year) for study in studies)
        if repeated := [quote(label) for (label, _), times in seen.items() if times > 1]:
            names = ", ".join(repeated[:5]) + (" and more" if len(repeated) > 5 else "")
            reason = f"Study labels repeat ({names}). All rows are used, so patients may be "
            outcome.report("warning", reason + "counted twice.")
        if outcome.stated_totals and not self.faults:
            self._check_stated_totals()

    def _check_stated_totals(self) -> None:
        for position, text in enumerate(self.outcome.stated_totals):
            counts = [entry.counts[position] for entry in self.outcome.entries]
            found = sum(self.notation.value(count.text) or 0 for count in counts)
            stated = self.notation.value(text)
            if counts and stated and not math.isclose(stated, found):
                column = counts[0].column
                reason = (
                    f"The file states a total of {stated:.15g} for {column!r}, "
                    f"but its rows add up to {found:.15g}."
                )
                self.outcome.report("warning", reason, column=column)
