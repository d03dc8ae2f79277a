"""Reads a store of format 1, which had one file a piece, named by its key.

The file holds a SHA-256 of the key and the numbers, and then the numbers.
"""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_DIGEST_SIZE = 32
_HEX = "[0-9a-f]"


def folders(store: Path) -> list[Path]:
    """List the folders that still hold a piece. The user's folders may have such names too."""
    return [it for it in sorted(store.glob(2 * _HEX)) if any(sound_pieces(it))]


def is_piece(path: Path) -> bool:
    """Say whether this has the name and the place of a piece, sound or damaged."""
    return path.match(32 * _HEX) and path.name[:2] == path.parent.name


def sound_pieces(folder: Path) -> Iterator[tuple[str, bytes]]:
    """Give the key and numbers of each file in a folder whose checksum shows it to be a piece."""
    for path in folder.glob(32 * _HEX):
        with suppress(OSError):
            piece = path.read_bytes()
            digest, numbers = piece[:_DIGEST_SIZE], piece[_DIGEST_SIZE:]
            if digest == hashlib.sha256(path.name.encode() + numbers).digest():
                yield path.name, numbers
