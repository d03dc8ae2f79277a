"""Recognises each file by its content and hands it to the reader of its format."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from xrrmeta._common.text import inert
from xrrmeta._common.trials import describe_trials
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Sheet, quote, tidy
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.files.archive import Loader, Unpacker, is_workbook, is_zip
from xrrmeta._reading.files.decoding import decode
from xrrmeta._reading.files.discovery import main_files, review_names, side_names
from xrrmeta._reading.files.limits import MAX_FILE_BYTES, refuse_above
from xrrmeta._reading.formats import binary_sheets, dataframe
from xrrmeta._reading.formats.delimited import split_text
from xrrmeta._reading.outcomes.identity import Register, name_by_sheet
from xrrmeta._reading.outcomes.selection import Selection, selected
from xrrmeta._reading.outcomes.swap import swapped_trial
from xrrmeta._reading.problems import guess
from xrrmeta._reading.revman import csv_export, data_package
from xrrmeta._reading.revman.rm5 import read_rm5
from xrrmeta._reading.safety.record import REVIEW, SafetyRecord
from xrrmeta._reading.safety.review import read_review
from xrrmeta._reading.sheets.plain import read_plain
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._records import Problem, Reading
from xrrmeta._settings.reading import ReadSettings

if TYPE_CHECKING:
    import pandas as pd

_FRAME = "DataFrame"
_XML = re.compile(r"\s*<(\?xml|!doctype|!--|html|cochrane_review)", re.IGNORECASE)


class Source(NamedTuple):
    """A file or package, named so that it can be read apart from the rest of its run."""

    path: str
    review: str
    beside: tuple[str, ...] = ()  # A data package's other tables.


class Part(NamedTuple):
    """What one source gave, before it is joined to the rest of its run. It can be pickled."""

    reading: Reading
    # Its registry records and ADaM data, which are read with those of every other source.
    safety: SafetyRecord


class Preview(NamedTuple):
    reading: Reading
    sheets: tuple[SheetPreview, ...]  # The plain tables, read or refused.


def plan_sources(files: Sequence[Path]) -> list[Source]:
    paths = dict.fromkeys(map(str, files))
    names = main_files(list(paths))
    return [
        Source(name, review, tuple(side for side in side_names(name) if side in paths))
        for name, review in zip(names, review_names(names), strict=True)
    ]


def read_source(source: Source, settings: ReadSettings) -> Part:
    reader = _Reader(settings)
    return Part(reader.read_source(source), reader.safety)


def join_readings(
    parts: Iterable[Part], settings: ReadSettings, selection: Selection
) -> Iterator[Reading]:
    """The readings of a run's sources, given in their order, under names that are unique."""
    register, safety = Register(), SafetyRecord()
    for part in parts:
        safety.absorb(part.safety)
        if part.reading.analyses or part.reading.problems:
            yield selection.apply(register.enter(part.reading))
    if safety.files:
        yield selection.apply(register.enter(_read_safety(safety, settings)))


def read_files(files: Sequence[Path], settings: ReadSettings) -> Iterator[Reading]:
    """One reading a file or package. A file that cannot be read gives a problem, not an error."""
    parts, selection = (read_source(s, settings) for s in plan_sources(files)), Selection(settings)
    yield from join_readings(parts, settings, selection)
    selection.refuse_unmatched()


def preview(file: Path, settings: ReadSettings) -> Preview:
    reader = _Reader(settings)
    reading = reader.with_safety_record(reader.read_source(plan_sources([file])[0]))
    return Preview(Register().enter(reading), tuple(reader.sheets))


def preview_sheets(source: Source, settings: ReadSettings) -> list[SheetPreview]:
    """Show how each plain table of a source is understood, whether it is read or refused."""
    reader = _Reader(settings)
    reader.read_source(source)
    return reader.sheets


