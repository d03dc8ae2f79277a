"""Consecutive analyses that one task turns into findings, and the file that holds them."""

import json
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xrrmeta._pipeline.store.keys import fingerprint
from xrrmeta._records import Analysis, Problem, Published, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.finding import Family, certain_questions, families, possible_questions
from xrrmeta._statistics.questions import Question

_MOST_ANALYSES = 400
_FEWEST_FAMILIES = 30
# The first batches are short, so that a small run has some for each shard.
_FIRST_SECONDS, _MOST_SECONDS = (1.0, 1.0, 1.0), 3.0
# What an analysis costs beyond its questions: comparators, rows and its page.
SECONDS_AN_ANALYSIS = 0.002


class Batch(NamedTuple):
    size: int
    # The predicted cost of each question that will be asked, by its key.
    costs: dict[str, float]
    # The keys of those that may be asked too.
    possible: list[str]
    # The analyses as compressed JSON, which the driver passes on unread.
    text: bytes

    @property
    def seconds(self) -> float:
        return self.size * SECONDS_AN_ANALYSIS + sum(self.costs.values())

    def analyses(self) -> list[Analysis]:
        return [_analysis(fields) for fields in json.loads(zlib.decompress(self.text))]

    def stored(self) -> bytes:
        return b"%b\n%b" % (json.dumps([*self[:3], len(self.text)]).encode(), self.text)


class Span(NamedTuple):
    """Where a batch lies in the file of a part of the input, and its predicted cost."""

    part: int
    start: int
    seconds: float


def key_of(question: Question) -> str:
    return fingerprint(*question.identity())


def in_batches(stream: Iterable[Family], settings: AnalysisSettings) -> Iterator[Batch]:
    held: list[tuple[Family, dict[str, float]]] = []
    limits = iter(_FIRST_SECONDS)
    size, seconds, most = 0, 0.0, next(limits)
    for family in stream:
        costs = {key_of(asked): asked.seconds() for asked in certain_questions(family, settings)}
        added = len(family) * SECONDS_AN_ANALYSIS + sum(costs.values())
        if held and (size + len(family) > _MOST_ANALYSES or seconds + added > most):
            yield _batch(held, settings)
            held, size, seconds, most = [], 0, 0.0, next(limits, _MOST_SECONDS)
        held.append((family, costs))
        size, seconds = size + len(family), seconds + added
    # The last ones halve, or one worker would draw the last pages while the others wait.
    while held:
        count = len(held) // 2 if len(held) > _FEWEST_FAMILIES else len(held)
        yield _batch(held[:count], settings)
        del held[:count]


def _batch(held: list[tuple[Family, dict[str, float]]], settings: AnalysisSettings) -> Batch:
    analyses = [vars(analysis) for family, _ in held for analysis in family]
    return Batch(
        len(analyses),
        {key: cost for _, costs in held for key, cost in costs.items()},
        [key_of(asked) for family, _ in held for asked in possible_questions(family, settings)],
        zlib.compress(json.dumps(analyses).encode(), 1),
    )


def questions_of(batch: Batch, settings: AnalysisSettings) -> dict[str, Question]:
    return {
        key_of(question): question
        for family in families(batch.analyses())
        for ask in (certain_questions, possible_questions)
        for question in ask(family, settings)
    }


def read_batch(path: Path, start: int) -> Batch:
    with path.open("rb") as file:
        file.seek(start)
        size, costs, possible, length = json.loads(file.readline())
        return Batch(size, costs, possible, file.read(length))


def _analysis(fields: dict[str, Any]) -> Analysis:
    fields["studies"] = tuple(map(Study.from_json, fields["studies"]))
    fields["problems"] = tuple(Problem(*problem) for problem in fields["problems"])
    fields["published"] = fields["published"] and Published.from_json(fields["published"])
    for name in ("favours", "bias_domains"):
        fields[name] = tuple(fields.get(name, ()))
    return Analysis(**fields)
