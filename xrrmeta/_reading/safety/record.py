"""Gathers a run's registry records and ADaM datasets, and reads them as one review."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from xrrmeta._common.trials import describe_trials
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, quote
from xrrmeta._reading.files.limits import refuse_above
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.safety import adam, adam_files, json_text, pooling
from xrrmeta._reading.safety.copies import distinct_trials
from xrrmeta._reading.safety.sides import assign_sides
from xrrmeta._reading.safety.suggestion import ask_for_arms
from xrrmeta._reading.safety.trial_data import Seriousness, TrialData
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

REVIEW = "safety"
MAX_RECORDS_IN_FILE = 10_000
MAX_TRIAL_TERM_ROWS = 5_000_000

_EVENTS = {"serious": "serious events", "other": "non-serious events", "any": "events"}


@dataclass
class SafetyRecord:
    """What has been taken so far. It can be pickled."""

    files: list[str] = field(default_factory=list)
    registered: list[TrialData] = field(default_factory=list)
    datasets: list[adam_files.Dataset] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Each page of search results, and whether another follows it.
    pages: list[tuple[str, bool]] = field(default_factory=list)

    def take_text(self, text: str, file: str) -> bool:
        """Whether the text is JSON, and so is no table."""
        if not json_text.is_json(text, file):
            return False
        from xrrmeta._reading.safety.registry import read_record

        records, continues = json_text.read_download(text)
        refuse_above(MAX_RECORDS_IN_FILE, len(records), "records in a file")
        if not records:
            reason = "It is skipped: it is a page of search results with no studies."
            self.problems.append(Problem("skipped", reason, file, REVIEW))
        for number, content in enumerate(records, 1):
            try:
                self.registered.append(read_record(content, file))
            except InputError as error:
                if len(records) == 1:
                    raise
                reason = f"Cannot read record {number} of {file}. {error}"
                self.problems.append(Problem("unreadable", reason, file, REVIEW))
        if continues is not None:
            self.pages.append((file, continues))
        self.files.append(file)
        return True

    def take_grid(self, grid: Grid, file: str, settings: ReadSettings) -> bool:
        """Whether the table holds patients, and so no studies."""
        if not (table := adam_files.find_patient_table(grid)):
            return False
        if not table.rows:
            raise InputError("It has a header and no patients.")
        if dataset := adam_files.read_dataset(table, file, settings.person_time):
            self.datasets.append(dataset)
        else:
            reason = "It is skipped: it holds patient-level data, but is neither ADSL nor ADAE."
            self.problems.append(Problem("skipped", reason, file, REVIEW))
        self.files.append(file)
        return True

    def absorb(self, other: "SafetyRecord") -> None:
        for name, values in vars(other).items():
            getattr(self, name).extend(values)

    def reading(self, settings: ReadSettings) -> Reading:
        source = _common_place(self.files)
        trials = self._trials(settings)
        problems = [*self.problems, *self._cautions(trials, settings, source)]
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

    def _trials(self, settings: ReadSettings) -> list[TrialData]:
        registered = self.registered
        if settings.person_time:
            reason = "the registry gives no exposure time, which `person_time` needs"
            registered = [replace(d, trial=d.trial._replace(left_out=reason)) for d in registered]
        own = list(adam.read_studies(self.datasets, settings.person_time))
        return distinct_trials(registered, own)

    def _cautions(
        self, trials: Sequence[TrialData], settings: ReadSettings, source: str
    ) -> Iterator[Problem]:
        known = {data.trial.id.casefold() for data in trials}
        for name in settings.trial_arms:
            if name.casefold() not in known:
                reason = f"`trial_arms` names {quote(name)}, which is none of the trials read."
                yield Problem("warning", reason, source, REVIEW)
        if self.pages and all(continues for _, continues in self.pages):
            reason = "The search has more pages (`nextPageToken`), so trials are missing."
            yield Problem("warning", reason, self.pages[-1][0], REVIEW)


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
