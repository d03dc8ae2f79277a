"""Finds a study's randomised period, and keeps that period's events, deaths and exposure."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from xrrmeta._reading.cells.grid import label_key, quote
from xrrmeta._reading.safety.adam.datasets import Event, Patient, Timing
from xrrmeta._reading.safety.adam.dates import days_between, is_before

_EXTENSION = re.compile(r"extension|\b(OLE|LTE)\b|cross.?over|re-?treatment|second course", re.I)
_OPEN_LABEL = re.compile(r"open.?label|\bOL\b", re.I)
_CONTROLLED = re.compile(r"blind|\bDB\b|control|randomi[sz]ed|\bcore\b|^treatment", re.I)
_FOLLOW_UP = re.compile(r"follow.?up|post.?treatment", re.I)
# With more events than this of unknown period, the periods cannot be told apart.
_MOST_UNPLACED = 0.05
# More patients than this under another treatment are a switch, and no dosing error.
_MOST_MISDOSED = 0.02


class Participant(NamedTuple):
    """A patient in the randomised period."""

    arm: str
    # None where the data do not say.
    died: bool | None
    days_exposed: float | None


class RandomisedPeriod(NamedTuple):
    participants: dict[str, Participant]
    events: list[Event]
    left_out: str
    warnings: list[str]


def randomised_period(
    patients: Mapping[str, Patient], events: Collection[Event], person_time: bool
) -> RandomisedPeriod:
    """Keep what belongs to the first period that has more than one arm."""
    study = _Periods(patients, events)
    warnings = study.design_warnings()
    known = [event for event in events if event.patient in study.arms]
    inside, outside = known, []
    if study.is_divided:
        places = list(map(study.holds, known))
        inside, outside = (
            [event for event, place in zip(known, places, strict=True) if place is wanted]
            for wanted in (True, False)
        )
    unplaced = len(known) - len(inside) - len(outside)
    if outside:
        warnings.append(
            f"Only period {study.number} is used. "
            f"Other periods' events, not counted: {len(outside):,}."
        )
    faults = []
    if unplaced > _MOST_UNPLACED * len(known):
        faults.append(
            f"patients go on to another period, as in a crossover trial or an extension, and the "
            f"period of {unplaced:,} of its {len(known):,} events cannot be told. ADAE needs "
            f"APERIOD or TREM{study.number:02}FL, or ASTDT with TR{study.number + 1:02}SDT in ADSL"
        )
    elif unplaced:
        warnings.append(f"Events whose period cannot be told are not counted: {unplaced:,}.")

    if strays := list(filter(study.is_under_other_treatment, inside if study.has_strays else ())):
        first, switched = (
            min(strays, key=lambda e: (e.patient, e.timing.treatment)),
            _patients_of(strays),
        )
        example = (
            f"{quote(first.patient)} is in the arm {quote(study.arms[first.patient])}, and has an "
            f"event under {quote(first.timing.treatment)}"
        )
        if len(switched) > max(1, _MOST_MISDOSED * len(_patients_of(inside))):
            faults.append(
                f"ADAE's treatment (TRTA) is not ADSL's for {len(switched):,} patients: {example}. "
                "If they switched, ADAE needs APERIOD to tell the periods apart"
            )
        warnings.append(
            f"Events under another treatment than ADSL's are not counted: {len(strays):,}. "
            f"The patient {example}."
        )
        inside = [event for event in inside if not study.is_under_other_treatment(event)]

    seen_later = _patients_of(outside)
    participants = {
        name: Participant(arm, study.died(name, name in seen_later), study.days_exposed(name))
        for name, arm in study.arms.items()
    }
    if any(patients[name].died and one.died is None for name, one in participants.items()):
        warnings.append(
            "Its deaths are left out: DTHFL covers the whole study, and the period of some cannot "
            f"be told. ADSL needs TR{study.number + 1:02}SDT."
        )
    untimed = (name for name, one in participants.items() if one.days_exposed is None)
    if person_time and study.is_divided and any(study.went_on(n) is not False for n in untimed):
        faults.append(
            f"its exposure in period {study.number} cannot be told from that in the others. ADSL "
            f"needs TR{study.number:02}SDT and TR{study.number:02}EDT"
        )
    return RandomisedPeriod(participants, inside, faults[0] if faults else "", warnings)


def _patients_of(events: Collection[Event]) -> set[str]:
    return {event.patient for event in events}


def _arms_in(number: int, patients: Mapping[str, Patient]) -> tuple[dict[str, str], bool]:
    """Give each patient's arm in a period, and whether only the planned arms are known."""
    periods = {name: patient.period(number) for name, patient in patients.items()}
    if any(period.actual for period in periods.values()):
        return {name: period.actual for name, period in periods.items()}, False
    return {name: period.planned for name, period in periods.items()}, True


