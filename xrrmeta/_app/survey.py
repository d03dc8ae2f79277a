"""What the page's files hold. A file is read again only when it, or a choice for it, changes."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from xrrmeta._app import places, uploads
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.dispatch import (
    Preview,
    Source,
    join_readings,
    plan_sources,
    preview,
    read_source,
)
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.outcomes.selection import Selection
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._records import Analysis, Problem, Reading, Trial
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.selection import SelectionSettings
from xrrmeta._statistics.finding import families

SELECTIONS = tuple(SelectionSettings.model_fields)


def digest(*values: object) -> str:
    return hashlib.blake2b(json.dumps(values).encode(), digest_size=8).hexdigest()


def reading_settings(chosen: dict[str, Any]) -> ReadSettings:
    return ReadSettings.pick(AnalysisSettings.parse(chosen))


@dataclass(frozen=True)
class ReadOutcome:
    """An outcome's overall analysis, if it has one, and then its subgroups, as they were read."""

    # The same for as long as its file is there, whatever other files come and go.
    key: str
    file: str  # Empty for a safety record.
    analyses: tuple[Analysis, ...]

    @property
    def first(self) -> Analysis:
        return self.analyses[0]


def outcome_name(analysis: Analysis) -> str:
    """Name an analysis among the others of its file. A sheet's only analysis has no name."""
    name, number = analysis.name, analysis.analysis
    if analysis.screened or number == "1":
        return inert(name)
    return inert(number if name in number else f"{number} {name}")


def title_of(analysis: Analysis) -> str:
    review = "" if analysis.screened else inert(analysis.review)
    return " – ".join(filter(None, [review, outcome_name(analysis)]))


class ReadFile:
    """One file, or one data package, as the choices for it read it."""

    def __init__(self, source: Source, settings: ReadSettings) -> None:
        self.source, self._settings = source, settings
        self.name = Path(source.path).name
        self.part = read_source(source, settings)

    @property
    def is_safety_data(self) -> bool:
        return bool(self.part.safety.files) and not self.part.reading.analyses

    @property
    def unread(self) -> list[Problem]:
        """Why the file, or each part of it that gave nothing, was not read."""
        return [
            problem
            for problem in self.part.reading.problems
            if problem.kind == "unreadable" or (problem.kind == "skipped" and not problem.analysis)
        ]

    def previewed(self, settings: ReadSettings) -> Preview:
        return preview(Path(self.source.path), settings)

    @cached_property
    def sheets(self) -> dict[str, SheetPreview]:
        """Its plain tables by their places. Asking for them reads the file again."""
        if self.is_safety_data:
            return {}
        sheets = self.previewed(self._settings).sheets
        return {places.normal(sheet.place): sheet for sheet in sheets}


class Survey:
    def __init__(self, settings: ReadSettings, earlier: "Survey | None" = None) -> None:
        self.settings = settings
        paths = uploads.listed(Path(places.INPUT))
        self.names = [path.name for path in paths]
        try:
            data_files = find_files([places.INPUT])
        except InputError:
            data_files = []
        known = earlier._by_identity if earlier else {}
        self._by_identity: dict[str, ReadFile] = {}
        general = settings.model_dump(mode="json", exclude={"per_file", *SELECTIONS})
        for source in plan_sources(data_files):
            identity = _identity(source, general, settings.per_file)
            self._by_identity[identity] = known.get(identity) or ReadFile(source, settings)
        self.files = {file.name: file for file in self._by_identity.values()}
        # It leaves out what `exclude` names, and knows which of those names match no study.
        self.exclusion = Selection(SelectionSettings(exclude=settings.exclude))
        parts = (file.part for file in self.files.values())
        self.readings = list(join_readings(parts, settings, self.exclusion))
        has_record = any(file.part.safety.files for file in self.files.values())
        # Registry records and ADaM data are pooled into one reading, which comes last.
        self.safety_record = self.readings[-1] if has_record else None
        self.outcomes = {it.key: it for it in _outcomes(self.readings, self.safety_record)}
        # A run passes these over without a word.
        self.not_data = sorted({*self.names} - {path.name for path in data_files})

    @cached_property
    def problems(self) -> list[Problem]:
        """Those that belong to no analysis."""
        return [problem for reading in self.readings for problem in reading.problems]

    @cached_property
    def trials(self) -> list[Trial]:
        return [trial for reading in self.readings for trial in reading.trials]

    def outcomes_at(self, place: str) -> list[ReadOutcome]:
        outcomes = self.outcomes.values()
        return [it for it in outcomes if it.file and places.normal(it.first.file) == place]

    def file_at(self, place: str) -> ReadFile | None:
        fitting = (name for name in self.files if places.lies_in(place, name))
        return self.files.get(max(fitting, key=len, default=""))

    def sheet_at(self, place: str) -> SheetPreview | None:
        file = self.file_at(place)
        return file.sheets.get(places.normal(place)) if file else None


def _identity(source: Source, general: dict[str, Any], per_file: dict[str, Any]) -> str:
    name = Path(source.path).name
    entries = [
        entry
        for entry in per_file.items()
        if not entry[0].startswith(f"{places.INPUT}/")
        or "*" in entry[0]
        or places.lies_in(entry[0], name)
    ]
    states = [Path(path).stat() for path in (source.path, *source.beside)]
    return digest(source, [(s.st_ino, s.st_size, s.st_mtime_ns) for s in states], general, entries)


def _outcomes(readings: list[Reading], safety_record: Reading | None) -> Iterator[ReadOutcome]:
    seen: Counter[tuple[str, str]] = Counter()
    for reading in readings:
        for family in families(reading.analyses):
            first = family[0]
            # A review's name, and a safety record's place, depend on the other files.
            file = "" if reading is safety_record else Path(reading.source).name
            name = (file and places.normal(first.file), first.analysis)
            seen[name] += 1
            yield ReadOutcome(digest(*name, seen[name]), file, tuple(family))
