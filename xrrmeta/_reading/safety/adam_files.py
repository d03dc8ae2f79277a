"""The rows of CDISC ADaM datasets: ADSL's patients and ADAE's treatment-emergent events."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import PurePath
from sys import intern
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, name_key, quote
from xrrmeta._reading.cells.named_table import NamedTable

_DURATIONS = ("TRTDURD", "TRTDUR")
_ORGAN_CLASSES = ("AEBODSYS", "AESOC")
_COLUMNS = re.compile(
    r"studyid|usubjid|saffl|trt0[12]a|trtdurd?|trt[se]dt|dthfl|dthdt"
    r"|aedecod|aeterm|aebodsys|aesoc|aeser|trtemfl|paramcd|[a-z]{1,2}seq"
)
# Columns that mark a dataset with many rows a patient.
_OF_OTHER_DATASETS = re.compile(r"paramcd|[a-z]{1,2}seq")
# A title may stand above the header.
_HEADER_SEARCH_ROWS = 10
_FLAGS: dict[str, bool | None] = {
    **dict.fromkeys(("Y", "YES", "1", "TRUE"), True),
    **dict.fromkeys(("N", "NO", "0", "FALSE"), False),
    **dict.fromkeys(("", ".", "U"), None),
}
# SAS writes a missing number as a point.
_BLANK = ("", ".")
# Not strptime's, which follow the locale.
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Patient(NamedTuple):
    in_safety_population: bool
    arm: str
    later_arm: str
    # None where the dataset does not say.
    died: bool | None
    days_exposed: float | None


class Event(NamedTuple):
    patient: str
    term: str
    organ_class: str
    serious: bool | None


class Dataset(NamedTuple):
    """One file's part of each study in it. ADSL has no events, and ADAE no patients."""

    file: str
    patients: dict[str, dict[str, Patient]]
    events: dict[str, set[Event]]


def adam_columns(names: Sequence[str]) -> list[str] | None:
    """The few columns of a patient-level dataset that are read. None for any other table."""
    if "usubjid" not in map(name_key, names):
        return None
    return [name for name in names if _COLUMNS.fullmatch(name_key(name))]


def find_patient_table(grid: Grid) -> NamedTable | None:
    for position, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]):
        # Every table of a run passes here, so the quick test comes first.
        if "usubjid" in "".join(row.cells).lower():
            table = NamedTable(grid, position)
            if table.has("USUBJID"):
                return table
    return None


def read_dataset(table: NamedTable, file: str, person_time: bool) -> Dataset | None:
    """None for the study's other datasets, which often lie in the same folder."""
    name = _dataset_name(file)
    # SDTM's AE has no TRTEMFL, and ADAETTE has a PARAMCD.
    of_events = table.has("AEDECOD") and not table.has("PARAMCD")
    if name == "adae" or (of_events and (table.has("TRTEMFL") or name != "ae")):
        return Dataset(file, {}, _events(table))
    if name == "adsl" or (table.has("SAFFL") and _has_one_row_a_patient(table)):
        return Dataset(file, _patients(table, person_time), {})
    return None


def _dataset_name(file: str) -> str:
    """By a word of the sheet's name, or else of the file's. Empty where that leaves it open."""
    sheet = re.search(r" \[([^\[]*)\]$", file)
    words = re.findall(r"[a-z]+", (sheet[1] if sheet else PurePath(file).stem).lower())
    names = {"adsl", "adae", "ae"}.intersection(words)
    return names.pop() if len(names) == 1 else ""


def _has_one_row_a_patient(table: NamedTable) -> bool:
    if any(_OF_OTHER_DATASETS.fullmatch(name_key(cell)) for cell in table.header.cells):
        return False
    patients = {(table.get(row, "STUDYID"), table.get(row, "USUBJID")) for row in table.rows}
    return len(patients) == len(table.rows)


