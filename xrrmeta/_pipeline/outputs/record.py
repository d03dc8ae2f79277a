"""The record of the results that we wrote in a folder, with the digest of each.

Each writer, such as the tables or the figures, has a file in `.xrrmeta/`, so that stages which run
side by side need no lock. A result is recorded before it appears, so a kill leaves none unknown.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xrrmeta._common.atomic import unused_name, write_text
from xrrmeta._version import FORMAT_VERSION

RECORD_FOLDER = ".xrrmeta"
_MARK = "written_by_xrrmeta"


class Entry(NamedTuple):
    """One version of a result."""

    # Relative to the folder, with forward slashes.
    name: str
    sha256: str
    # The same for all files that show the same results.
    edition: str


class Record:
    """The record of one folder, as it was when this was made."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.entries: dict[str, list[Entry]] = {}
        for path in sorted((folder / RECORD_FOLDER).glob("*.json")):
            if entries := _read(path):
                self.entries[path.stem] = entries
        self._digests: dict[str, set[str]] = {}
        for entries in self.entries.values():
            for entry in entries:
                self._digests.setdefault(entry.name, set()).add(entry.sha256)

    def __contains__(self, name: str) -> bool:
        return name in self._digests

    def is_unchanged(self, name: str) -> bool:
        """Say whether this file is there, byte for byte as we wrote it."""
        return name in self and digest(self.folder / name) in self._digests[name]

    def save(self, writer: str, entries: Iterable[Entry]) -> None:
        """Replace one writer's part of the record on disk."""
        path = self.folder / RECORD_FOLDER / f"{writer}.json"
        if os.path.lexists(path) and _read(path) is None:
            path.rename(unused_name(path.with_suffix(".txt"), "damaged"))
        fields = {"format_version": FORMAT_VERSION, _MARK: list(dict.fromkeys(entries))}
        write_text(path, json.dumps(fields))


def is_plain_file(path: Path) -> bool:
    """Say whether it could be a file of ours. We write no links."""
    return path.is_file() and not path.is_symlink()


def digest(path: Path) -> str | None:
    """Give the SHA-256 of a plain file that can be read."""
    if not is_plain_file(path):
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _read(path: Path) -> list[Entry] | None:
    try:
        fields = json.loads(path.read_bytes())
        entries = [Entry(*values) for values in fields[_MARK]]
        return [entry for entry in entries if _stays_inside(entry.name)]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _stays_inside(name: str) -> bool:
    return not (Path(name).anchor or "\\" in name or ".." in PurePosixPath(name).parts)
