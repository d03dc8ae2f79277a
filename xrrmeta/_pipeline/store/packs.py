"""A pack: a file that one writer appends frames to, and that anyone can read meanwhile.

A frame is a head, a table of its pieces, and their bodies. The head has a checksum, and each piece
has another over its key and body, so damage spoils a piece, or at worst a frame.
"""

import struct
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple

_MARK = b"\x89XRRpk2\n"
# The mark, the number of pieces, the size of table and bodies, and the CRC-32 of those three.
_HEAD = struct.Struct("<8sIQI")
# The key, where the body starts after the head, its size, and the CRC-32 of key and body.
_ENTRY = struct.Struct("<16sQII")
_SEARCH_BYTES = 2**20


class Place(NamedTuple):
    start: int
    size: int
    checksum: int


class Frame(NamedTuple):
    """Pieces that were appended together: the start of their table, that table, and their size."""

    start: int
    table: bytes
    size: int

    def places(self) -> Iterator[tuple[bytes, Place]]:
        whole = self.table[: len(self.table) - len(self.table) % _ENTRY.size]
        for key, at, length, checksum in _ENTRY.iter_unpack(whole):
            if at + length <= self.size:
                yield key, Place(self.start + at, length, checksum)


def path_of(folder: Path, name: str) -> Path:
    return folder / f"{name}.pack"


def all_in(folder: Path) -> list[Path]:
    return sorted(filter(Path.is_file, folder.glob("*.pack")))


def is_ours(path: Path) -> bool:
    """Say whether a file has both the name and the start that we give a pack."""
    try:
        with path.open("rb") as file:
            return path.match(24 * "[0-9a-f]" + ".pack") and _MARK.startswith(file.read(len(_MARK)))
    except OSError:
        return False


def append(pack: Path, bodies: Mapping[str, bytes]) -> Frame:
    """Add one frame of pieces to the end of a pack."""
    pack.parent.mkdir(parents=True, exist_ok=True)
    data = frame({bytes.fromhex(key): body for key, body in bodies.items()})
    with pack.open("ab") as file:
        start = file.tell() + _HEAD.size
        file.write(data)
    table = data[_HEAD.size : _HEAD.size + len(bodies) * _ENTRY.size]
    return Frame(start, table, len(data) - _HEAD.size)


def frame(bodies: Mapping[bytes, bytes]) -> bytes:
    """Make the bytes of a frame that holds these pieces."""
    table, end = [], _ENTRY.size * len(bodies)
    for key, body in bodies.items():
        table.append(_ENTRY.pack(key, end, len(body), zlib.crc32(body, zlib.crc32(key))))
        end += len(body)
    head = _HEAD.pack(_MARK, len(bodies), end, 0)[:-4]
    return b"".join([head, zlib.crc32(head).to_bytes(4, "little"), *table, *bodies.values()])


def places(file: BinaryIO) -> Iterator[tuple[bytes, Place]]:
    """List each piece's key and place. Only heads and tables are read."""
    start = 0
    while True:
        file.seek(start)
        if len(head := file.read(_HEAD.size)) < _HEAD.size:
            return
        mark, count, size, checksum = _HEAD.unpack(head)
        if mark != _MARK or checksum != zlib.crc32(head[:-4]):
            start = _next_mark(file, start + 1)
            continue
        start += _HEAD.size
        yield from Frame(start, file.read(count * _ENTRY.size), size).places()
        start += size


def body_at(file: BinaryIO, key: bytes, place: Place) -> bytes | None:
    """Read a piece's body, or give None if it is damaged."""
    file.seek(place.start)
    body = file.read(place.size)
    return body if zlib.crc32(body, zlib.crc32(key)) == place.checksum else None


def _next_mark(file: BinaryIO, start: int) -> int:
    while True:
        file.seek(start)
        block = file.read(_SEARCH_BYTES + len(_MARK))
        if (at := block.find(_MARK)) >= 0:
            return start + at
        if len(block) <= _SEARCH_BYTES:
            return start + len(block)
        start += _SEARCH_BYTES
