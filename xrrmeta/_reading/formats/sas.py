"""SAS data sets (.sas7bdat). Their value labels are in a catalog, and not in the file."""

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats.request import Request
from xrrmeta._reading.formats.variables import readstat_sheet

_DATA_SET = bytes(12) + b"\xc2\xea\x81\x60"
_CATALOG = bytes(12) + b"\xc2\xea\x81\x63"


def recognises(data: bytes) -> bool:
    return data.startswith((_DATA_SET, _CATALOG))


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    if data.startswith(_CATALOG):
        raise InputError("It is a SAS catalog of formats, which holds no data.")
    return [readstat_sheet("a SAS data set", "sas7bdat", data, request, states_encoding=True)]