def read_frame(frame: "pd.DataFrame", settings: ReadSettings) -> Reading:
    reader = _Reader(settings)
    try:
        reading = reader.read_grid(dataframe.frame_grid(frame), _FRAME, "data")
    except InputError as error:
        return _unreadable(_FRAME, "data", str(error))
    return selected(Register().enter(reader.with_safety_record(reading)), settings)


def _read_safety(record: SafetyRecord, settings: ReadSettings) -> Reading:
    """Read a safety record, whose trials are pooled and so are swapped all or none."""
    swaps = {settings.for_file(file).swap_arms for file in record.files}
    reading = read_review(record, settings.model_copy(update={"swap_arms": any(swaps)}))
    if len(swaps) > 1:
        why = "`swap_arms` differs between files whose trials are pooled. Use `trial_arms`."
        return _unreadable(reading.source, REVIEW, why)
    if not any(swaps):
        return reading
    trials = tuple(map(swapped_trial, reading.trials))
    return replace(reading, trials=trials, notes=describe_trials(trials))


def _load(path: Path) -> bytes:
    try:
        refuse_above(MAX_FILE_BYTES, path.stat().st_size, "bytes")
        with path.open("rb") as file:
            # A pipe has no size, so it is read up to the limit.
            data = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}.") from None
    refuse_above(MAX_FILE_BYTES, len(data), "bytes")
    return data


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _unreadable(name: str, review: str, why: str) -> Reading:
    file = _printable(name)
    problem = Problem("unreadable", f"Cannot read {inert(file)}. {why}", file, tidy(review))
    return Reading(file, problems=(problem,))


def _merge(source: str, readings: Iterable[Reading]) -> Reading:
    parts = list(readings)
    return Reading(
        source,
        tuple(analysis for part in parts for analysis in part.analyses),
        tuple(problem for part in parts for problem in part.problems),
        tuple(
            note
            if part.source == source
            else f"{part.source.removeprefix(source)[1:].strip()}: {note}"
            for part in parts
            for note in part.notes
        ),
        tuple(trial for part in parts for trial in part.trials),
    )


