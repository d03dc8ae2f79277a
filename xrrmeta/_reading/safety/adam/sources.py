"""Sorts the datasets' patients and events into studies. A pooled dataset gives several."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.safety.adam.datasets import SOURCE_STUDY, Dataset, Event, Patient

_POOLED_NAME = re.compile(r"(?<![a-z])(IS[SE]|SCS)(?![a-z])|pool|integrated", re.IGNORECASE)
# A column with more values than one for so many patients does not name studies.
_FEWEST_PATIENTS_IN_STUDY = 3


@dataclass
class SourceStudy:
    """One study's rows, from each copy of its ADSL and its ADAE."""

    name: str
    file: str
    rosters: list[dict[str, Patient]] = field(default_factory=list)
    event_lists: list[list[Event]] = field(default_factory=list)
    left_out: str = ""
    warnings: list[str] = field(default_factory=list)
    # It repeats another study's patients, and so does its registry record.
    is_extension: bool = False
    # The patients who count in an earlier study.
    counted_elsewhere: set[str] = field(default_factory=set)

    @property
    def patients(self) -> dict[str, Patient]:
        """Where copies hold one patient, the first is used."""
        return {name: one for roster in self.rosters[::-1] for name, one in roster.items()}


def without_lookalikes(datasets: Sequence[Dataset]) -> tuple[list[Dataset], list[str]]:
    """Set aside, and name, the files that only resemble the ADSL or ADAE beside them."""
    named = {(bool(d.patients), s) for d in datasets if d.is_named for s in d.patients or d.events}
    kept, passed_over = [], []
    for dataset in datasets:
        if not dataset.is_named:
            dataset = dataset._replace(
                patients={
                    s: rows for s, rows in dataset.patients.items() if (True, s) not in named
                },
                events={s: rows for s, rows in dataset.events.items() if (False, s) not in named},
            )
        if dataset.patients or dataset.events:
            kept.append(dataset)
        else:
            passed_over.append(dataset.file)
    return kept, passed_over


def source_studies(datasets: Sequence[Dataset]) -> list[SourceStudy]:
    studies: dict[str, SourceStudy] = {}
    # For each STUDYID, the studies that each of its patients is in.
    homes: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))

    def study(name: str, dataset: Dataset) -> SourceStudy:
        return studies.setdefault(name, SourceStudy(name, dataset.file))

    # Of two copies of an ADSL, that with more columns can tell more.
    for dataset in sorted(datasets, key=lambda dataset: -len(dataset.variables)):
        for study_id, patients in dataset.patients.items():
            column, question = _source_column(study_id, patients, dataset)
            rosters: dict[str, dict[str, Patient]] = defaultdict(dict)
            for patient in patients:
                name = patient.cell(column) or study_id
                if rosters[name].setdefault(patient.name, patient) is not patient:
                    question = question or "its ADSL has two rows for one patient"
                homes[study_id][patient.name].add(name)
            for name, roster in rosters.items():
                study(name, dataset).rosters.append(roster)
                studies[name].left_out = studies[name].left_out or question
    for dataset in datasets:
        for study_id, events in dataset.events.items():
            for name, found, fault in _events_by_study(study_id, events, homes[study_id]):
                study(name, dataset).event_lists.append(found)
                studies[name].left_out = studies[name].left_out or fault
                if len(studies[name].rosters) and _is_pooled_by_adae_alone(found, dataset):
                    studies[name].left_out = (
                        f"its ADAE names several source studies ({dataset.source_columns[0]}), "
                        "and its ADSL does not say which each patient is from"
                    )
    return list(studies.values())


def _source_column(study_id: str, patients: list[Patient], dataset: Dataset) -> tuple[str, str]:
    """Give the column that names each patient's study, or else a question if one might."""
    values = {
        column: sorted({patient.cell(column) for patient in patients} - {""})
        for column in dataset.source_columns
    }
    if dataset.chosen_source in values:
        return dataset.chosen_source, ""
    certain = [name for name in values if re.fullmatch(SOURCE_STUDY, name) and values[name]]
    if len({tuple(values[name]) for name in certain}) == 1:
        return certain[0], ""
    most = len(patients) // _FEWEST_PATIENTS_IN_STUDY
    if possible := [name for name, found in values.items() if 1 < len(found) <= most]:
        first = possible[0]
        shown = ", ".join(map(quote, values[first][:3])) + (
            " and more" if values[first][3:] else ""
        )
        offers = " or ".join(f"--columns study={name}" for name in possible)
        return "", (
            f"it may pool several studies, since {first} holds {shown}. If so, give {offers}. "
            "If it is one study, give --columns study=STUDYID"
        )
    if _POOLED_NAME.search(study_id):
        return "", (
            "its name suggests that it pools several studies, and no column is known to name "
            "them. Give --columns study=COLUMN or, if it is one study, --columns study=STUDYID"
        )
    return "", ""


def _events_by_study(
    study_id: str, events: list[Event], homes: dict[str, set[str]]
) -> Iterator[tuple[str, list[Event], str]]:
    """Give each source study of a STUDYID with its events, and with why they are in doubt."""
    names = set[str]().union(*homes.values()) or {study_id}
    if len(names) == 1:
        yield names.pop(), events, ""
        return
    by_study: dict[str, list[Event]] = {name: [] for name in sorted(names)}
    faults: dict[str, str] = {}
    for event in events:
        if event.source_study in names:
            by_study[event.source_study].append(event)
        elif len(home := homes.get(event.patient, set())) == 1:
            by_study[min(home)].append(event)
        elif home:
            why = "its ADAE does not say in which of a patient's studies an event occurred"
            faults |= dict.fromkeys(home, why)
        else:
            why = f"the ADSL of {study_id} lacks patients that its ADAE has, such as "
            faults = dict.fromkeys(names, why + quote(event.patient)) | faults
    for name, found in by_study.items():
        yield name, found, faults.get(name, "")


def _is_pooled_by_adae_alone(events: list[Event], dataset: Dataset) -> bool:
    is_settled = dataset.chosen_source == "STUDYID"
    return not is_settled and len({event.source_study for event in events} - {""}) > 1
