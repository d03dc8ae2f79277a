"""The user's files, under names that are safe on every system."""

import re
import secrets
from collections.abc import AsyncIterator, Iterable, Sequence
from itertools import chain, count
from pathlib import Path

from xrrmeta._app import places
from xrrmeta._common.atomic import replacement
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.files.limits import MAX_FILE_BYTES

ARRIVALS = Path("arrivals")
MAX_TOTAL_BYTES = 1_000_000_000
MAX_FILES = 2_000
_LONGEST_NAME = 150
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|^[.\s]|[.\s]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$)\s*(\..*)?", re.IGNORECASE)


class TooLarge(InputError):
    pass


def safe_name(name: str) -> str:
    if not name or name == ".." or re.search(r"[/\\]", name):
        raise InputError(
            f"“{inert(name[:_LONGEST_NAME])}” is not the name of a file: it must name no folder."
        )
    if len(name.encode(errors="replace")) > _LONGEST_NAME:
        raise InputError(f"The file's name is over the limit of {_LONGEST_NAME} bytes. Rename it.")
    name = _NOT_ON_WINDOWS.sub("_", name.encode(errors="replace").decode())
    return f"_{name}" if _DEVICE.fullmatch(name) else name


def listed(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def unused_name(name: str, taken: Iterable[str]) -> str:
    """Give the name, with a number if another file has it in any letter case."""
    folded, path = {other.casefold() for other in taken}, Path(name)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(it for it in chain([name], numbered) if it.casefold() not in folded)


def check_room(name: str, size: int, other_sizes: Sequence[int]) -> None:
    if size > MAX_FILE_BYTES:
        raise TooLarge(f"{name} is over the limit of {MAX_FILE_BYTES:,} bytes.")
    if len(other_sizes) >= MAX_FILES or size + sum(other_sizes) > MAX_TOTAL_BYTES:
        raise TooLarge(
            f"The page takes up to {MAX_FILES:,} files and {MAX_TOTAL_BYTES:,} bytes in all. "
            "`xrrmeta analyze FOLDER --report DIR` takes more."
        )


def arrival_path() -> Path:
    """Give a new place for a file to wait in, where no run reads it."""
    return ARRIVALS / secrets.token_hex(16)


async def receive(
    name: str, stated_size: int, chunks: AsyncIterator[bytes], replacing: Path | None = None
) -> Path:
    """Put a whole file among the arrivals."""
    others = [*listed(Path(places.INPUT)), *listed(ARRIVALS)]
    sizes = [other.stat().st_size for other in others if other != replacing]
    check_room(name, stated_size, sizes)
    path = arrival_path()
    with replacement(path) as partial, partial.open("wb") as file:
        async for chunk in chunks:
            check_room(name, file.tell() + len(chunk), sizes)
            file.write(chunk)
    return path
