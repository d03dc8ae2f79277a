"""Dates and times as ADaM files write them, as numbers of days."""

import math
import re
from datetime import date
from functools import lru_cache

_SECONDS_A_DAY = 86_400
# A date that was spelt out lies above this, and one that was a number of days below it.
_FIRST_CALENDAR_DAY = date(1800, 1, 1).toordinal()
# Not strptime's, which follow the locale.
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_SAS_DATE = re.compile(r"(\d\d?)[- ]?([A-Z]{3})[- ]?(\d{4})")
_ISO_DATE = re.compile(r"(\d{4})[-/]?(\d\d)[-/]?(\d\d)")
_TIME = re.compile(r"[T: ](\d\d?):(\d\d)(?::(\d\d))?")


@lru_cache(maxsize=50_000)
def day_number(variable: str, text: str) -> float | None:
    """Read SAS's or R's number, or ISO 8601, or SAS's 02JAN2014. None for any other text."""
    if re.fullmatch(r"-?[0-9]{1,11}(\.[0-9]+)?", text):
        if variable.endswith("DTM"):
            return float(text) / _SECONDS_A_DAY
        # Eight digits would be a date without its hyphens, and four in SDTM's text a year.
        if abs(float(text)) < _FIRST_CALENDAR_DAY and not variable.endswith("DTC"):
            return float(text)
    try:
        if found := _SAS_DATE.match(text.upper()):
            day = date(int(found[3]), _MONTHS.index(found[2]) + 1, int(found[1]))
        elif found := _ISO_DATE.match(text):
            day = date(*map(int, found.groups()))
        else:
            return None
    except ValueError:
        return None
    time = _TIME.match(text, found.end())
    hours, minutes, seconds = map(int, time.groups("0")) if time else (0, 0, 0)
    return day.toordinal() + (3600 * hours + 60 * minutes + seconds) / _SECONDS_A_DAY


def days_between(first: float | None, last: float | None) -> int | None:
    """Count calendar days. None if a date is missing, or if only one is a number from an epoch."""
    if first is None or last is None:
        return None
    if (first < _FIRST_CALENDAR_DAY) != (last < _FIRST_CALENDAR_DAY):
        return None
    return math.floor(last) - math.floor(first)


def is_before(first: float | None, second: float | None) -> bool | None:
    """Compare by the time of day where both have one, and else by the day."""
    if first is None or second is None or (days := days_between(first, second)) is None:
        return None
    return days > 0 if first.is_integer() or second.is_integer() else first < second