class _Reader:
    """Reads one of the user's files, with everything packed inside it."""

    def __init__(self, settings: ReadSettings) -> None:
        self.settings = settings
        self.unpacker = Unpacker()
        self.sheets: list[SheetPreview] = []
        self.safety = SafetyRecord()

    def with_safety_record(self, reading: Reading) -> Reading:
        """For a source that is a run by itself."""
        if not self.safety.files:
            return reading
        record = replace(_read_safety(self.safety, self.settings), source=reading.source)
        return _merge(reading.source, [reading, record])

    def read_source(self, source: Source) -> Reading:
        paths = (source.path, *source.beside)
        loaders: dict[str, Loader] = {path: partial(_load, Path(path)) for path in paths}
        try:
            return self.read(source.path, source.review, loaders)
        except Exception as error:  # Whatever one file provokes must not cost the others.
            why = f"It gave an unexpected {error!r:.200}."
            return _unreadable(source.path, source.review, why)

    def read(self, name: str, review: str, beside: Mapping[str, Loader], depth: int = 1) -> Reading:
        file, review = _printable(name), tidy(review)
        taken = len(self.safety.files)
        try:
            if depth == 1 and self.safety.take_large_file(Path(name), file, self.settings):
                return Reading(file)
            sides = [beside.get(side) for side in side_names(name)]
            reading = self._read_bytes(beside[name](), file, review, sides, depth)
            if not (reading.analyses or reading.problems or len(self.safety.files) > taken):
                raise InputError("It holds no studies.")
        except InputError as error:
            return _unreadable(name, review, str(error))
        return reading

    def _read_bytes(
        self, data: bytes, file: str, review: str, sides: Sequence[Loader | None], depth: int
    ) -> Reading:
        settings = self.settings.for_file(file)
        if is_zip(data):
            archive = self.unpacker.open(data, depth)
            if not is_workbook(archive):
                members = {f"{file}/{name}": load for name, load in self.unpacker.contents(archive)}
                names = main_files(list(members))
                reviews = [review] if len(names) == 1 else review_names(names)
                pairs = zip(names, reviews, strict=True)
                return _merge(file, (self.read(*pair, members, depth + 1) for pair in pairs))
        if (sheets := binary_sheets(data, settings)) is not None:
            if len(sheets) == 1 and not sheets[0].name:
                return self.read_grid(sheets[0].grid, file, review)
            return self._read_workbook(sheets, file, review)
        if data.startswith(b"%PDF"):
            raise InputError("It is a PDF. Copy its table into a spreadsheet.")
        text, note = decode(data, settings.encoding)
        if self.safety.take_text(text, file, self.settings):
            return Reading(file)
        if _XML.match(text):
            return read_rm5(text, file, review, settings)
        reading = self.read_grid(split_text(text), file, review, sides)
        if note:
            warning = Problem("warning", guess(note), file, review)
            reading = replace(reading, problems=(*reading.problems, warning))
        return reading

    def read_grid(
        self, grid: Grid, file: str, review: str, sides: Sequence[Loader | None] = ()
    ) -> Reading:
        if not grid.rows:
            raise InputError("It is empty.")
        settings = self.settings.for_file(file)
        if self.safety.take_grid(grid, file, self.settings):
            return Reading(file)
        if table := data_package.find_package(grid):
            beside = data_package.SideFiles(*(it and self._read_side(it) for it in sides[:2]))
            if sides[2:] and (judged := sides[2]):
                with suppress(InputError):  # No result depends on the risk of bias.
                    beside = beside._replace(risk_of_bias=self._read_side(judged))
            return data_package.read_package(table, beside, file, review, settings)
        if table := csv_export.find_export(grid):
            return csv_export.read_export(table, file, review, settings)
        if table := NamedTable.find(grid, dataframe.SIGNATURE):
            return dataframe.read_studies_table(table, file, settings)
        self.sheets.append(SheetPreview(file, grid))
        return read_plain(self.sheets[-1], review, settings)

    def _read_side(self, load: Loader) -> Grid:
        try:
            return split_text(decode(load(), self.settings.encoding)[0])
        except InputError as error:
            raise InputError(f"A file of its package is unreadable. {error}") from None

    def _read_workbook(self, sheets: list[Sheet], file: str, review: str) -> Reading:
        tables: dict[str, Reading] = {}
        refusals: dict[str, str] = {}
        for sheet in sheets:
            try:
                if sheet.hidden:
                    raise InputError("It is hidden; the `sheet` setting would read it.")
                place = file if len(sheets) == 1 else f"{file} [{sheet.name}]"
                tables[sheet.name] = self.read_grid(sheet.grid, place, review)
            except InputError as error:
                refusals[sheet.name] = f"Sheet {quote(sheet.name)} is not read. {error}"
        if not tables:
            raise InputError(
                self._likeliest_refusal(refusals, file) if refusals else "It is empty."
            )
        # Beside a table that is read, a sheet with nothing to offer is most often notes.
        reasons = (
            reason if self._has_offers(file, name) else reason.partition("\n")[0]
            for name, reason in refusals.items()
        )
        skipped = tuple(Problem("skipped", reason, file, review) for reason in reasons)
        readings = name_by_sheet(tables)
        return _merge(file, [*readings, Reading(file, problems=skipped)])

    def _has_offers(self, file: str, sheet: str) -> bool:
        return any(seen.offers for seen in self.sheets if seen.place == f"{file} [{sheet}]")

    def _likeliest_refusal(self, refusals: dict[str, str], file: str) -> str:
        """One sheet's in full, so that it fits a screen."""
        name = max(refusals, key=partial(self._has_offers, file))
        others = [quote(other, 30) for other in refusals if other != name]
        if not others:
            return refusals[name]
        listed = ", ".join(others[:5]) + (f" and {len(others) - 5} more" if others[5:] else "")
        return f"`sheet` shows why each other sheet is refused: {listed}.\n{refusals[name]}"
