"""The counts of one analysis, in a form that forgets everything a result must not depend on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

MAX_ENUMERATED_OUTCOMES = 100_000


class StudyCounts(NamedTuple):
    """The design comes first, so that sorting never lets y decide a study's random numbers."""

    events: int
    n_treated: float
    n_control: float
    events_treated: int


class Design(NamedTuple):
    """What the kernels need. Outcome y of study k has the row `offsets[k] + y`."""

    events: NDArray[np.int64]
    arm_ratios: NDArray[np.float64]
    offsets: NDArray[np.int64]


@dataclass(frozen=True)
class Table:
    """The informative studies, sorted. With `odds`, a study's outcome is hypergeometric."""

    trials: tuple[StudyCounts, ...]
    person_time: bool = False
    odds: bool = False

    @classmethod
    def from_counts(
        cls,
        rows: Iterable[tuple[int, float, int, float]],
        person_time: bool = False,
        odds: bool = False,
    ) -> Self:
        """Make one from valid rows of treated events and size, and control events and size."""
        trials = (
            StudyCounts(int(treated + control), float(n_treated), float(n_control), int(treated))
            for treated, n_treated, control, n_control in rows
            if treated + control and not (odds and treated + control >= n_treated + n_control)
        )
        return cls(tuple(sorted(trials)), person_time, odds)

    @cached_property
    def outcomes(self) -> int:
        return math.prod(len(self.possible(trial)) for trial in self.trials)

    def possible(self, trial: StudyCounts) -> range:
        """Give the treated events that the study could have had, given its total."""
        n, treated, control, _ = trial
        if self.odds:
            return range(max(0, n - int(control)), min(n, int(treated)) + 1)
        return range(n + 1)

    def steps(self, trial: StudyCounts) -> NDArray[np.float64]:
        """Give each possible outcome's successor's chance over its own, with no effect."""
        (n, treated, control, _), possible = trial, self.possible(trial)
        y = np.arange(possible.start, possible.stop, dtype=float)
        odds = (treated - y) / (control - n + y + 1) if self.odds else treated / control
        return np.asarray((n - y) / (y + 1) * odds)

    @cached_property
    def enumerable(self) -> bool:
        return self.outcomes <= MAX_ENUMERATED_OUTCOMES

    @cached_property
    def design(self) -> Design:
        events = np.array([trial.events for trial in self.trials], np.int64)
        ratios = np.array([trial.n_treated / trial.n_control for trial in self.trials])
        return Design(events, ratios, np.concatenate([[0], np.cumsum(events + 1)]))

    @cached_property
    def observed_rows(self) -> NDArray[np.int64]:
        treated = [trial.events_treated for trial in self.trials]
        return np.asarray(self.design.offsets[:-1] + treated, np.int64)

    def swapped(self) -> "Table":
        trials = (StudyCounts(n, control, treated, n - y) for n, treated, control, y in self.trials)
        return Table(tuple(sorted(trials)), self.person_time, self.odds)

    def sort_key(self) -> tuple[list[tuple[int, float, float]], list[int]]:
        return [trial[:3] for trial in self.trials], [trial[3] for trial in self.trials]
