"""The rows of CDISC ADaM datasets: ADSL's patients and ADAE's treatment-emergent events."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from xrrmeta._common.short_runs import without_garbage_collection
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.safety.adam.dates import day_number, days_between
from xrrmeta._reading.safety.adam.patient_table import PatientTable, Row, RowPart, variable_name
from xrrmeta._settings.reading import ReadSettings

Cells = tuple[tuple[str, str], ...]

_KEYS = ("STUDYID", "USUBJID")
# Names that pooled datasets give to a patient's source study, and names that might be that.
SOURCE_STUDY = r"(A|O|S|OR|ORG|ORIG|SRC|SOURCE)STUDYID|(ORIG|SRC|SOURCE)(STUDY?|STDY|STID)|STUDYIDO"
_PERHAPS_SOURCE_STUDY = (
    r"(?!STUDYID$)(?!.*(FL|FN|DT|DTM|DTC|DAY|DUR|DURD|VER)$)"
    r".*(STUD|TRIAL|STDYID|PROTOCOL|PROT(ID|NO|NUM)).*"
)
_REGISTRY_ID = r"NCT(ID|NO|NUM|NUMBER)?|REGID|EUDRACT(ID|NO)?"
# What stays the same where a patient is in two studies.
_TRAITS = ("SEX", "BRTHDT", "BRTHDTC")
_DURATIONS = ("TRTDURD", "TRTDUR")
_ORGAN_CLASSES = ("AEBODSYS", "AESOC")
_PHASES = ("APERIODC", "APHASE", "EPOCH")
_ONSETS = ("ASTDTM", "ASTDT", "AESTDTC")
_DEATH_DATES = ("DTHDTM", "DTHDT", "DTHDTC")
_FIRST_DOSES = ("TRTSDTM", "TRTSDT")
# Sponsors' own names for an extension or a switch, which CDISC would call the second period.
_SWITCH = r"(OLE|LTE|EXT|CROSS?|XOVER|SWI?TCH)"
# Columns that mark a dataset with many rows a patient.
_OF_OTHER_DATASETS = r"PARAMCD|[A-Z]{1,2}SEQ"
_FLAGS: dict[str, bool | None] = {
    **dict.fromkeys(("Y", "YES", "1", "TRUE"), True),
    **dict.fromkeys(("N", "NO", "0", "FALSE"), False),
    **dict.fromkeys(("", "U"), None),
}


class Period(NamedTuple):
    """What ADSL says of one of a patient's periods."""

    actual: str = ""
    planned: str = ""
    start: float | None = None
    end: float | None = None
    # By a flag such as OLEFL.
    entered: bool = False


class Patient(NamedTuple):
    study: str
    name: str
    in_safety_population: bool
    periods: tuple[Period, ...]
    # None where the dataset does not say.
    died: bool | None
    death_date: float | None
    first_dose: float | None
    days_exposed: float | None
    # Under the columns that may name the source study, identify the patient, or form subgroups.
    cells: Cells

    def period(self, number: int) -> Period:
        return self.periods[number - 1] if number <= len(self.periods) else Period()

    def cell(self, variable: str) -> str:
        return next((text for name, text in self.cells if name == variable), "")

    @property
    def traits(self) -> Cells:
        return tuple(cell for cell in self.cells if cell[0] in _TRAITS and cell[1])

    @property
    def registry_ids(self) -> list[str]:
        return [text for name, text in self.cells if text and re.fullmatch(_REGISTRY_ID, name)]


class Timing(NamedTuple):
    """What ADAE says of an event's period."""

    period: int | None
    # The periods whose TREMxxFL is Y.
    emergent_in: tuple[int, ...]
    phase: str
    treatment: str


class Event(NamedTuple):
    patient: str
    term: str
    organ_class: str
    serious: bool | None
    timing: Timing
    onset: float | None
    source_study: str


class Dataset(NamedTuple):
    """One file's part of each STUDYID in it. ADSL has no events, and ADAE no patients."""

    file: str
    # It is called ADSL or ADAE, and is not just taken for one by its columns.
    is_named: bool
    variables: list[str]
    # The columns that may name the source study, and the one that the user says does.
    source_columns: list[str]
    chosen_source: str
    patients: dict[str, list[Patient]]
    events: dict[str, list[Event]]


