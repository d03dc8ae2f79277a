"""Files that appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xrrmeta._errors import RunError

PARTIAL_FILES = ".*.partial"


@contextmanager
def replacement(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(16).hex()}.partial")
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


class FileInUse(RunError, PermissionError):
    """Windows lets no one replace a file that Excel or Word has open."""

    def __init__(self, path: Path, outcome: str = "It is unchanged") -> None:
        super().__init__(
            f"Cannot replace {path}: it is open in another program, such as Excel, or is "
            f"read-only. {outcome}. Close it, and run the same command again."
        )


def refuse_if_in_use(path: Path) -> None:
    """Say so before the work, and before any other file of the same results is replaced."""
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
        beside = partial.replace(path.with_stem(f"{path.stem} (new)"))
        raise FileInUse(path, f"It is unchanged, and the new one is {beside.name}") from None
