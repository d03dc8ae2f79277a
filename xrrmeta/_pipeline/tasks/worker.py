"""What a Dask worker runs. The kernels load here, and the files stay with the driver."""

import pickle
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xrrmeta._pipeline.store.pieces import decode, encode
from xrrmeta._pipeline.tasks.batches import Batch, key_of
from xrrmeta._settings.workflow import ReportSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.questions import Question, Unanswered, cause

# By key: an answer as it is stored, or the cause of its failure.
Outcomes = dict[str, bytes | str]


class Share(NamedTuple):
    """A batch's share of the outputs."""

    statuses: Counter[str]
    computed: Outcomes
    # By name, each packed for the stage that gathers it.
    sections: dict[str, bytes]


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


def complete(text: bytes, known: Outcomes, settings: ReportSettings) -> Share:
    """From a batch's analyses to their findings, and those to their rows and pages."""
    from xrrmeta._presentation.pages.part import blocks_of
    from xrrmeta._presentation.tables.rows import TABLES, csv_text

    answerer = Answerer(known)
    findings = list(find(families(Batch(0, {}, [], text).analyses()), settings, answerer))
    contents = {
        "evidence": [tuple(finding.evidence) for finding in findings],
        "tables": {name: csv_text(name, findings) for name in TABLES},
        "pages": blocks_of(findings),
        "findings": findings if settings.export else [],
    }
    # The pages are packed already.
    sections = {
        name: zlib.compress(pickle.dumps(content), int(name != "pages"))
        for name, content in contents.items()
    }
    return Share(Counter(finding.status for finding in findings), answerer.computed, sections)
