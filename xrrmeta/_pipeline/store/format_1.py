"""Format 1 had one file a piece, named by its key: a SHA-256 of key and numbers, then those."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_DIGEST_SIZE = 32
_HEX = "[0-9a-f]"


def folders(store: Path) -> list[Path]:
    return sorted(filter(Path.is_dir, store.glob(2 * _HEX)))


def sound_pieces(folder: Path) -> Iterator[tuple[str, bytes]]:
    for path in folder.glob(32 * _HEX):
        with suppress(FileNotFoundError):
            piece = path.read_bytes()
            digest, numbers = piece[:_DIGEST_SIZE], piece[_DIGEST_SIZE:]
            if digest == hashlib.sha256(path.name.encode() + numbers).digest():
                yield path.name, numbers
