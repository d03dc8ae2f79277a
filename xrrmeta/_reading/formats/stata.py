"""Stata's .dta files."""

import re

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats.request import Request
from xrrmeta._reading.formats.variables import readstat_sheet

_TAGGED = b"<stata_dta>"
# Up to Stata 12: the format's number, the byte order, and a 1.
_OLD = re.compile(rb"[\x68-\x73][\x01\x02]\x01")
_UTF8 = re.compile(rb"<stata_dta><header><release>(?!117)")


def recognises(data: bytes) -> bool:
    return data.startswith(_TAGGED) or bool(_OLD.match(data))


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    # The value labels come last, and their loss would pass unnoticed.
    if data.startswith(_TAGGED) and b"</stata_dta>" not in data[-1000:]:
        raise InputError("It is a Stata file that is cut short.")
    utf8 = bool(_UTF8.match(data))
    return [readstat_sheet("a Stata file", "dta", data, request, states_encoding=utf8)]
