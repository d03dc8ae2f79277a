"""A trial that is given twice counts once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xrrmeta._reading.safety.trial_data import TrialData


def distinct_trials(registered: Sequence[TrialData], own: Sequence[TrialData]) -> list[TrialData]:
    """In the order of their names. Patient-level data outrank the same trial's record."""
    usable = {data.trial.id.casefold(): data.trial.id for data in own if not data.trial.left_out}
    trials = list(own)
    for data in _latest_records(registered):
        if study := usable.get(data.trial.id.casefold()) or usable.get(data.sponsor_id.casefold()):
            reason = f"it is the study {study}, whose patient-level data are used"
            data = replace(data, trial=data.trial._replace(left_out=reason))
        trials.append(data)
    return sorted(trials, key=lambda data: data.trial.id)


def _latest_records(registered: Sequence[TrialData]) -> Iterator[TrialData]:
    by_id: dict[str, list[TrialData]] = defaultdict(list)
    for data in registered:
        by_id[data.trial.id].append(data)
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
        yield replace(latest, trial=latest.trial._replace(warnings=(warning,)))


def _content(data: TrialData) -> str:
    return repr((data.trial.arms, data.trial.left_out, data.tables, data.deaths))