@without_garbage_collection()
def read_dataset(table: PatientTable, file: str, settings: ReadSettings) -> Dataset | None:
    """Read ADSL or ADAE. None for the study's other datasets, which often lie beside them."""
    name = table.name.lower() or _dataset_name(file)
    chosen = variable_name(settings.columns.get("study", ""))
    sources = [chosen] if table.has(chosen) and chosen else table.matching(SOURCE_STUDY)
    found = Dataset(file, name in ("adsl", "adae"), table.variables, sources, chosen, {}, {})
    # SDTM's AE has no TRTEMFL, and ADAETTE has a PARAMCD.
    of_events = table.has("AEDECOD") and not table.has("PARAMCD")
    if name == "adae" or (of_events and (table.has("TRTEMFL") or name != "ae")):
        return found._replace(events=_events(table, sources))
    if name != "adsl" and not _could_be_adsl(table):
        return None
    sources = list(dict.fromkeys([*sources, *table.matching(_PERHAPS_SOURCE_STUDY)]))
    patients = _patients(table, sources, settings, must_be_adsl=name == "adsl")
    return found._replace(source_columns=sources, patients=patients) if patients else None


def subgroup_variables(settings: ReadSettings) -> list[str]:
    """Give the columns of `subgroup_by` as CDISC writes them."""
    names = (name for names in settings.subgroup_by for name in names.split(","))
    return list(dict.fromkeys(map(variable_name, names)))


def _dataset_name(file: str) -> str:
    """By a word of the sheet's name, or else of the file's. Empty where that leaves it open."""
    sheet = re.search(r" \[([^\[]*)\]$", file)
    words = re.findall(r"[a-z]+", (sheet[1] if sheet else PurePath(file).stem).lower())
    names = {"adsl", "adae", "ae"}.intersection(words)
    return names.pop() if len(names) == 1 else ""


def _could_be_adsl(table: PatientTable) -> bool:
    has_arms = table.has("SAFFL") and table.matching("TRT01[AP]")
    return bool(has_arms) and not table.matching(_OF_OTHER_DATASETS)


