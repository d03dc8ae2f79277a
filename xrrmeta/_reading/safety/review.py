"""Reads all that a run's safety record holds as one review."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xrrmeta._common.trials import describe_trials
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.safety import adam, pooling
from xrrmeta._reading.safety.copies import distinct_trials
from xrrmeta._reading.safety.record import REVIEW, SafetyRecord
from xrrmeta._reading.safety.sides import assign_sides
from xrrmeta._reading.safety.suggestion import ask_for_arms
from xrrmeta._reading.safety.trial_data import Seriousness, TrialData
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

MAX_TRIAL_TERM_ROWS = 5_000_000

_EVENTS = {"serious": "serious events", "other": "non-serious events", "any": "events"}


def read_review(record: SafetyRecord, settings: ReadSettings) -> Reading:
    source = _common_place(record.files)
    trials = _trials(record, settings)
    problems = [*record.problems, *_cautions(record, trials, settings, source)]
    if unsettled := [d.trial for d in trials if _lacks_patterns(d, settings)]:
        found = tuple(data.trial for data in trials)
        refusal = Problem("unreadable", ask_for_arms(unsettled), source, REVIEW)
        return Reading(source, (), (refusal, *problems), describe_trials(found), found)

    trials = [replace(data, trial=assign_sides(data, settings)) for data in trials]
    kinds = _kinds(trials, settings)
    trials = [_with_gaps_told(data, kinds) for data in trials]
    settled = tuple(data.trial for data in trials)
    for trial in settled:
        if trial.left_out:
            reason = f"{trial.id} is left out: {trial.left_out}."
            problems.append(Problem("left_out", reason, trial.file, REVIEW))
        for warning in trial.warnings:
            problems.append(Problem("warning", f"{trial.id}: {warning}", trial.file, REVIEW))
    used = [data for data in trials if not data.trial.left_out]
    pooled = _pool(used, kinds, source, settings) if used else Reading(source)
    problems += pooled.problems
    return Reading(source, pooled.analyses, tuple(problems), describe_trials(settled), settled)


def _trials(record: SafetyRecord, settings: ReadSettings) -> list[TrialData]:
    registered = record.registered
    if settings.person_time:
        reason = "the registry gives no exposure time, which `person_time` needs"
        registered = [replace(d, trial=d.trial._replace(left_out=reason)) for d in registered]
    own = list(adam.read_studies(record.datasets, settings.person_time))
    return distinct_trials(registered, own)


def _cautions(
    record: SafetyRecord, trials: Sequence[TrialData], settings: ReadSettings, source: str
) -> Iterator[Problem]:
    known = {data.trial.id.casefold() for data in trials}
    for name in settings.trial_arms:
        if name.casefold() not in known:
            reason = f"`trial_arms` names {quote(name)}, which is none of the trials read."
            yield Problem("warning", reason, source, REVIEW)
    if record.pages and all(continues for _, continues in record.pages):
        reason = "The search has more pages (`nextPageToken`), so trials are missing."
        yield Problem("warning", reason, record.pages[-1][0], REVIEW)


def _common_place(files: Sequence[str]) -> str:
    try:
        return os.path.commonpath(files) or "."
    except ValueError:  # Relative paths beside absolute ones, or several drives.
        return files[0]


def _lacks_patterns(data: TrialData, settings: ReadSettings) -> bool:
    own = settings.arms_of(data.trial.id)
    given = (own.treated or settings.treated_arms) and (own.control or settings.control_arms)
    return not (given or own.exclude or data.trial.left_out)


def _kinds(trials: Sequence[TrialData], settings: ReadSettings) -> list[Seriousness]:
    """A registry's two tables cannot be added, so with one among the trials `all` gives both."""
    if settings.adverse_events != "all":
        return [settings.adverse_events]
    by_patient = all("any" in data.tables for data in trials if not data.trial.left_out)
    return ["any"] if by_patient else ["serious", "other"]


def _with_gaps_told(data: TrialData, kinds: Sequence[Seriousness]) -> TrialData:
    if data.trial.left_out:
        return data
    gaps = {_EVENTS[kind]: gap for kind in kinds if (gap := pooling.table_gap(data, kind))}
    if not pooling.gives_a_row(data, kinds):
        reason = "; ".join(f"as to its {events}, {gap}" for events, gap in gaps.items())
        return replace(data, trial=data.trial._replace(left_out=reason))
    told = [f"Its {events} are left out: {gap}." for events, gap in gaps.items()]
    return replace(data, trial=data.trial._replace(warnings=(*data.trial.warnings, *told)))


def _pool(
    used: Sequence[TrialData], kinds: Sequence[Seriousness], source: str, settings: ReadSettings
) -> Reading:
    treated, control = (
        {arm.title for data in used for arm in data.trial.arms if arm.side == side}
        for side in SIDES
    )
    heading = Analysis(
        REVIEW,
        "",
        (),
        treated_label=treated.pop() if len(treated) == 1 else "",
        control_label=control.pop() if len(control) == 1 else "",
        person_time=settings.person_time,
        file=source,
        screened=True,
    )
    outcomes, rows = [], 0
    for outcome in pooling.pool(used, kinds, heading):
        outcomes.append(outcome)
        if (rows := rows + len(outcome.entries)) > MAX_TRIAL_TERM_ROWS:
            reason = f"The trials times the terms are over the limit of {MAX_TRIAL_TERM_ROWS:,}."
            return Reading(source, problems=(Problem("unreadable", reason, source, REVIEW),))
    return validate(source, outcomes, settings)