class _Periods:
    """What a study's ADSL and ADAE show of its periods. A method gives None if they cannot tell."""

    def __init__(self, patients: Mapping[str, Patient], events: Collection[Event]) -> None:
        self._patients = patients
        last = max((len(patient.periods) for patient in patients.values()), default=1)
        by_period = [_arms_in(number, patients) for number in range(1, last + 1)]
        compared = (i for i, (arms, _) in enumerate(by_period) if len({*arms.values()} - {""}) > 1)
        self.number = next(compared, 0) + 1
        arms, self._is_planned = by_period[self.number - 1]
        self.arms = {name: arm for name, arm in arms.items() if arm or self.number == 1}
        self._later_arms = {
            name: {arms[name] for arms, _ in by_period[self.number :]} - {""} for name in self.arms
        }
        later = [period for name in self.arms for period in patients[name].periods[self.number :]]
        self._has_later_dates = any(period.start is not None for period in later)
        self._has_later_entries = any(period.actual or period.entered for period in later)
        self._has_later_plans = any(period.planned for period in later)

        seen = {(self.arms[e.patient], e.timing) for e in events if e.patient in self.arms}
        timings = {timing for _, timing in seen}
        self._treatments = _usual_treatments(seen, set(self.arms.values()))
        self._is_flagged = any(self.number in timing.emergent_in for timing in timings)
        self._other_phases = _other_phases({timing.phase for timing in timings})
        shows_periods = self._has_later_entries or self._has_later_plans or self.number > 1
        # Whether any event is under another treatment than its patient's arm.
        self.has_strays = any(self._is_other_treatment(*pair) for pair in seen)
        self._is_unchanged = self._keeps_its_arms() and not (self._other_phases or self.has_strays)
        self.is_divided = not self._is_unchanged and (
            shows_periods or any(self._by_marks(timing) is False for timing in timings)
        )

    def _keeps_its_arms(self) -> bool:
        """Whether every arm goes on, with nobody changing, so that the comparison does too."""
        going_on = {self.arms[name] for name, arms in self._later_arms.items() if arms}
        stays = all(arms <= {self.arms[name]} for name, arms in self._later_arms.items())
        return self.number == 1 and stays and bool(going_on) and going_on >= {*self.arms.values()}

    def design_warnings(self) -> list[str]:
        number = self.number
        warnings = {
            f"Its ADSL gives no actual treatment (TRT{number:02}A), so the planned one is used.": (
                self._is_planned
            ),
            f"Period {number} is the first with several arms, and is taken to be randomised.": (
                number > 1
            ),
            "Nobody changes arm between its periods, so all periods are used.": self._is_unchanged,
        }
        return list(filter(warnings.get, warnings))

    def went_on(self, name: str) -> bool | None:
        """Whether the patient began a later period."""
        later = self._patients[name].periods[self.number :]
        if any(period.entered for period in later):
            return True
        # Some sponsors fill in TRT02A for all, and a start date only for those who began.
        if self._has_later_dates:
            return False
        if self._has_later_entries:
            return any(period.actual for period in later)
        return False if self._has_later_plans and not self._later_arms[name] else None

    def _next_start(self, name: str) -> float | None:
        later = self._patients[name].periods[self.number :]
        return next((period.start for period in later if period.start is not None), None)

    def holds(self, event: Event) -> bool | None:
        """Whether the event began in the randomised period, in a study that is divided."""
        if (marked := self._by_marks(event.timing)) is not None:
            return marked
        name = event.patient
        if self.number > 1:
            is_early = is_before(event.onset, self._patients[name].period(self.number).start)
            if is_early is not False:
                return None if is_early is None else False
        if self.went_on(name) is False:
            return True
        if (is_in_time := is_before(event.onset, self._next_start(name))) is not None:
            return is_in_time
        if self.is_under_other_treatment(event):
            return False
        # The treatment tells the period only for a patient who does not have it again.
        later = self._later_arms[name]
        if later and self.arms[name] not in later and event.timing.treatment:
            return True
        end = self._patients[name].period(self.number).end
        return None if (is_late := is_before(end, event.onset)) is None else not is_late

    def _by_marks(self, timing: Timing) -> bool | None:
        if timing.phase in self._other_phases:
            return False
        if timing.period is not None and timing.period != self.number:
            return False
        if timing.emergent_in or self._is_flagged:
            return self.number in timing.emergent_in
        if timing.period is not None:
            return True
        # A follow-up may come after either period.
        is_told = self._other_phases and timing.phase and not _FOLLOW_UP.search(timing.phase)
        return True if is_told else None

    def is_under_other_treatment(self, event: Event) -> bool:
        return self._is_other_treatment(self.arms[event.patient], event.timing)

    def _is_other_treatment(self, arm: str, timing: Timing) -> bool:
        return bool(timing.treatment) and timing.treatment not in self._treatments[arm]

    def died(self, name: str, has_later_event: bool) -> bool | None:
        patient = self._patients[name]
        if not (patient.died and self.is_divided) or self.went_on(name) is False:
            return patient.died
        if (is_in_time := is_before(patient.death_date, self._next_start(name))) is not None:
            return is_in_time
        if is_before(patient.period(self.number).end, patient.death_date) is False:
            return True
        return False if self.went_on(name) or (has_later_event and self.number == 1) else None

    def days_exposed(self, name: str) -> float | None:
        patient = self._patients[name]
        period = patient.period(self.number)
        is_whole = self.number == 1 and (not self.is_divided or self.went_on(name) is False)
        if is_whole and (patient.days_exposed is not None or self._is_unchanged):
            return patient.days_exposed
        start = patient.first_dose if period.start is None and self.number == 1 else period.start
        to_end, to_next = (days_between(start, end) for end in (period.end, self._next_start(name)))
        # Both the first and the last day count, unless the last is the next period's first.
        spans = [
            days for days in (to_end if to_end is None else to_end + 1, to_next) if days is not None
        ]
        return max(min(spans), 0) if spans else None


def _other_phases(phases: set[str]) -> set[str]:
    """Pick the phases outside the randomised one. A trial may be open-label throughout."""
    extensions = set(filter(_EXTENSION.search, phases))
    open_label = set(filter(_OPEN_LABEL.search, phases)) - extensions
    has_controlled = any(map(_CONTROLLED.search, phases - extensions - open_label))
    return extensions | open_label if has_controlled else extensions


def _usual_treatments(seen: set[tuple[str, Timing]], arms: set[str]) -> dict[str, set[str]]:
    """Give the values of TRTA that agree with each arm, which ADAE may word in its own way."""
    found: dict[str, set[str]] = defaultdict(set)
    for arm, timing in seen:
        if timing.treatment:
            found[arm].add(timing.treatment)
    titles = set(map(label_key, arms))
    usual: dict[str, set[str]] = defaultdict(set)
    for arm, treatments in found.items():
        of_others = set[str]().union(*(found[other] for other in found if other != arm))
        usual[arm] = {name for name in treatments if label_key(name) == label_key(arm)} or {
            name
            for name in treatments
            if label_key(name) not in titles and (len(treatments) == 1 or name not in of_others)
        }
    return usual
