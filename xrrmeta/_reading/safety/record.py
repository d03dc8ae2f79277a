"""Gathers a run's registry records and ADaM datasets."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid
from xrrmeta._reading.files.limits import refuse_above
from xrrmeta._reading.safety import json_text
from xrrmeta._reading.safety.adam.dataset_json import dataset_table, is_dataset_json
from xrrmeta._reading.safety.adam.datasets import Dataset, read_dataset
from xrrmeta._reading.safety.adam.large_files import open_large
from xrrmeta._reading.safety.adam.patient_table import PatientTable, find_patient_table
from xrrmeta._reading.safety.pages import Page
from xrrmeta._reading.safety.trial_data import TrialData
from xrrmeta._records import Problem
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.term_groups import is_term_groups_header

REVIEW = "safety"
MAX_RECORDS_IN_FILE = 10_000
OTHER_DATASET = "it holds patient-level data, but is neither ADSL nor ADAE"

_DEFINE_XML = re.compile(r"\s*(<[?!][^>]*>\s*|<!--(?s:.){0,5000}?-->\s*){0,10}<(\w+:)?ODM\b")


def skipped(file: str, why: str) -> Problem:
    return Problem("skipped", f"{Path(file).name} is skipped: {why}.", file, REVIEW)


@dataclass
class SafetyRecord:
    """What has been taken so far. It can be pickled."""

    files: list[str] = field(default_factory=list)
    registered: list[TrialData] = field(default_factory=list)
    datasets: list[Dataset] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    pages: list[Page] = field(default_factory=list)

    def take_text(self, text: str, file: str, settings: ReadSettings) -> bool:
        """Whether the text is JSON or CDISC's XML, and so is no table."""
        if _DEFINE_XML.match(text):
            self._skip(file, "it is CDISC's XML, such as define.xml, and is not read")
            return True
        if is_dataset_json(text):
            table = dataset_table(text, lambda: [text])
            if not (table and table.has("USUBJID") and self._take_table(table, file, settings)):
                self._skip(file, "it is Dataset-JSON that holds no patients")
            return True
        if not json_text.is_json(text, file):
            return False
        from xrrmeta._reading.safety.registry import read_record

        records, continues, total = json_text.read_download(text)
        refuse_above(MAX_RECORDS_IN_FILE, len(records), "records in a file")
        if not records:
            self.problems.append(skipped(file, "it is a page of search results with no studies"))
        for number, content in enumerate(records, 1):
            try:
                self.registered.append(read_record(content, file))
            except InputError as error:
                if len(records) == 1:
                    raise
                reason = f"Cannot read record {number} of {file}. {error}"
                self.problems.append(Problem("unreadable", reason, file, REVIEW))
        if continues is not None:
            self.pages.append(Page(file, len(records), continues, total))
        self.files.append(file)
        return True

    def take_grid(self, grid: Grid, file: str, settings: ReadSettings) -> bool:
        """Whether the table holds patients or groups of terms, and so no studies."""
        if settings.term_groups and is_term_groups_header(grid.rows[0].cells):
            self._skip(file, "it is a table of term groups, which only `term_groups` reads")
            return True
        return self._take_table(find_patient_table(grid), file, settings)

    def take_large_file(self, path: Path, file: str, settings: ReadSettings) -> bool:
        """Whether it is a large file of patients, which is then read without being held."""
        return self._take_table(open_large(path, settings.for_file(file).encoding), file, settings)

    def _take_table(self, table: PatientTable | None, file: str, settings: ReadSettings) -> bool:
        if not table:
            return False
        # All trials are measured alike, so only which column is what may differ between files.
        settings = settings.model_copy(update={"columns": settings.for_file(file).columns})
        if dataset := read_dataset(table, file, settings):
            self.datasets.append(dataset)
            self.files.append(file)
        else:
            self._skip(file, OTHER_DATASET)
        return True

    def _skip(self, file: str, why: str) -> None:
        self.problems.append(skipped(file, why))
        self.files.append(file)

    def absorb(self, other: "SafetyRecord") -> None:
        for name, values in vars(other).items():
            getattr(self, name).extend(values)
