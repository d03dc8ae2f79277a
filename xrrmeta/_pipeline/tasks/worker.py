"""What a Dask worker runs. The kernels load here."""

import pickle
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from xrrmeta._pipeline.store.pieces import decode, encode
from xrrmeta._pipeline.tasks.batches import Batch, key_of
from xrrmeta._pipeline.tasks.filing import Filed, Folders, file_away
from xrrmeta._reading.formats.dataframe import STUDY_TYPES, study_columns
from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.questions import Answers, Outcome, Question, Unanswered, supply

# By key: an answer as it is stored, or the cause of its failure.
Outcomes = dict[str, bytes | str]


class Completed(NamedTuple):
    """What a task gives back for a batch."""

    statuses: Counter[str]
    failures: dict[str, str]
    # Or the new answers and the sections themselves, from a worker that cannot write them.
    results: Filed | tuple[dict[str, bytes], dict[str, bytes]]


def _answers(known: Mapping[str, bytes | str], computed: Outcomes) -> Answers:
    """Supply the answers that are known, and add the others to `computed`."""

    def recall(question: Question) -> Outcome | None:
        stored = known.get(key := key_of(question)) or computed.get(key)
        return decode(stored) if isinstance(stored, bytes) else stored

    def keep(question: Question, outcome: Outcome) -> None:
        computed[key_of(question)] = outcome if isinstance(outcome, str) else encode(outcome)

    return supply(recall, keep)


def answer_all(questions: Sequence[Question]) -> Outcomes:
    """Answer some questions ahead of their batch."""
    answers = _answers({}, computed := Outcomes())
    for question in questions:
        with suppress(Unanswered):
            answers(question)
    return computed


def complete(text: bytes, known: Outcomes, settings: ReportSettings, folders: Folders) -> Completed:
    """Turn a batch's analyses into findings, and those into rows and pages."""
    from xrrmeta._presentation.pages.part import blocks_of
    from xrrmeta._presentation.tables.parquet import pvalues_piece, studies_piece
    from xrrmeta._presentation.tables.rows import TABLES, csv_text

    computed, analyses = Outcomes(), Batch(0, {}, [], text).analyses()
    findings = list(find(families(analyses), settings, _answers(known, computed)))
    # Any batch may hold person-time.
    types = STUDY_TYPES | {"n_treated": "float64", "n_control": "float64"}
    plain = {
        "evidence": [tuple(finding.evidence) for finding in findings],
        "tables": {name: csv_text(name, findings) for name in TABLES},
        "findings": findings if settings.export or folders.with_findings else [],
    }
    compressed = {
        "pages": blocks_of(findings),
        "studies": studies_piece(study_columns(analyses), types),
        "pvalues": pvalues_piece(findings),
    }
    sections = {
        name: zlib.compress(pickle.dumps(content), int(name in plain))
        for name, content in (plain | compressed).items()
    }
    bodies, failures = divide(computed)
    completed = Completed(
        Counter(finding.status for finding in findings), failures, (bodies, sections)
    )
    with suppress(OSError):
        return completed._replace(results=file_away(folders, bodies, sections))
    return completed


def divide(outcomes: Outcomes) -> tuple[dict[str, bytes], dict[str, str]]:
    """Separate the answers from the failures."""
    return (
        {key: body for key, body in outcomes.items() if isinstance(body, bytes)},
        {key: why for key, why in outcomes.items() if isinstance(why, str)},
    )
