"""Puts new results in a folder, in the place of those that they outdate."""

import logging
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xrrmeta._common import atomic
from xrrmeta._errors import RunError
from xrrmeta._pipeline.outputs.record import RECORD_FOLDER, Entry, Record, digest

# Where results that have no record are kept, since they may have been edited.
_EARLIER_RESULTS = "earlier-results"
# What `Delivery` adds to the name of a file that it keeps.
_ADDED = re.compile(rf"^{_EARLIER_RESULTS}( \(more( \d+)?\))?/| \(edited( \d+)?\)(?=\.\w+$)")

log = logging.getLogger(__name__)


class Delivery:
    """One writer's new files. They are written in `staging`, and `publish` moves them out."""

    def __init__(self, folder: Path, writer: str) -> None:
        self.folder, self.writer = folder, writer
        self.staging = folder / RECORD_FOLDER / f"{writer}-{os.urandom(16).hex()}.staging"

    def publish(
        self,
        edition_of: Callable[[str], str],
        is_outdated: Callable[[str, Entry], bool],
        unrecorded: Iterable[str] = (),
    ) -> list[str]:
        """Move the new files into the folder, and give the names of the old ones that were deleted.

        `edition_of` takes a new file's name. `is_outdated` takes a writer and one of its entries.
        `unrecorded` names outdated results that the record may not know. Only a recorded file that
        is unchanged, or one that equals its successor, is deleted. Any other is renamed.
        """
        record = Record(self.folder)
        new = {
            name: Entry(name, digest(self.staging / name) or "", edition_of(name))
            for name in self._staged_names()
        }
        outdated = [
            entry.name
            for writer, entries in record.entries.items()
            for entry in entries
            if is_outdated(writer, entry)
        ]
        earlier = [name for name in unrecorded if name not in record]
        leaving = list(filter(self._is_there, dict.fromkeys([*earlier, *outdated, *new])))
        keeping = [
            name
            for name in leaving
            if not record.is_unchanged(name)
            and not (name in new and digest(self.folder / name) == new[name].sha256)
        ]
        old = record.entries.get(self.writer, [])
        record.save(self.writer, [*old, *new.values()])

        # All that is outdated goes first, so that a kill leaves no old file beside a new one.
        self._keep_as_edited([name for name in keeping if name not in earlier])
        self._keep_as_earlier([name for name in keeping if name in earlier])
        for name in set(leaving).difference(keeping):
            atomic.remove(self.folder / name)
        for parent in {(self.folder / name).parent for name in leaving} - {self.folder}:
            with suppress(OSError):  # Unless it holds something.
                parent.rmdir()
        for name in new:
            atomic.move(self.staging / name, self.folder / name)
        left = [entry for entry in old if entry.name not in new and self._is_there(entry.name)]
        record.save(self.writer, [*left, *new.values()])
        self._forget_what_is_gone(record, set(leaving))
        return [name for name in leaving if name not in keeping and name not in new]

    def _staged_names(self) -> list[str]:
        """List the new files. Those in subfolders come first, as those at the top link to them."""
        paths = (path.relative_to(self.staging) for path in self.staging.rglob("*"))
        files = [path for path in paths if (self.staging / path).is_file()]
        # A run.json leads the rest: it is how a folder without a record is known.
        files.sort(key=lambda path: (-len(path.parts), path.name != "run.json", path))
        return [path.as_posix() for path in files]

    def _is_there(self, name: str) -> bool:
        return os.path.lexists(self.folder / name)

    def _keep_as_edited(self, names: list[str]) -> None:
        for path in (self.folder / name for name in names):
            atomic.move(path, kept := atomic.unused_name(path, "edited"))
            log.warning(
                "%s is not as xrrmeta wrote it, so it is kept as %s.", _shown(path), kept.name
            )

    def _keep_as_earlier(self, names: list[str]) -> None:
        if not names:
            return
        folder = self.folder / _EARLIER_RESULTS
        places = [folder / name for name in names]
        if any(os.path.lexists(path) or atomic.file_among_parents(path) for path in places):
            folder = atomic.unused_name(folder, "more")
        for name in names:
            atomic.move(self.folder / name, folder / name)
        log.warning(
            "Earlier results were moved to %s, since no record says whether anyone has edited "
            "them. Files: %d. Delete that folder if you do not need them.",
            _shown(folder),
            len(names),
        )

    def _forget_what_is_gone(self, record: Record, gone: set[str]) -> None:
        """Drop these names from other writers' records, so that the user is free to use them."""
        for writer, entries in record.entries.items():
            if writer != self.writer and any(entry.name in gone for entry in entries):
                left = [entry for entry in entries if entry.name not in gone]
                record.save(writer, left)


@contextmanager
def delivery(folder: Path, writer: str) -> Iterator[Delivery]:
    """Give a `Delivery` with an empty staging folder, which is removed at the end."""
    remove_staging(folder, writer)
    new = Delivery(folder, writer)
    try:
        with atomic.naming_a_full_disk(folder):
            new.staging.mkdir(parents=True)
            yield new
    except RunError as error:
        # The user knows a file by the place that it was meant for.
        error.args = (str(error).replace(str(new.staging), str(folder)),)
        raise
    finally:
        shutil.rmtree(new.staging, ignore_errors=True)


def remove_staging(folder: Path, writer: str) -> None:
    """Remove the unfinished files that a killed writer left."""
    for staging in (folder / RECORD_FOLDER).glob(f"{writer}-{32 * '[0-9a-f]'}.staging"):
        shutil.rmtree(staging, ignore_errors=True)


def name_before_keeping(name: str) -> str:
    """Give the name that a file had before a rerun kept it under this one, or else this one."""
    return _ADDED.sub("", name)


def _shown(path: Path) -> Path:
    here = Path.cwd()
    return path.relative_to(here) if path.is_relative_to(here) else path
