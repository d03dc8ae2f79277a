"""Joins Parquet files of one schema by copying their row groups, which pyarrow would encode again.

Only the footer changes. It is a struct in Thrift's compact protocol, and the numbers of its fields
are those of parquet.thrift.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from xrrmeta._common.atomic import replacement

_MAGIC = b"PAR1"
_TRUE, _FALSE, _I16, _I32, _I64, _BINARY, _LIST, _STRUCT = 1, 2, 4, 5, 6, 8, 9, 12
_FILE_ROWS, _FILE_GROUPS = 3, 4
_GROUP_COLUMNS, _GROUP_ROWS, _GROUP_OFFSETS, _GROUP_ORDINAL = 1, 3, (5,), 7
_COLUMN_OFFSETS, _COLUMN_DETAILS, _DETAILS_OFFSETS = (2,), 3, (9, 10, 11)

# By number, each field's type and value.
_Struct = dict[int, tuple[int, Any]]


class _List(NamedTuple):
    kind: int
    items: list[Any]


def join_parquet(pieces: Iterable[bytes], path: Path) -> None:
    """There is at least one piece."""
    groups, rows = [], 0
    with replacement(path) as partial, partial.open("wb") as out:
        out.write(_MAGIC)
        for piece in pieces:
            end = len(piece) - 8 - int.from_bytes(piece[-8:-4], "little")
            footer: _Struct = _Reader(piece, end).value(_STRUCT)
            for group in footer[_FILE_GROUPS][1].items:
                if own := group[_GROUP_ROWS][1]:
                    rows += own
                    _move(group, out.tell() - len(_MAGIC))
                    groups.append(_encoded(_STRUCT, group))
            out.write(piece[len(_MAGIC) : end])
        footer[_FILE_ROWS], footer[_FILE_GROUPS] = (_I64, rows), (_LIST, _List(_STRUCT, groups))
        size = out.write(_encoded(_STRUCT, footer))
        out.write(size.to_bytes(4, "little") + _MAGIC)


def _move(group: _Struct, by: int) -> None:
    def shift(struct: _Struct, numbers: tuple[int, ...]) -> None:
        for number in numbers:
            kind, offset = struct.get(number, (_I64, 0))
            if offset:
                struct[number] = kind, offset + by

    group.pop(_GROUP_ORDINAL, None)
    shift(group, _GROUP_OFFSETS)
    for column in group[_GROUP_COLUMNS][1].items:
        shift(column, _COLUMN_OFFSETS)
        shift(column[_COLUMN_DETAILS][1], _DETAILS_OFFSETS)


class _Reader:
    def __init__(self, data: bytes, start: int) -> None:
        self._next = iter(data[start:]).__next__

    def value(self, kind: int) -> Any:
        if kind in (_I16, _I32, _I64):
            number = self._varint()
            return number >> 1 ^ -(number & 1)
        if kind == _STRUCT:
            struct, number = {}, 0
            while head := self._next():
                number, own = number + (head >> 4) if head >> 4 else self.value(_I16), head & 15
                struct[number] = own, None if own in (_TRUE, _FALSE) else self.value(own)
            return struct
        if kind == _LIST:
            count, own = divmod(self._next(), 16)
            return _List(
                own, [self.value(own) for _ in range(self._varint() if count == 15 else count)]
            )
        if kind == _BINARY:
            return bytes([self._next() for _ in range(self._varint())])
        raise ValueError(f"a Parquet footer holds a value of the unexpected type {kind}")

    def _varint(self) -> int:
        number = shift = 0
        while (byte := self._next()) > 127:
            number, shift = number | (byte & 127) << shift, shift + 7
        return number | byte << shift


def _encoded(kind: int, value: Any) -> bytes:
    """A struct may have been encoded already."""
    if kind in (_I16, _I32, _I64):
        return _varint(value << 1 ^ value >> 63)
    if kind == _BINARY:
        return _varint(len(value)) + bytes(value)
    if kind == _LIST:
        own, items = value
        head = bytes([min(len(items), 15) << 4 | own]) + _varint(len(items)) * (len(items) >= 15)
        return head + b"".join([_encoded(own, item) for item in items])
    if isinstance(value, bytes):
        return value
    parts, last = [], 0
    for number, (own, field) in value.items():
        near = 0 < number - last < 16
        parts.append(
            bytes([number - last << 4 | own]) if near else bytes([own]) + _encoded(_I16, number)
        )
        if field is not None:
            parts.append(_encoded(own, field))
        last = number
    return b"".join(parts) + b"\0"


def _varint(number: int) -> bytes:
    digits = []
    while number > 127:
        digits.append(number & 127 | 128)
        number >>= 7
    return bytes([*digits, number])
