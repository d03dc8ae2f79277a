"""Zip files. Members are only ever read into memory, so none can write anywhere."""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PurePosixPath

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.files import limits
from xrrmeta._reading.files.discovery import RECORD_START_BYTES, could_hold_data, without_stray_json

Loader = Callable[[], bytes]

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Unpacker:
    """Opens one file's zips, nested ones included, against one allowance."""

    def __init__(self) -> None:
        self.members = 0
        self.unpacked = 0

    def open(self, data: bytes, depth: int) -> zipfile.ZipFile:
        # Counted first, since listing a million members is itself slow.
        limits.refuse_above(limits.MAX_ZIP_MEMBERS, data.count(b"PK\x01\x02"), "files in a zip")
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise InputError(f"It is a damaged zip or workbook: {quote(str(error))}.") from None
        self.members += len(archive.infolist())
        limits.refuse_above(limits.MAX_ZIP_MEMBERS, self.members, "files in a zip")
        if is_workbook(archive):
            self._spend(sum(info.file_size for info in archive.infolist()))
        elif "word/document.xml" in archive.namelist():
            raise InputError("It is a Word document. Copy its table into a spreadsheet.")
        elif program := _project_of(archive):
            raise InputError(f"It is a {program} project. Export its data from {program} as CSV.")
        else:
            limits.refuse_above(limits.MAX_ZIP_DEPTH, depth, "levels of zip in zip")
        return archive

    def contents(self, archive: zipfile.ZipFile) -> Iterator[tuple[str, Loader]]:
        wanted = [
            info
            for info in sorted(archive.infolist(), key=lambda info: info.filename)
            if not info.filename.endswith("/") and could_hold_data(_member_path(info))
        ]
        by_path = {_member_path(info): info for info in wanted}

        def opened(path: PurePosixPath) -> io.BytesIO:
            return io.BytesIO(_read_member(archive, by_path[path], RECORD_START_BYTES))

        kept = set(without_stray_json(list(by_path), opened))
        wanted = [info for info in wanted if _member_path(info) in kept]
        self._spend(sum(info.file_size for info in wanted))
        for info in wanted:
            yield str(_member_path(info)), partial(_read_member, archive, info)

    def _spend(self, size: int) -> None:
        self.unpacked += size
        limits.refuse_above(limits.MAX_UNPACKED_BYTES, self.unpacked, "bytes when unpacked")


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _project_of(archive: zipfile.ZipFile) -> str:
    """Name the program whose saved project this is, if it is jamovi's or JASP's."""
    names = set(archive.namelist())
    if "internal.sqlite" in names or {"analyses.json", "index.html"} <= names:
        return "JASP"
    if not {"metadata.json", "data.bin"} <= names:
        return ""
    # JASP's older projects have the same members as jamovi's, and say whose they are.
    manifests = (it for it in archive.infolist() if it.filename == "META-INF/MANIFEST.MF")
    is_jasp = any(b"JASP" in _read_member(archive, info, 1_000) for info in manifests)
    return "JASP" if is_jasp else "jamovi"


def _member_path(info: zipfile.ZipInfo) -> PurePosixPath:
    parts = info.filename.replace("\\", "/").split("/")
    return PurePosixPath(*(part for part in parts if part != ".."))


def _read_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, most: int = 0) -> bytes:
    limits.refuse_above(limits.MAX_FILE_BYTES, info.file_size, "bytes")
    if info.flag_bits & 1:
        raise InputError("It is protected by a password.")
    # Only these two are unpacked in bounded steps, whatever size the zip claims.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("It is packed by an unusual method. Unpack the zip first.")
    try:
        with archive.open(info) as member:
            return member.read(most or info.file_size + 1)
    except _DAMAGE as error:
        raise InputError(f"It is damaged in its zip: {quote(str(error))}.") from None
