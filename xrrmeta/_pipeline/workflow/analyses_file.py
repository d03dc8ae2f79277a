"""The analyses as ingest hands them on: one line of JSON each."""

import json
from collections.abc import Iterator
from pathlib import Path

from xrrmeta._records import Analysis, Problem, Study


def to_line(analysis: Analysis) -> str:
    return json.dumps(vars(analysis)) + "\n"


def read_analyses(path: Path) -> Iterator[Analysis]:
    with path.open(encoding="utf-8") as lines:
        for fields in map(json.loads, lines):
            fields["studies"] = tuple(Study(*study) for study in fields["studies"])
            fields["problems"] = tuple(Problem(*problem) for problem in fields["problems"])
            yield Analysis(**fields)
