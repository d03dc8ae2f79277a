"""A table to evaluate: its key in the store, its predicted cost, and its stored form."""

import json
from typing import NamedTuple, Self

from xrrmeta._pipeline.store.pieces import fingerprint
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table, Trial
from xrrmeta._statistics.questions import Question


class Job(NamedTuple):
    key: str
    table: Table
    seconds: float

    @classmethod
    def of(cls, table: Table, settings: MethodSettings) -> Self:
        question = CurveQuestion(table, settings)
        return cls(key_of(question), table, question.seconds())

    def to_line(self) -> str:
        return json.dumps([self.key, self.seconds, self.table.person_time, self.table.trials])

    @classmethod
    def from_line(cls, line: str) -> Self:
        key, seconds, person_time, trials = json.loads(line)
        return cls(key, Table(tuple(Trial(*trial) for trial in trials), person_time), seconds)


def key_of(question: Question) -> str:
    return fingerprint(*question.identity())
