"""A folder of figures, which may gather those of many commands."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from filelock import FileLock

from xrrmeta._common import parallel
from xrrmeta._common.atomic import file_among_parents, naming_a_full_disk
from xrrmeta._errors import InputError
from xrrmeta._findings import Finding
from xrrmeta._pipeline.outputs.delivery import delivery
from xrrmeta._pipeline.outputs.obstacles import refuse_obstacles
from xrrmeta._pipeline.outputs.record import RECORD_FOLDER, Entry, Record
from xrrmeta._pipeline.outputs.scratch import is_scratch
from xrrmeta._pipeline.outputs.signatures import NAME_DIGEST, names_matching
from xrrmeta._pipeline.store.keys import fingerprint
from xrrmeta._presentation.charts.files import (
    FIGURE_FORMATS,
    FIGURE_KINDS,
    VOLCANO,
    save_figures,
    save_volcano,
)
from xrrmeta._presentation.tables.rows import comparator_rows, summary_row
from xrrmeta._presentation.words.naming import file_stem

_WRITER = "figures"


def refuse_obstacles_to_figures(folder: Path, suffix: str, is_screen: bool) -> None:
    """Name the user's files that figures would replace. Only a volcano has a name like theirs."""
    lock = _lock_path(folder)
    found = [path] if (path := file_among_parents(lock)) else []
    if os.path.lexists(lock) and not is_scratch(lock):
        found.append(lock)
    name, record = f"{VOLCANO}.{suffix}", Record(folder)
    if is_screen and os.path.lexists(folder / name) and name not in record:
        found += [] if _earlier_volcanoes(record) else [folder / name]
    refuse_obstacles(found)


def publish_figures(findings: Sequence[Finding], folder: Path, suffix: str) -> list[Path]:
    """Save the findings' figures, and withdraw those that show other results of these analyses."""
    with _taking_turns(folder), delivery(folder, _WRITER) as new:
        editions: dict[str, str] = {}
        saved = save_volcano(findings, new.staging, [suffix])
        record = Record(folder)
        earlier = _earlier_volcanoes(record) if saved else []
        save = partial(save_figures, folder=new.staging, suffixes=[suffix])
        for finding, paths in zip(findings, parallel.each(save, findings), strict=True):
            saved += paths
            editions[file_stem(finding)] = _edition(finding)
        if any(path.stem == VOLCANO for path in saved):
            editions[VOLCANO] = fingerprint(editions)
        earlier += [name for name in _figures_of_analyses(folder) if _subject(name) in editions]

        def is_outdated(writer: str, entry: Entry) -> bool:
            edition = editions.get(_subject(entry.name), entry.edition)
            return writer == _WRITER and edition != entry.edition

        new.publish(lambda name: editions[_subject(name)], is_outdated, earlier)
    return [folder / path.name for path in saved]


def _edition(finding: Finding) -> str:
    rows = [summary_row(finding), *comparator_rows(finding)]
    return fingerprint(repr(finding.analysis.studies), repr(rows))


def _subject(name: str) -> str:
    """Give the analysis's part of a figure's name, or that of the volcano."""
    stem = Path(name).stem
    return stem.rpartition("-")[0] or stem


def _figures_of_analyses(folder: Path) -> list[str]:
    endings = tuple(f"-{kind}.{suffix}" for kind in FIGURE_KINDS for suffix in FIGURE_FORMATS)
    return [name for name in names_matching(folder, f"*{NAME_DIGEST}-*") if name.endswith(endings)]


def _earlier_volcanoes(record: Record) -> list[str]:
    """List the volcanoes that have no record, among figures of ours that have none either."""
    figures = _figures_of_analyses(record.folder)
    suffixes = {Path(name).suffix for name in figures if name not in record}
    return names_matching(record.folder, *(VOLCANO + suffix for suffix in suffixes))


def _lock_path(folder: Path) -> Path:
    return folder / RECORD_FOLDER / "lock"


@contextmanager
def _taking_turns(folder: Path) -> Iterator[None]:
    """Wait for any other command that is saving figures here, since they have one record."""
    try:
        with naming_a_full_disk(folder):
            (folder / RECORD_FOLDER).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {str(folder)!r}: {error.strerror}.") from None
    lock = FileLock(_lock_path(folder))
    with suppress(NotImplementedError, OSError):  # Many cluster file systems have no locks.
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
