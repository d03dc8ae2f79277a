"""SAS transport files (.xpt), versions 5 and 8: records of 80 bytes, with one or more tables."""

import re
from functools import partial
from itertools import pairwise
from pathlib import Path

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet, tidy
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats.request import Request
from xrrmeta._reading.formats.variables import chosen, readstat_sheet

_RECORD = 80
_BLOCK = 20_000 * _RECORD
_MOST_TABLES = 100
_HEADER = b"HEADER RECORD*******"
_CPORT = b"**COMPRESSED**"
_CUT_SHORT = "It is a SAS transport file that is damaged or cut short."


def recognises(data: bytes) -> bool:
    return data.startswith((_HEADER + b"LIB", _CPORT))


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    if data.startswith(_CPORT):
        raise InputError(
            "It is from PROC CPORT, which only SAS reads. Write it with LIBNAME XPORT."
        )
    # ReadStat would take a second table for more rows of the first.
    if not (starts := _headers(data, b"MEMB")):
        raise InputError(_CUT_SHORT)
    limits.refuse_above(_MOST_TABLES, len(starts), "tables")
    members = [data[start:end] for start, end in pairwise([*starts, len(data)])]
    names = list(map(_name, members))
    sheets = []
    for number in chosen(names, request):
        _refuse_partial_row(members[number], len(members[number]), members[number])
        alone = data[: starts[0]] + members[number]
        sheet = readstat_sheet(
            "a SAS transport file", "xport", alone, request, states_encoding=False
        )
        sheets.append(sheet._replace(name=names[number] if len(members) > 1 else ""))
    return sheets


def holds_one_whole_table(path: Path) -> bool:
    """Whether a file, which is read in blocks, has just one table. One cut short is refused."""
    with path.open("rb") as file:
        start = file.read(_BLOCK)
        starts, end = _headers(start, b"MEMB"), start
        for block in iter(partial(file.read, _BLOCK), b""):
            starts += _headers(block, b"MEMB")
            end = end[-_BLOCK:] + block
        if len(starts) == 1:
            _refuse_partial_row(start[starts[0] :], file.tell() - starts[0], end)
    return len(starts) == 1


def _headers(data: bytes, kind: bytes) -> list[int]:
    found = re.finditer(re.escape(_HEADER + kind) + rb"[A-Z8 ]{3,5}HEADER RECORD!{7}", data)
    return [match.start() for match in found if match.start() % _RECORD == 0]


def _name(member: bytes) -> str:
    length = 32 if member.startswith(_HEADER + b"MEMBV8") else 8
    return tidy(member[2 * _RECORD + 8 :][:length].decode("cp1252", "replace"))


def _refuse_partial_row(member: bytes, size: int, end: bytes) -> None:
    """The format does not state its number of rows, so a file cut short would just have fewer.

    `member` holds at least the table's headers, and `end` at least its last row.
    """
    step, count = member[74:78], member[4 * _RECORD + 53 : 4 * _RECORD + 58]
    observations = _headers(member, b"OBS")
    if size % _RECORD or not (observations and step.isdigit() and count.isdigit()):
        raise InputError(_CUT_SHORT)
    variables = (5 * _RECORD + number * int(step) for number in range(int(count)))
    width = sum(int.from_bytes(member[start + 4 : start + 6]) for start in variables)
    spare = (size - observations[0] - _RECORD) % width if width else 0
    if end[len(end) - spare :].strip(b" \0"):
        raise InputError(_CUT_SHORT)
