"""Files that appear whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from xrrmeta._errors import RunError

PARTIAL_FILES = f".{32 * '[0-9a-f]'}.partial"
# The disk, a quota, or `ulimit -f`.
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def replacement(path: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` if the block ends well."""
    partial = path.with_name(f".{os.urandom(16).hex()}.partial")
    with naming_a_full_disk(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            _replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacement(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_bytes(path: Path, data: bytes) -> None:
    with replacement(path) as partial:
        partial.write_bytes(data)


def move(source: Path, target: Path) -> None:
    """Give a file or folder another place, which may be on another disk."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except PermissionError:
        raise FileInUse(target if os.path.lexists(target) else source) from None
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with replacement(target) as partial:
            shutil.copyfile(source, partial)
        source.unlink()


def remove(path: Path) -> None:
    """Delete a file that the user may have open."""
    try:
        path.unlink(missing_ok=True)
    except PermissionError:
        raise FileInUse(path) from None


def unused_name(path: Path, word: str) -> Path:
    """Find the first of `name (word).suffix`, `name (word 2).suffix` and so on that is free."""
    notes = (f"{word} {number}" if number > 1 else word for number in count(1))
    paths = (path.with_stem(f"{path.stem} ({note})") for note in notes)
    return next(it for it in paths if not os.path.lexists(it))


def file_among_parents(path: Path) -> Path | None:
    """Find the file, if any, that lies where a folder above `path` would have to be."""
    return next((it for it in path.parents if os.path.lexists(it) and not it.is_dir()), None)


class DiskFull(RunError, OSError):
    """There is no room for a file."""


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in _NO_ROOM


@contextmanager
def naming_a_full_disk(path: Path) -> Iterator[None]:
    """Turn a write that finds no room into a `DiskFull` that names `path`."""
    try:
        yield
    except OSError as error:
        if not is_disk_full(error):
            raise
        raise DiskFull(
            f"Cannot write {path}: {os.strerror(error.errno or 0)}. Make room, and run the same "
            "command again."
        ) from None


class FileInUse(RunError, PermissionError):
    """Windows lets no one replace a file that Excel or Word has open."""

    def __init__(self, path: Path, outcome: str = "It is unchanged") -> None:
        super().__init__(
            f"Cannot replace {path}: it is open in another program, such as Excel, or is "
            f"read-only. {outcome}. Close it, and run the same command again."
        )


def refuse_if_in_use(path: Path) -> None:
    """Raise `FileInUse` for a file that could not be replaced, so that no work is begun."""
    try:
        path.open("r+b").close()
    except PermissionError:
        raise FileInUse(path) from None
    except OSError:  # It is absent, or writing it will say what is wrong.
        pass


def _replace(partial: Path, path: Path) -> None:
    try:
        partial.replace(path)
    except PermissionError:
        beside = partial.replace(unused_name(path, "new"))
        raise FileInUse(path, f"It is unchanged, and the new one is {beside.name}") from None
