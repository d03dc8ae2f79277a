"""R's .rds, .rda and .RData files. Each data frame or matrix in one is a sheet."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Sheet, quote
from xrrmeta._reading.files import limits
from xrrmeta._reading.formats.request import Request
from xrrmeta._reading.formats.variables import chosen, parsed_tables, sheet_of

_START = re.compile(rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n")
_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)


def recognises(data: bytes) -> bool:
    try:
        return bool(_START.match(_unpacked(data, 20)))
    except _DAMAGE:
        return False


def read_sheets(data: bytes, request: Request) -> list[Sheet]:
    try:
        data = _unpacked(data, limits.MAX_UNPACKED_BYTES + 1)
    except _DAMAGE as error:
        raise InputError(f"It is a damaged R file: {quote(str(error), 200)}.") from None
    limits.refuse_above(limits.MAX_UNPACKED_BYTES, len(data), "bytes when unpacked")
    if not (tables := parsed_tables("an R file", "r_objects.py", data)):
        raise InputError("It is an R file with no data frame, and no matrix with column names.")
    numbers = chosen([table["name"] for table in tables], request)
    sheets = [sheet_of(tables[number], request) for number in numbers]
    return sheets if len(tables) > 1 else [sheets[0]._replace(name="")]


def _unpacked(data: bytes, most: int) -> bytes:
    for start, opened in _PACKINGS.items():
        if data.startswith(start):
            with opened(io.BytesIO(data)) as file:
                return bytes(file.read(most))
    return data[:most]
