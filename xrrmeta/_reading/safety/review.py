"""Reads all that a run's safety record holds as one review."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xrrmeta._common.short_runs import without_garbage_collection
from xrrmeta._common.trials import describe_trials
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.safety import pooling
from xrrmeta._reading.safety.adam.datasets import Dataset, subgroup_variables
from xrrmeta._reading.safety.adam.sources import without_lookalikes
from xrrmeta._reading.safety.adam.studies import read_studies
from xrrmeta._reading.safety.copies import distinct_trials
from xrrmeta._reading.safety.pages import missing_pages
from xrrmeta._reading.safety.record import OTHER_DATASET, REVIEW, SafetyRecord, skipped
from xrrmeta._reading.safety.sides import assign_sides
from xrrmeta._reading.safety.suggestion import ask_for_arms
from xrrmeta._reading.safety.trial_data import Seriousness, TrialData
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

MAX_TRIAL_TERM_ROWS = 5_000_000
MAX_SUBGROUPS = 30

_EVENTS = {"serious": "serious events", "other": "non-serious events", "any": "events"}


@without_garbage_collection()
def read_review(record: SafetyRecord, settings: ReadSettings) -> Reading:
    source = _common_place(record.files)
    datasets, passed_over = without_lookalikes(record.datasets)
    problems = [*record.problems, *(skipped(file, OTHER_DATASET) for file in passed_over)]
    if why := _unknown_column(datasets) or _unfit_for_subgroups(datasets, settings):
        return Reading(source, (), (Problem("unreadable", why, source, REVIEW), *problems))
    trials = _trials(record.registered, datasets, settings)
    problems += _cautions(record, trials, settings, source)
    if unsettled := [d.trial for d in trials if _lacks_patterns(d, settings)]:
        found = tuple(data.trial for data in trials)
        refusal = Problem("unreadable", ask_for_arms(unsettled), source, REVIEW)
        return Reading(source, (), (refusal, *problems), describe_trials(found), found)

    trials = [replace(data, trial=assign_sides(data, settings)) for data in trials]
    kinds = _kinds(trials, settings)
    trials = [_with_gaps_told(data, kinds, bool(settings.subgroup_by)) for data in trials]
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


def _unknown_column(datasets: Sequence[Dataset]) -> str:
    """Say so if a setting names a column that no ADSL has."""
    rosters = [dataset for dataset in datasets if dataset.patients]
    variables = dict.fromkeys(name for dataset in rosters for name in dataset.variables)
    for dataset in rosters:
        if dataset.chosen_source and dataset.chosen_source not in variables:
            return (
                f"`columns` gives {quote(dataset.chosen_source)} as the study, and no ADSL has "
                f"that column. The columns are {', '.join(variables)}."
            )
    return ""


def _unfit_for_subgroups(datasets: Sequence[Dataset], settings: ReadSettings) -> str:
    """Say why `subgroup_by` cannot form subgroups of these patients, if it cannot."""
    rosters = [dataset for dataset in datasets if dataset.patients]
    variables = dict.fromkeys(name for dataset in rosters for name in dataset.variables)
    for column in subgroup_variables(settings):
        if not rosters:
            return "`subgroup_by` needs patient-level data (ADSL), which a registry does not give."
        if column not in variables:
            return (
                f"`subgroup_by` names {quote(column)}, and no ADSL has that column. "
                f"The columns are {', '.join(variables)}."
            )
        patients = (one for d in rosters for study in d.patients.values() for one in study)
        if (values := len({patient.cell(column) for patient in patients})) > MAX_SUBGROUPS:
            return (
                f"`subgroup_by` names {quote(column)}, whose {values:,} values are over the limit "
                f"of {MAX_SUBGROUPS} subgroups. Name a column of groups, such as AGEGR1 for AGE."
            )
    return ""


def _trials(
    registered: Sequence[TrialData], datasets: Sequence[Dataset], settings: ReadSettings
) -> list[TrialData]:
    if settings.person_time:
        reason = "the registry gives no exposure time, which `person_time` needs"
        registered = [replace(d, trial=d.trial._replace(left_out=reason)) for d in registered]
    return distinct_trials(registered, list(read_studies(datasets, settings)), settings)


def _cautions(
    record: SafetyRecord, trials: Sequence[TrialData], settings: ReadSettings, source: str
) -> Iterator[Problem]:
    known = {data.trial.id.casefold() for data in trials}
    for name in settings.trial_arms:
        if name.casefold() not in known:
            reason = f"`trial_arms` names {quote(name)}, which is none of the trials read."
            yield Problem("warning", reason, source, REVIEW)
    if settings.asks_for_subgroups and not settings.subgroup_by:
        reason = "`subgroups` does nothing here. `subgroup_by` forms them from a column of ADSL."
        yield Problem("warning", reason, source, REVIEW)
    for reason, file in missing_pages(record.pages):
        yield Problem("warning", reason, file, REVIEW)


def _common_place(files: Sequence[str]) -> str:
    try:
        return os.path.commonpath(files) or "."
    except ValueError:  # Relative paths beside absolute ones, or several drives.
        return files[0]


def _lacks_patterns(data: TrialData, settings: ReadSettings) -> bool:
    trial_arms = settings.arms_of(data.trial.id)
    given = (trial_arms.treated or settings.treated_arms) and (
        trial_arms.control or settings.control_arms
    )
    return not (given or trial_arms.exclude or data.trial.left_out)


def _kinds(trials: Sequence[TrialData], settings: ReadSettings) -> list[Seriousness]:
    """A registry's two tables cannot be added, so with one among the trials `all` gives both."""
    if settings.adverse_events != "all":
        return [settings.adverse_events]
    by_patient = all(data.is_patient_level for data in trials if not data.trial.left_out)
    return ["any"] if by_patient else ["serious", "other"]