def _identifier(text: str) -> str:
    """Drop the `.0` that a round trip can add to a number that serves as a name."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text) if text.endswith("0") else text


def _keys(number: int, row: Row) -> tuple[str, str]:
    if not (row["STUDYID"] and row["USUBJID"]):
        raise InputError(f"Row {number} lacks its STUDYID or its USUBJID.")
    return _identifier(row["STUDYID"]), _identifier(row["USUBJID"])


def _events(table: PatientTable, sources: list[str]) -> dict[str, list[Event]]:
    period_flags = table.matching(r"TREM\d\dFL")
    table.require("STUDYID", "AEDECOD", *([] if period_flags else ["TRTEMFL"]))
    organ_class = next(filter(table.has, _ORGAN_CLASSES), "")
    source = sources[0] if sources else ""

    def whose(number: int, row: Row) -> tuple[str, str, str]:
        return *_keys(number, row), _identifier(row.get(source, ""))

    def if_emergent(number: int, row: Row) -> tuple[bool | None, Timing] | None:
        timing = _timing(number, row, period_flags)
        is_emergent = _flag(number, row, "TRTEMFL") or timing.emergent_in
        return (_flag(number, row, "AESER"), timing) if is_emergent else None

    named = ["AEDECOD", *filter(None, [organ_class])]
    rows = table.parsed_rows(
        RowPart([*_KEYS, *sources[:1]], whose),
        RowPart(named, lambda _, row: (row["AEDECOD"], row.get(organ_class, ""))),
        RowPart(["AESER", "TRTEMFL", "APERIOD", "TRTA", *_PHASES, *period_flags], if_emergent),
        RowPart(_ONSETS, lambda _, row: _date(row, _ONSETS)),
    )
    studies: dict[str, list[Event]] = defaultdict(list)
    for (study, patient, source_study), names, marks, onset in rows:
        # A study whose events are all from before treatment still has an ADAE.
        events = studies[study]
        if marks:
            events.append(Event._make((patient, *names, *marks, onset, source_study)))
    return dict(studies)


def _timing(number: int, row: Row, period_flags: list[str]) -> Timing:
    text = _identifier(row.get("APERIOD", ""))
    period = re.fullmatch(r"(?:period ?)?(\d{1,3})", text or row.get("APERIODC", "").lower(), re.I)
    if text and not period:
        raise InputError(f"In row {number}, APERIOD is {quote(text)}, and not a period's number.")
    return Timing(
        int(period[1]) if period else None,
        tuple(int(flag[4:6]) for flag in period_flags if _flag(number, row, flag)),
        " ".join(filter(None, map(row.get, _PHASES))),
        row.get("TRTA", ""),
    )


class _PeriodColumns(NamedTuple):
    actual: str
    planned: str
    starts: list[str]
    ends: list[str]
    flags: list[str]

    @classmethod
    def of(cls, table: PatientTable, number: int) -> "_PeriodColumns":
        def dates(edge: str) -> list[str]:
            # Those of the treatment come before those of the period, and a time before a day.
            kinds = ("TR", "TRT", "AP")
            names = (f"{kind}{number:02}{edge}DT{time}" for kind in kinds for time in ("M", ""))
            return list(filter(table.has, names))

        starts, flags = dates("S"), table.matching(f"SAF{number:02}FL")
        if number == 2:
            starts += table.matching(_SWITCH + "(S|ST)?DTM?")
            flags += table.matching(_SWITCH + "(SAF|TRT)?FL")
        return cls(f"TRT{number:02}A", f"TRT{number:02}P", starts, dates("E"), flags)

    @property
    def variables(self) -> list[str]:
        return [self.actual, self.planned, *self.starts, *self.ends, *self.flags]

    def read(self, row: Row) -> Period:
        # A date that cannot be read still shows that the period began.
        began = any(map(row.get, self.starts))
        return Period(
            row.get(self.actual, ""),
            row.get(self.planned, ""),
            _date(row, self.starts),
            _date(row, self.ends),
            began or any(_FLAGS.get(row[flag].upper()) for flag in self.flags),
        )


def _patients(
    table: PatientTable, sources: list[str], settings: ReadSettings, must_be_adsl: bool
) -> dict[str, list[Patient]]:
    """Give each STUDYID's patients, or nothing if the table proves to be another dataset."""
    table.require("STUDYID", "SAFFL", *([] if table.has("TRT01P") else ["TRT01A"]))
    numbers = [int(name[-3:-1]) for name in table.matching(r"TRT\d\d[AP]")]
    periods = [_PeriodColumns.of(table, number) for number in range(1, max(2, *numbers) + 1)]
    is_timed = table.matching(r"TRTDURD?|(TRT|TRT?01|AP01)EDTM?")
    if settings.person_time and must_be_adsl and not is_timed:
        raise InputError("For `person_time` it needs TRTDURD, or TRTSDT and TRTEDT.")
    identifying = [*sources, *_TRAITS, *table.matching(_REGISTRY_ID)]
    labels = [name for name in subgroup_variables(settings) if name not in identifying]
    kept = list(filter(table.has, [*identifying, *labels]))
    wanted = ["SAFFL", "DTHFL", "TRTEDT", "TRTEDTM", *_DEATH_DATES, *_FIRST_DOSES, *_DURATIONS]
    wanted += [name for period in periods for name in period.variables]
    tells_deaths = any(map(table.has, ("DTHFL", *_DEATH_DATES)))
    patients: dict[tuple[str, ...], Patient] = {}
    for number, row in table.rows([*_KEYS, *wanted, *kept], labels):
        study, name = _keys(number, row)
        died = bool(_flag(number, row, "DTHFL")) or any(map(row.get, _DEATH_DATES))
        patient = Patient(
            study,
            name,
            bool(_flag(number, row, "SAFFL")),
            tuple(period.read(row) for period in periods),
            died if tells_deaths else None,
            _date(row, _DEATH_DATES),
            _date(row, _FIRST_DOSES),
            _days_exposed(number, row) if settings.person_time else None,
            tuple((variable, _identifier(row[variable])) for variable in kept),
        )
        # A pooled ADSL may have a row for each of a patient's studies.
        if patients.setdefault((study, name, *map(row.__getitem__, sources)), patient) != patient:
            if not must_be_adsl:
                return {}
            raise InputError(f"Row {number} repeats a patient, and ADSL has one row for each.")
    studies: dict[str, list[Patient]] = defaultdict(list)
    for patient in patients.values():
        studies[patient.study].append(patient)
    return dict(studies)


def _flag(number: int, row: Row, variable: str) -> bool | None:
    text = row.get(variable, "")
    if text.upper() not in _FLAGS:
        raise InputError(f"In row {number}, {variable} is {quote(text)}, and not Y, N or empty.")
    return _FLAGS[text.upper()]


def _date(row: Row, variables: Sequence[str]) -> float | None:
    """Give the first of these dates that can be read."""
    for variable in variables:
        if (text := row.get(variable)) and (day := day_number(variable, text)) is not None:
            return day
    return None


def _days_exposed(number: int, row: Row) -> float | None:
    def read(variable: str) -> float:
        text = row[variable]
        if variable in _DURATIONS and re.fullmatch(r"-?[0-9]{1,6}(\.[0-9]+)?", text):
            return float(text)
        if variable not in _DURATIONS and (day := day_number(variable, text)) is not None:
            return day
        expected = "a number of days" if variable in _DURATIONS else "a date such as 2014-01-02"
        raise InputError(f"In row {number}, {variable} is {quote(text)}, not {expected}.")

    stated, start, end = (
        next(filter(row.get, names), "")
        for names in (_DURATIONS, ("TRTSDT", "TRTSDTM"), ("TRTEDT", "TRTEDTM"))
    )
    if stated:
        days = read(stated)
    elif start and end and (between := days_between(read(start), read(end))) is not None:
        days = between + 1
    else:
        return None
    if days < 0:
        raise InputError(f"In row {number}, the treatment ends before it starts.")
    return days
