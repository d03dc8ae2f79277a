"""Reads whatever the public functions take as data."""

from collections.abc import Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from xrrmeta._errors import InputError
from xrrmeta._reading.dispatch import read_files, read_frame
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.problems import refuse_unusable
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | Sequence[str | PathLike[str]] | pd.DataFrame"


class Data(NamedTuple):
    """What a source held. A DataFrame has no files."""

    files: list[Path]
    readings: list[Reading]

    @property
    def analyses(self) -> list[Analysis]:
        return [analysis for reading in self.readings for analysis in reading.analyses]

    @property
    def problems(self) -> list[Problem]:
        of_files = [problem for reading in self.readings for problem in reading.problems]
        return of_files + [problem for analysis in self.analyses for problem in analysis.problems]


def read_data(source: Any, settings: ReadSettings) -> Data:
    """Read a source, or raise an InputError if nothing in it can be analysed."""
    if hasattr(source, "columns"):
        data = Data([], [read_frame(source, settings)])
    else:
        paths = source if isinstance(source, list | tuple) else [source]
        if not all(isinstance(path, str | PathLike) for path in paths):
            raise InputError("Give a path, a list of paths, or a DataFrame.")
        files = find_files([fspath(path) for path in paths])
        data = Data(files, list(read_files(files, settings)))
    valid = sum(not analysis.invalid_reason for analysis in data.analyses)
    refuse_unusable(valid, data.problems, settings.strict)
    return data
