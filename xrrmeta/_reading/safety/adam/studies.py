"""ADSL with ADAE as each study's data: safety-population patients, counted once a term."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from xrrmeta._reading.outcomes.subgroups import subgroup_label
from xrrmeta._reading.safety.adam.datasets import Dataset, Event, Patient, subgroup_variables
from xrrmeta._reading.safety.adam.extensions import count_patients_once
from xrrmeta._reading.safety.adam.periods import Participant, randomised_period
from xrrmeta._reading.safety.adam.sources import SourceStudy, source_studies
from xrrmeta._reading.safety.terms import NOT_CODED, term_key, usual_spelling
from xrrmeta._reading.safety.trial_data import EventTable, Listing, Tallies, Tally, TrialData
from xrrmeta._records import Arm, Trial
from xrrmeta._settings.reading import ReadSettings

DAYS_A_YEAR = 365.25

# An event's term and organ class, and whether it was serious.
_Kind = tuple[str, str, bool | None]


def read_studies(datasets: Sequence[Dataset], settings: ReadSettings) -> Iterator[TrialData]:
    studies = source_studies(datasets)
    count_patients_once(studies, {s.name for s in studies if settings.arms_of(s.name).exclude})
    return (_trial(study, settings) for study in studies)


def _trial(study: SourceStudy, settings: ReadSettings) -> TrialData:
    everyone, lists = study.patients, study.event_lists
    safety = {name: patient for name, patient in everyone.items() if patient.in_safety_population}
    if not study.is_extension:
        safety = {name: one for name, one in safety.items() if name not in study.counted_elsewhere}
    listed = lists[0] if len(lists) == 1 else list(dict.fromkeys(chain(*lists)))
    period = randomised_period(safety, listed, settings.person_time)
    counted = {
        name: participant
        for name, participant in period.participants.items()
        if not settings.person_time or participant.days_exposed is not None
    }
    strangers = {event.patient for event in listed}.difference(everyone)
    events = [event for event in period.events if event.patient in counted]
    unclassed = sum(event.serious is None for event in events)
    titles = sorted({participant.arm for participant in counted.values()})
    counts = _Counts(counted, titles, settings)
    untimed = len(period.participants) - len(counted)
    labels = {
        column: {name: subgroup_label(safety[name].cell(column)) for name in counted}
        for column in subgroup_variables(settings)
    }

    copies = (pair for roster in study.rosters[1:] for pair in roster.items())
    faults = {
        "there is no ADSL for it, which gives the denominators": not study.rosters,
        "no ADAE has a row of it": not lists,
        "two copies of its ADSL disagree about a patient": any(
            _disagree(everyone[name], patient) for name, patient in copies
        ),
        "no patient is in its safety population (SAFFL)": not safety,
        f"its ADSL lacks {len(strangers):,} of the patients in its ADAE": bool(strangers),
        "it has one arm, so there is nothing to compare": len(
            {one.arm for one in period.participants.values()}
        )
        == 1,
        "no patient has an exposure time": not (counted or period.left_out),
    }
    warnings = {
        f"Patients without an exposure time are not counted: {untimed:,}.": untimed > 0,
        f"Events whose AESER is empty count as neither serious nor non-serious: {unclassed:,}.": (
            0 < unclassed < len(events)
        ),
        "Its events come from ADAE files that differ, and are taken together.": any(
            _essentials(other) != _essentials(lists[0]) for other in lists[1:]
        ),
    }
    for column, of_patients in labels.items():
        blank = sum(not label for label in of_patients.values())
        warnings[f"Patients with no {column} are in none of its subgroups: {blank:,}."] = blank > 0
    left_out = study.left_out or next(filter(faults.get, faults), period.left_out)
    told = () if left_out else (*study.warnings, *period.warnings, *filter(warnings.get, warnings))
    trial = Trial(study.name, "", study.file, counts.arms, left_out, told)
    is_classed = not events or unclassed < len(events)
    ids = {name for patient in everyone.values() for name in patient.registry_ids}
    return replace(
        counts.trial_data(trial, events, is_classed),
        other_ids=tuple(sorted(ids)),
        is_extension=study.is_extension,
        strata={
            column: counts.strata(of_patients, trial, events, is_classed)
            for column, of_patients in labels.items()
        },
    )


def _disagree(first: Patient, second: Patient) -> bool:
    """Whether two rows of one patient conflict. One may lack columns that the other has."""
    facts = (
        (one.in_safety_population, one.period(1).actual or None, one.died, one.days_exposed)
        for one in (first, second)
    )
    return any(None not in pair and pair[0] != pair[1] for pair in zip(*facts, strict=True))


def _essentials(events: Iterable[Event]) -> set[tuple[str, str, bool | None]]:
    return {(event.patient, event.term, event.serious) for event in events}


class _Counts:
    """Counts some of a trial's patients, arm by arm."""

    def __init__(
        self, patients: Mapping[str, Participant], titles: list[str], settings: ReadSettings
    ) -> None:
        self._patients, self._titles, self._settings = patients, titles, settings
        self._arm_of = {name: patient.arm for name, patient in patients.items()}
        members: dict[str, list[Participant]] = defaultdict(list)
        for patient in patients.values():
            members[patient.arm].append(patient)
        self.arms = tuple(Arm(title or "(no TRT01A)", len(members[title])) for title in titles)
        self._sizes = [
            math.fsum(patient.days_exposed or 0 for patient in members[title]) / DAYS_A_YEAR
            if settings.person_time
            else len(members[title])
            for title in titles
        ]

    def trial_data(self, trial: Trial, events: Sequence[Event], is_classed: bool) -> TrialData:
        unknown = EventTable((), gap="its ADAE does not say which events were serious (AESER)")
        # Events that are alike in all but their patient are counted together.
        alike: dict[_Kind, list[str]] = defaultdict(list)
        for event in events:
            alike[event.term or NOT_CODED, event.organ_class, event.serious].append(event.patient)
        serious, other = (
            self._table({kind: them for kind, them in alike.items() if kind[2] is wanted})
            if is_classed
            else unknown
            for wanted in (True, False)
        )
        tables = {"serious": serious, "other": other, "any": self._table(alike)}
        return TrialData(trial, tables, self._deaths())  # type: ignore[arg-type]

    def strata(
        self, labels: Mapping[str, str], trial: Trial, events: Sequence[Event], is_classed: bool
    ) -> dict[str, TrialData]:
        """Count apart the patients with each label."""
        members: dict[str, dict[str, Participant]] = defaultdict(dict)
        their_events: dict[str, list[Event]] = defaultdict(list)
        for name, patient in self._patients.items():
            members[labels[name]][name] = patient
        for event in events:
            their_events[labels[event.patient]].append(event)
        parts = {it: _Counts(members[it], self._titles, self._settings) for it in members if it}
        return {
            label: part.trial_data(trial._replace(arms=part.arms), their_events[label], is_classed)
            for label, part in parts.items()
        }

    def _tallies(self, affected: Collection[str]) -> Tallies:
        arms = list(map(self._arm_of.__getitem__, affected))
        return tuple(map(Tally, map(arms.count, self._titles), self._sizes))

    def _deaths(self) -> Tallies:
        if any(patient.died is None for patient in self._patients.values()):
            return (Tally(),) * len(self.arms)
        return self._tallies([name for name, patient in self._patients.items() if patient.died])

    def _table(self, patients: Mapping[_Kind, list[str]]) -> EventTable:
        affected: dict[str, set[str]] = defaultdict(set)
        spellings: dict[str, dict[str, int]] = defaultdict(dict)
        classes: dict[str, dict[str, int]] = defaultdict(dict)
        for (term, organ_class, _), names in patients.items():
            affected[key := term_key(term)].update(names)
            spellings[key][term] = spellings[key].get(term, 0) + len(names)
            if organ_class:
                classes[key][organ_class] = classes[key].get(organ_class, 0) + len(names)
        listings = tuple(
            Listing(
                usual_spelling(spellings[key]), usual_spelling(classes[key]), self._tallies(them)
            )
            for key, them in affected.items()
        )
        groups = tuple(
            self._tallies(set[str]().union(*(affected.get(term_key(term), ()) for term in terms)))
            for terms in self._settings.term_groups.values()
        )
        return EventTable(self._tallies(set[str]().union(*affected.values())), listings, "", groups)
