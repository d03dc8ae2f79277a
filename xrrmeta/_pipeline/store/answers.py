"""The answers of a run whose shards have finished."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.batches import key_of
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.questions import Answers, Question, Unanswered

log = logging.getLogger(__name__)


@contextmanager
def stored_answers(layout: Layout) -> Iterator[Answers]:
    failures = {k: why for each in handover.receipts(layout) for k, why in each["failures"].items()}
    with Store(layout.store) as store:

        def answers(question: Question) -> Floats:
            if (key := key_of(question)) in failures:
                raise Unanswered(failures[key])
            if (numbers := store.get(key)) is None:
                log.warning("Stored piece %s is damaged or missing; computing it again.", key)
                store.put(key, numbers := question.answer())
            return numbers

        yield answers
