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
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.questions import Question, Unanswered, cause

# By key: an answer as it is stored, or the cause of its failure.
Outcomes = dict[str, bytes | str]


class Share(NamedTuple):
    """A batch's share of the outputs."""

    statuses: Counter[str]
    failures: dict[str, str]
    # Or the new answers and the sections themselves, from a worker that cannot write them.
    results: Filed | tuple[dict[str, bytes], dict[str, bytes]]


class Answerer:
    """Gives the answers that are known, and computes the others."""

    def __init__(self, known: Mapping[str, bytes | str]) -> None:
        self._known = known
        self.computed: Outcomes = {}

    def __call__(self, question: Question) -> Floats:
        key = key_of(question)
        outcome = self._known.get(key) or self.computed.get(key)
        if outcome is None:
            try:
                numbers = question.answer()
            except Exception as error:
                outcome = self.computed[key] = cause(error)
            else:
                self.computed[key] = encode(numbers)
                return numbers
        if isinstance(outcome, str):
            raise Unanswered(outcome)
        return decode(outcome)


def answer_all(questions: Sequence[Question]) -> Outcomes:
    answerer = Answerer({})
    for question in questions:
        try:
            answerer(question)
        except Unanswered:
            continue
    return answerer.computed


def complete(text: bytes, known: Outcomes, settings: ReportSettings, folders: Folders) -> Share:
    """From a batch's analyses to their findings, and those to their rows and pages."""
    from xrrmeta._presentation.pages.part import blocks_of
    from xrrmeta._presentation.tables.parquet import pvalues_piece, studies_piece
    from xrrmeta._presentation.tables.rows import TABLES, csv_text

    answerer, analyses = Answerer(known), Batch(0, {}, [], text).analyses()
    findings = list(find(families(analyses), settings, answerer))
    # Any batch may hold person-time.
    types = STUDY_TYPES | {"n_treated": "float64", "n_control": "float64"}
    loose = {
        "evidence": [tuple(finding.evidence) for finding in findings],
        "tables": {name: csv_text(name, findings) for name in TABLES},
        "findings": findings if settings.export else [],
    }
    packed = {
        "pages": blocks_of(findings),
        "studies": studies_piece(study_columns(analyses), types),
        "pvalues": pvalues_piece(findings),
    }
    sections = {
        name: zlib.compress(pickle.dumps(content), int(name in loose))
        for name, content in (loose | packed).items()
    }
    bodies, failures = divide(answerer.computed)
    share = Share(Counter(finding.status for finding in findings), failures, (bodies, sections))
    with suppress(OSError):
        return share._replace(results=file_away(folders, bodies, sections))
    return share


def divide(outcomes: Outcomes) -> tuple[dict[str, bytes], dict[str, str]]:
    """The answers, and the failures."""
    return (
        {key: body for key, body in outcomes.items() if isinstance(body, bytes)},
        {key: why for key, why in outcomes.items() if isinstance(why, str)},
    )
