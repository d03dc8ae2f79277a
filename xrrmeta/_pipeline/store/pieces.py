"""Finished work by its key. A piece that is damaged is as good as absent, and is computed again.

Each writer has a separate pack, so writers on a shared file system need no lock.
"""

import os
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self

import numpy as np

from xrrmeta._pipeline.store import format_1, packs
from xrrmeta._statistics.exact.grid import Floats

_PIECES_A_FRAME = 200
_MOST_OPEN = 32


def encode(numbers: Floats) -> bytes:
    return zlib.compress(numbers.astype("<f8").tobytes(), 1)


def decode(body: bytes) -> Floats:
    return np.frombuffer(zlib.decompress(body), "<f8")


class Store:
    """The pieces that were in a folder when this was opened, and those it has stored since."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.damaged = 0
        # For each key, the pack and the place of every copy.
        self._copies: dict[bytes, tuple[tuple[Path, packs.Place], ...]] = {}
        self._open: dict[Path, BinaryIO] = {}
        self._new_pack = packs.path_of(folder, os.urandom(12).hex())
        self._packs = packs.all_in(folder)
        for pack in self._packs:
            with suppress(FileNotFoundError):
                self._index(pack, packs.places(self._file(pack)))
        self._migrate()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close_readers()

    def __contains__(self, key: str) -> bool:
        """Say whether a piece is listed. It is not read, so damage to it goes unseen."""
        return bytes.fromhex(key) in self._copies

    def __len__(self) -> int:
        return len(self._copies)

    def body(self, key: str) -> bytes | None:
        """Read a sound copy of a piece, still encoded. Count it as damaged if no copy is sound."""
        raw = bytes.fromhex(key)
        for pack, place in self._copies.get(raw, ()):
            with suppress(FileNotFoundError):
                if body := packs.body_at(self._file(pack), raw, place):
                    return body
        self.damaged += self._copies.pop(raw, None) is not None
        return None

    def get(self, key: str) -> Floats | None:
        body = self.body(key)
        return None if body is None else decode(body)

    def put(self, key: str, numbers: Floats) -> None:
        self.put_bodies({key: encode(numbers)})

    def put_bodies(self, bodies: Mapping[str, bytes]) -> None:
        if bodies:
            self.adopt(self._new_pack, packs.append(self._new_pack, bodies))

    def adopt(self, pack: Path, frame: packs.Frame) -> None:
        """List the pieces of a frame that has just been appended."""
        # On a network file system, a file that was open may not show it.
        if stale := self._open.pop(pack, None):
            stale.close()
        self._index(pack, frame.places())

    def compact(self) -> None:
        """Join the packs into one. No other job may be writing meanwhile."""
        keys = [key.hex() for key in self._copies]
        for start in range(0, len(keys), _PIECES_A_FRAME):
            part = keys[start : start + _PIECES_A_FRAME]
            self.put_bodies({key: body for key in part if (body := self.body(key))})
        self._secure()
        self._close_readers()
        for pack in filter(packs.is_ours, self._packs):
            pack.unlink(missing_ok=True)

    def _migrate(self) -> None:
        """Move format 1's pieces into a pack. Each is deleted only once its copy is on disk."""
        for folder in format_1.folders(self._folder):
            pieces = list(format_1.sound_pieces(folder))
            self.put_bodies({key: encode(np.frombuffer(raw, "<f8")) for key, raw in pieces})
            self._secure()
            for key, _ in pieces:
                (folder / key).unlink(missing_ok=True)
            with suppress(OSError):  # Unless it holds something else.
                folder.rmdir()

    def _secure(self) -> None:
        with suppress(FileNotFoundError), self._new_pack.open("r+b") as file:
            os.fsync(file.fileno())

    def _index(self, pack: Path, places: Iterable[tuple[bytes, packs.Place]]) -> None:
        for key, place in places:
            self._copies[key] = ((pack, place), *self._copies.get(key, ()))

    def _file(self, pack: Path) -> BinaryIO:
        if pack not in self._open:
            if len(self._open) >= _MOST_OPEN:
                self._close_readers()
            self._open[pack] = pack.open("rb")
        return self._open[pack]

    def _close_readers(self) -> None:
        while self._open:
            self._open.popitem()[1].close()
