"""The user's files, under names that are safe on every system."""

import re
from collections.abc import AsyncIterator
from pathlib import Path

from xrrmeta._common.atomic import replacement
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.files.limits import MAX_FILE_BYTES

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


async def save(folder: Path, name: str, stated_size: int, chunks: AsyncIterator[bytes]) -> None:
    """A file of the same name is replaced, once the new one is whole."""
    path = folder / safe_name(name)
    others = [other.stat().st_size for other in listed(folder) if other != path]

    def check(size: int) -> None:
        if size > MAX_FILE_BYTES:
            raise TooLarge(f"{path.name} is over the limit of {MAX_FILE_BYTES:,} bytes.")
        if len(others) >= MAX_FILES or size + sum(others) > MAX_TOTAL_BYTES:
            raise TooLarge(
                f"The page takes up to {MAX_FILES:,} files and {MAX_TOTAL_BYTES:,} bytes in all. "
                "`xrrmeta analyze FOLDER --report DIR` takes more."
            )

    check(stated_size)
    with replacement(path) as partial, partial.open("wb") as file:
        async for chunk in chunks:
            check(file.tell() + len(chunk))
            file.write(chunk)
