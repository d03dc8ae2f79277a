"""A table to evaluate: its key in the store, its predicted cost, and its stored form."""

import json
from typing import NamedTuple, Self

import numpy as np

from xrrmeta._exact.grid import Floats, nu_grid
from xrrmeta._exact.interval import Evaluation
from xrrmeta._exact.table import Table, Trial
from xrrmeta._findings import Curve
from xrrmeta._pipeline.cost import predicted_seconds
from xrrmeta._pipeline.store import fingerprint
from xrrmeta._settings.method import MethodSettings


class Job(NamedTuple):
    key: str
    table: Table
    seconds: float

    @classmethod
    def of(cls, table: Table, settings: MethodSettings) -> Self:
        return cls(key_of(table, settings), table, predicted_seconds(table, settings))

    def to_line(self) -> str:
        return json.dumps([self.key, self.seconds, self.table.person_time, self.table.trials])

    @classmethod
    def from_line(cls, line: str) -> Self:
        key, seconds, person_time, trials = json.loads(line)
        return cls(key, Table(tuple(Trial(*trial) for trial in trials), person_time), seconds)


def key_of(table: Table, settings: MethodSettings) -> str:
    """Settings that cannot affect this table are left out, so changing them recomputes nothing."""
    unused = {"seed", "replicates"} if table.enumerable else set()
    if settings.search == "grid":
        unused.add("confidence_level")
    return fingerprint(table.trials, table.person_time, settings.model_dump(exclude=unused))


def pack(evaluation: Evaluation) -> Floats:
    estimate, nu, curve = evaluation
    return np.append([estimate, nu], np.column_stack([curve.mu, curve.pvalue]))


def unpack(numbers: Floats, table: Table, settings: MethodSettings) -> Evaluation:
    rows = numbers[2:].reshape(-1, 1 + settings.nu_points)
    curve = Curve(rows[:, 0], nu_grid(rows[:, 0], table, settings.nu_points), rows[:, 1:])
    return Evaluation(float(numbers[0]), float(numbers[1]), curve)
