"""ADSL with ADAE as each study's data: safety-population patients, counted once a term."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from xrrmeta._reading.safety.adam_files import Dataset, Event, Patient
from xrrmeta._reading.safety.terms import NOT_CODED, term_key, usual_spelling
from xrrmeta._reading.safety.trial_data import EventTable, Listing, Tallies, Tally, TrialData
from xrrmeta._records import Arm, Trial

DAYS_A_YEAR = 365.25


def read_studies(datasets: Sequence[Dataset], person_time: bool) -> Iterator[TrialData]:
    by_study: dict[str, list[Dataset]] = defaultdict(list)
    for dataset in datasets:
        for study in (*dataset.patients, *dataset.events):
            by_study[study].append(dataset)
    for study, own in by_study.items():
        yield _study(study, own, person_time)


def _study(study: str, datasets: list[Dataset], person_time: bool) -> TrialData:
    rosters = [dataset.patients[study] for dataset in datasets if dataset.patients]
    lists = [dataset.events[study] for dataset in datasets if dataset.events]
    everyone = {name: patient for roster in rosters for name, patient in roster.items()}
    events = set[Event]().union(*lists)
    safety = {name: patient for name, patient in everyone.items() if patient.in_safety_population}
    counted = {
        name: patient
        for name, patient in safety.items()
        if not person_time or patient.days_exposed is not None
    }
    strangers = {event.patient for event in events} - everyone.keys()
    arms = _Arms(counted, person_time)
    events = {event for event in events if event.patient in counted}
    unclassed = [event for event in events if event.serious is None]

    faults = {
        "there is no ADSL for it, which gives the denominators": not rosters,
        "no ADAE has a row of it": not lists,
        "two copies of its ADSL disagree about a patient": any(
            everyone[name] != patient for roster in rosters for name, patient in roster.items()
        ),
        "no patient is in its safety population (SAFFL)": not safety,
        "no patient has an exposure time": not counted,
        f"its ADSL lacks {len(strangers):,} of the patients in its ADAE": bool(strangers),
        "patients change treatment (TRT02A), as in a crossover trial; to use its first period, "
        "give that period's rows without TRT02A": any(
            patient.later_arm not in ("", patient.arm) for patient in safety.values()
        ),
        "it has one arm, so there is nothing to compare": len(arms.arms) == 1,
    }
    warnings = {
        f"Patients without an exposure time are not counted: {len(safety) - len(counted):,}.": (
            len(counted) < len(safety)
        ),
        "Events whose AESER is empty count as neither serious nor non-serious: "
        f"{len(unclassed):,}.": 0 < len(unclassed) < len(events),
        "Its events come from ADAE files that differ, and are taken together.": any(
            other != lists[0] for other in lists
        ),
    }
    unknown = EventTable((), gap="its ADAE does not say which events were serious (AESER)")
    classed = not events or len(unclassed) < len(events)
    return TrialData(
        Trial(
            study,
            file=datasets[0].file,
            arms=arms.arms,
            left_out=next(filter(faults.get, faults), ""),
            warnings=tuple(filter(warnings.get, warnings)),
        ),
        {
            "serious": arms.table(e for e in events if e.serious) if classed else unknown,
            "other": arms.table(e for e in events if e.serious is False) if classed else unknown,
            "any": arms.table(events),
        },
        arms.deaths(),
    )


class _Arms:
    def __init__(self, patients: dict[str, Patient], person_time: bool) -> None:
        self._patients = patients
        members: dict[str, list[Patient]] = defaultdict(list)
        for patient in patients.values():
            members[patient.arm].append(patient)
        self._titles = sorted(members)
        self.arms = tuple(
            Arm(title or "(no TRT01A)", len(members[title])) for title in self._titles
        )
        self._sizes = [
            math.fsum(patient.days_exposed or 0 for patient in members[title]) / DAYS_A_YEAR
            if person_time
            else len(members[title])
            for title in self._titles
        ]

    def _tallies(self, affected: Collection[str]) -> Tallies:
        counts = Counter(self._patients[name].arm for name in affected)
        return tuple(map(Tally, (counts[title] for title in self._titles), self._sizes))

    def deaths(self) -> Tallies:
        if any(patient.died is None for patient in self._patients.values()):
            return (Tally(),) * len(self.arms)
        return self._tallies([name for name, patient in self._patients.items() if patient.died])

    def table(self, events: Iterable[Event]) -> EventTable:
        by_term: dict[str, list[Event]] = defaultdict(list)
        for event in events:
            by_term[term_key(event.term or NOT_CODED)].append(event)
        listings = tuple(
            Listing(
                usual_spelling(Counter(event.term or NOT_CODED for event in alike)),
                usual_spelling(Counter(event.organ_class for event in alike if event.organ_class)),
                self._tallies({event.patient for event in alike}),
            )
            for alike in by_term.values()
        )
        affected = {event.patient for alike in by_term.values() for event in alike}
        return EventTable(self._tallies(affected), listings)
