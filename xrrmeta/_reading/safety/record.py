"""Gathers a run's registry records and ADaM datasets."""

from dataclasses import dataclass, field

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid
from xrrmeta._reading.files.limits import refuse_above
from xrrmeta._reading.safety import adam_files, json_text
from xrrmeta._reading.safety.trial_data import TrialData
from xrrmeta._records import Problem
from xrrmeta._settings.reading import ReadSettings

REVIEW = "safety"
MAX_RECORDS_IN_FILE = 10_000


@dataclass
class SafetyRecord:
    """What has been taken so far. It can be pickled."""

    files: list[str] = field(default_factory=list)
    registered: list[TrialData] = field(default_factory=list)
    datasets: list[adam_files.Dataset] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Each page of search results, and whether another follows it.
    pages: list[tuple[str, bool]] = field(default_factory=list)

    def take_text(self, text: str, file: str) -> bool:
        """Whether the text is JSON, and so is no table."""
        if not json_text.is_json(text, file):
            return False
        from xrrmeta._reading.safety.registry import read_record

        records, continues = json_text.read_download(text)
        refuse_above(MAX_RECORDS_IN_FILE, len(records), "records in a file")
        if not records:
            reason = "It is skipped: it is a page of search results with no studies."
            self.problems.append(Problem("skipped", reason, file, REVIEW))
        for number, content in enumerate(records, 1):
            try:
                self.registered.append(read_record(content, file))
            except InputError as error:
                if len(records) == 1:
                    raise
                reason = f"Cannot read record {number} of {file}. {error}"
                self.problems.append(Problem("unreadable", reason, file, REVIEW))
        if continues is not None:
            self.pages.append((file, continues))
        self.files.append(file)
        return True

    def take_grid(self, grid: Grid, file: str, settings: ReadSettings) -> bool:
        """Whether the table holds patients, and so no studies."""
        if not (table := adam_files.find_patient_table(grid)):
            return False
        if not table.rows:
            raise InputError("It has a header and no patients.")
        if dataset := adam_files.read_dataset(table, file, settings.person_time):
            self.datasets.append(dataset)
        else:
            reason = "It is skipped: it holds patient-level data, but is neither ADSL nor ADAE."
            self.problems.append(Problem("skipped", reason, file, REVIEW))
        self.files.append(file)
        return True

    def absorb(self, other: "SafetyRecord") -> None:
        for name, values in vars(other).items():
            getattr(self, name).extend(values)
