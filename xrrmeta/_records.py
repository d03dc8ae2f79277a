"""What the readers hand to the statistics: studies, analyses and problems."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple


def analysis_id(review: str, analysis: str, subgroup: str) -> str:
    """Make an analysis's key. It starts with letters, so no program takes it for a number."""
    names = json.dumps([review, analysis, subgroup]).encode()
    return f"id_{hashlib.blake2b(names, digest_size=8).hexdigest()}"


class Study(NamedTuple):
    """One study's valid counts. With person-time, the sizes are follow-up times.

    Labels can repeat, so a study is told from the others by its place in `Analysis.studies`, and
    is found in its file by `row`.
    """

    label: str
    events_treated: int
    n_treated: float
    events_control: int
    n_control: float
    year: int | None = None
    subgroup: str = ""
    row: int | None = None
    # The (heading, text) of each cell in its row of a sheet that holds none of the above.
    other_columns: tuple[tuple[str, str], ...] = ()

    @classmethod
    def from_json(cls, fields: list[Any]) -> "Study":
        """Rebuild a study from its JSON, which has lists in place of tuples."""
        study = cls(*fields)
        return study._replace(other_columns=tuple((a, b) for a, b in study.other_columns))


class Problem(NamedTuple):
    """A row of problems.csv."""

    kind: Literal["unreadable", "invalid", "skipped", "left_out", "warning", "failed"]
    reason: str
    file: str = ""
    review: str = ""
    analysis: str = ""
    subgroup: str = ""
    row: int | None = None
    column: str = ""

    @property
    def id(self) -> str:
        """The key of its analysis. It is empty for a problem of a whole file."""
        return analysis_id(self.review, self.analysis, self.subgroup) if self.analysis else ""


# What the tables call the column of the subgroups that a file itself states.
SUBGROUP_COLUMN = "subgroup"
# The name of the comparator that repeats a review's own method.
AS_PUBLISHED = "As published"


class Published(NamedTuple):
    """How a review's authors analysed an outcome, as far as their file shows it."""

    # "risk ratio", "odds ratio" or "risk difference".
    measure: str
    # "MH", "IV" or "Peto". Empty where only `weights` can tell.
    method: str = ""
    # The estimator of τ², "DL" or "REML". Empty for a fixed effect.
    estimator: str = ""
    # None where the file does not say.
    hartung_knapp: bool | None = False
    confidence_level: float = 0.95
    # The file's own estimate and limits, if it has them.
    stored: tuple[float, ...] = ()
    # Each study's weight in the file, where the method is not stated.
    weights: tuple[float, ...] = ()
    # The counts that all this is of, where `exclude` has since left some out.
    table: tuple[Sequence[float], ...] = ()

    @classmethod
    def from_json(cls, fields: list[Any]) -> "Published":
        values: list[Any] = [tuple(field) if isinstance(field, list) else field for field in fields]
        return cls(*values)


@dataclass(frozen=True)
class Analysis:
    """The studies to pool. (review, analysis, subgroup) is unique within a run."""

    review: str
    analysis: str
    studies: tuple[Study, ...]
    name: str = ""
    subgroup: str = ""
    comparison: str = ""
    treated_label: str = ""
    control_label: str = ""
    person_time: bool = False
    file: str = ""
    problems: tuple[Problem, ...] = ()
    # One adverse event of a drug's safety record, and its organ class where that is known.
    screened: bool = False
    organ_class: str = ""
    published: Published | None = None
    # The authors' labels for the left and the right of no effect, such as "Favours aspirin".
    favours: tuple[str, ...] = ()
    # The headings of the studies' other columns that are judgements of the risk of bias.
    bias_domains: tuple[str, ...] = ()
    # The column that a subgroup comes from, where the setting `subgroup_by` chose it.
    subgroup_by: str = ""

    @property
    def subgroup_column(self) -> str:
        """The column that its subgroup comes from. It is empty for an overall analysis."""
        return self.subgroup and (self.subgroup_by or SUBGROUP_COLUMN)

    @property
    def subgroup_title(self) -> str:
        """Its subgroup, after the column that was chosen, since "Yes" alone says little."""
        prefix = self.subgroup_by and f"{self.subgroup_by}: "
        return prefix + self.subgroup.removeprefix(prefix)

    @property
    def id(self) -> str:
        return analysis_id(self.review, self.analysis, self.subgroup)

    @property
    def invalid_reason(self) -> str:
        """Why it cannot be analysed; empty when it can."""
        return " ".join(problem.reason for problem in self.problems if problem.kind == "invalid")

    @property
    def table(self) -> list[tuple[int, float, int, float]]:
        return [study[1:5] for study in self.studies]


class Arm(NamedTuple):
    title: str
    patients: int | None
    # "both" matched the patterns of both sides, and "" those of neither.
    side: Literal["treated", "control", "both", ""] = ""


class Trial(NamedTuple):
    """A trial of a safety record, and what became of it."""

    id: str
    title: str = ""
    file: str = ""
    arms: tuple[Arm, ...] = ()
    # Why it is not used; empty when it is.
    left_out: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """What one file, or one data package, gave."""

    source: str
    analyses: tuple[Analysis, ...] = ()
    # Those that belong to no analysis above: an unreadable file, a skipped outcome.
    problems: tuple[Problem, ...] = ()
    # Lines for the user, such as which column was read as what.
    notes: tuple[str, ...] = ()
    # Of a safety record: each trial, with the side that each of its arms went to.
    trials: tuple[Trial, ...] = ()
