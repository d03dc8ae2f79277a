"""A trial that is given twice counts once."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xrrmeta._reading.safety.trial_data import TrialData
from xrrmeta._settings.safety import SafetySettings


def distinct_trials(
    registered: Sequence[TrialData], studies: Sequence[TrialData], settings: SafetySettings
) -> list[TrialData]:
    """Give each trial once, in the order of their names. Patient-level data outrank a record."""
    used = [d for d in studies if not (d.trial.left_out or settings.arms_of(d.trial.id).exclude)]
    extensions = [data for data in studies if data.is_extension]
    by_id = {key: data for data in (*extensions, *used) for key in _id_keys(data)}
    by_sizes = {_sizes(data): data for data in used}
    trials = list(studies)
    for data in _latest_records(registered):
        trial = data.trial
        if same := next((by_id[key] for key in _id_keys(data) if key in by_id), None):
            fate = "an extension" if same.is_extension else "whose patient-level data are used"
            trial = trial._replace(left_out=f"it is the study {same.trial.id}, {fate}")
        elif alike := by_sizes.get(_sizes(data)):
            warning = (
                f"Its arms are as large as those of {alike.trial.id}. If they are one trial, leave "
                "one out with `trial_arms`."
            )
            trial = trial._replace(warnings=(*trial.warnings, warning))
        trials.append(replace(data, trial=trial))
    return sorted(trials, key=lambda data: data.trial.id)


def _id_keys(data: TrialData) -> Iterator[str]:
    """Give each id without its punctuation, and again without its zeros: 1245.121 is 1245-0121."""
    for name in (data.trial.id, *data.aliases, *data.other_ids):
        parts = re.findall(r"[^\W\d_]+|\d+", name.casefold())
        yield from filter(None, ("".join(parts), " ".join(part.lstrip("0") for part in parts)))


def _sizes(data: TrialData) -> tuple[int, ...]:
    return tuple(sorted(arm.patients or 0 for arm in data.trial.arms))


def _latest_records(registered: Sequence[TrialData]) -> Iterator[TrialData]:
    # A trial that was registered twice keeps one number, and lists the other as an alias.
    current = {alias: data.trial.id for data in registered for alias in data.aliases}
    by_id: dict[str, list[TrialData]] = defaultdict(list)
    for data in registered:
        by_id[current.get(data.trial.id, data.trial.id)].append(data)
    for copies in by_id.values():
        if len(copies) == 1:
            yield copies[0]
            continue
        # The content breaks a tie, so that the files' names and order never do.
        latest = max(copies, key=lambda d: (bool(d.trial.arms), d.updated, _content(d)))
        warning = f"It is given {len(copies)} times, and counts once."
        if len(set(map(_content, copies))) > 1:
            warning += (
                f" The copies differ; that in {latest.trial.file}, last updated "
                f"{latest.updated or 'on no stated date'}, is used."
            )
        warnings = (*latest.trial.warnings, warning)
        yield replace(latest, trial=latest.trial._replace(warnings=warnings))


def _content(data: TrialData) -> str:
    return repr((data.trial.arms, data.trial.left_out, data.tables, data.deaths))