def _identified(table: NamedTable) -> Iterator[tuple[str, str, Row]]:
    for row in table.rows:
        if why := table.misalignment(row):
            raise InputError(f"Row {row.number} cannot be trusted: {why}.")
        study, patient = table.whole(row, "STUDYID"), table.whole(row, "USUBJID")
        if not (study and patient):
            raise InputError(f"Row {row.number} lacks its STUDYID or its USUBJID.")
        yield study, intern(str(patient)), row


def _events(table: NamedTable) -> dict[str, set[Event]]:
    table.require("STUDYID", "AEDECOD", "TRTEMFL")
    organ_class = next(filter(table.has, _ORGAN_CLASSES), _ORGAN_CLASSES[0])
    studies: dict[str, set[Event]] = {}
    for study, patient, row in _identified(table):
        events = studies.setdefault(study, set())
        if _flag(table, row, "TRTEMFL"):
            term, organ = (intern(str(table.get(row, name))) for name in ("AEDECOD", organ_class))
            events.add(Event(patient, term, organ, _flag(table, row, "AESER")))
    return studies


def _patients(table: NamedTable, person_time: bool) -> dict[str, dict[str, Patient]]:
    table.require("STUDYID", "SAFFL", "TRT01A")
    timed = any(map(table.has, _DURATIONS)) or (table.has("TRTSDT") and table.has("TRTEDT"))
    if person_time and not timed:
        raise InputError("For `person_time` it needs TRTDURD, or TRTSDT and TRTEDT.")
    studies: dict[str, dict[str, Patient]] = {}
    for study, name, row in _identified(table):
        patient = Patient(
            bool(_flag(table, row, "SAFFL")),
            table.get(row, "TRT01A"),
            table.get(row, "TRT02A"),
            _died(table, row),
            _days_exposed(table, row) if person_time else None,
        )
        if studies.setdefault(study, {}).setdefault(name, patient) != patient:
            raise InputError(f"Row {row.number} repeats a patient, and ADSL has one row for each.")
    return studies


def _flag(table: NamedTable, row: Row, name: str) -> bool | None:
    text = table.get(row, name)
    if text.upper() not in _FLAGS:
        raise InputError(f"In row {row.number}, {name} is {quote(text)}, and not Y, N or empty.")
    return _FLAGS[text.upper()]


def _died(table: NamedTable, row: Row) -> bool | None:
    if not (table.has("DTHFL") or table.has("DTHDT")):
        return None
    return bool(_flag(table, row, "DTHFL")) or table.get(row, "DTHDT") not in _BLANK


def _days_exposed(table: NamedTable, row: Row) -> float | None:
    stated = [name for name in _DURATIONS if table.get(row, name) not in _BLANK]
    if stated:
        days = _day_number(table, row, stated[0])
    elif any(table.get(row, name) in _BLANK for name in ("TRTSDT", "TRTEDT")):
        return None
    else:
        days = _day_number(table, row, "TRTEDT") - _day_number(table, row, "TRTSDT") + 1
    if days < 0:
        raise InputError(f"In row {row.number}, the treatment ends before it starts.")
    return days


def _day_number(table: NamedTable, row: Row, name: str) -> float:
    """A number of days, or a date as ISO 8601 or SAS (02JAN2014) writes it."""
    text = table.get(row, name)
    # Eight digits would be a date without its hyphens.
    if re.fullmatch(r"-?[0-9]{1,6}(\.[0-9]+)?", text):
        return float(text)
    try:
        if name in _DURATIONS:
            raise ValueError
        if sas := re.fullmatch(r"(\d\d?)[- ]?([A-Z]{3})[- ]?(\d{4})", text.upper()):
            return date(int(sas[3]), _MONTHS.index(sas[2]) + 1, int(sas[1])).toordinal()
        return date.fromisoformat(text[:10].replace("/", "-")).toordinal()
    except ValueError:
        expected = "a number of days" if name in _DURATIONS else "a date such as 2014-01-02"
        raise InputError(f"In row {row.number}, {name} is {quote(text)}, not {expected}.") from None
