"""The input of a run without the workflow, as `xrrmeta analyze` and the page read it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading import read_files
from xrrmeta._reading.problems import refuse_unusable
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings


class Input(NamedTuple):
    files: Sequence[Path]
    readings: Sequence[Reading]

    @property
    def problems(self) -> list[Problem]:
        """Those of no analysis."""
        return [problem for reading in self.readings for problem in reading.problems]

    def usable(self, strict: bool, only: str | None = None) -> list[Analysis]:
        """The analyses, or an InputError that says why there are none."""
        analyses = [analysis for reading in self.readings for analysis in reading.analyses]
        own = [problem for analysis in analyses for problem in analysis.problems]
        refuse_unusable(len(analyses), self.problems + own, strict)
        chosen = [analysis for analysis in analyses if only in (None, analysis.analysis)]
        if not chosen:
            raise InputError(f"There is no analysis {only!r}. `xrrmeta check` lists them.")
        return chosen


def read_input(files: Sequence[Path], settings: ReadSettings) -> Input:
    return Input(files, list(read_files(files, settings)))