def _with_gaps_told(
    data: TrialData, kinds: Sequence[Seriousness], has_subgroups: bool
) -> TrialData:
    if data.trial.left_out:
        return data
    gaps = {_EVENTS[kind]: gap for kind in kinds if (gap := pooling.table_gap(data, kind))}
    if not pooling.gives_a_row(data, kinds):
        reason = "; ".join(f"as to its {events}, {gap}" for events, gap in gaps.items())
        return replace(data, trial=data.trial._replace(left_out=reason))
    told = [f"Its {events} are left out: {gap}." for events, gap in gaps.items()]
    for column, parts in data.strata.items():
        if lone := [it for it, part in parts.items() if not pooling.has_both_sides(data, part)]:
            told.append(
                f"It is left out of the subgroups where {column} is {' or '.join(map(quote, lone))}"
                ", since it has no such patients on one side."
            )
    if has_subgroups and not data.is_patient_level:
        told.append("It is in no subgroup, since a registry gives no patient-level data.")
    return replace(data, trial=data.trial._replace(warnings=(*data.trial.warnings, *told)))


def _pool(
    used: Sequence[TrialData], kinds: Sequence[Seriousness], source: str, settings: ReadSettings
) -> Reading:
    registered = [data.trial.id for data in used if not data.is_patient_level]
    if settings.term_groups and registered:
        reason = (
            "`term_groups` needs patient-level data. A registry gives each term's count, and those "
            f"cannot be added, since a patient may have several terms. Trials from the registry: "
            f"{len(registered):,}, such as {registered[0]}. Leave them out, or drop `term_groups`."
        )
        return Reading(source, problems=(Problem("unreadable", reason, source, REVIEW),))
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
    for outcome in pooling.pool(used, kinds, heading, settings.term_groups):
        outcomes.append(outcome)
        rows += len(outcome.entries) + sum(map(len, outcome.strata.values()))
        if rows > MAX_TRIAL_TERM_ROWS:
            reason = f"The trials times the terms are over the limit of {MAX_TRIAL_TERM_ROWS:,}."
            return Reading(source, problems=(Problem("unreadable", reason, source, REVIEW),))
    columns = list(dict.fromkeys(column for data in used for column in data.strata))
    division = {"subgroups": False, "subgroup_by": columns}
    return validate(source, outcomes, settings.model_copy(update=division))
