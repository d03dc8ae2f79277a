"""SPSS's .sav and .zsav files. A value that the file declares missing is an empty cell."""

from xrrmeta._reading.cells.grid import Sheet
from xrrmeta._reading.formats.request import Request
from xrrmeta._reading.formats.variables import readstat_sheet


def recognises(data: bytes) -> bool:
    return data.startswith((b"$FL2", b"$FL3"))


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    return [readstat_sheet("an SPSS file", "sav", data, request, states_encoding=True)]
