"""From the files that reviewers have to validated analyses."""

import csv
import glob
from collections.abc import Iterator, Sequence
from pathlib import Path

from xrrmeta._errors import InputError
from xrrmeta._records import Analysis, Problem, Reading, Study
from xrrmeta._settings.reading import ReadSettings

COUNTS = ("events_treated", "n_treated", "events_control", "n_control")


def find_files(inputs: Sequence[str | Path], exclude: Sequence[Path] = ()) -> list[Path]:
    found: set[Path] = set()
    for given in inputs:
        matches = [Path(match) for match in glob.glob(str(given))]  # noqa: PTH207
        if not matches:
            raise InputError(f"No file matches {str(given)!r}.")
        for match in matches:
            found.update(match.rglob("*.csv") if match.is_dir() else [match])
    return sorted(path for path in found if not any(map(path.is_relative_to, exclude)))


def read_files(files: Sequence[Path], settings: ReadSettings) -> Iterator[Reading]:
    for path in files:
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                studies = tuple(
                    Study(row["study"], *(int(row[name]) for name in COUNTS))  # type: ignore[arg-type]
                    for row in csv.DictReader(file)
                )
        except (OSError, KeyError, ValueError) as error:
            yield Reading(str(path), problems=(Problem("unreadable", repr(error), str(path)),))
        else:
            yield Reading(str(path), (Analysis(path.stem, "1", studies, file=str(path)),))
