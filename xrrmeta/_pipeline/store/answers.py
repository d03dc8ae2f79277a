"""The answers of a run whose shards have finished."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.batches import key_of
from xrrmeta._pipeline.workflow import handover
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._statistics.questions import Answers, Outcome, Question, supply

log = logging.getLogger(__name__)


@contextmanager
def stored_answers(layout: Layout) -> Iterator[Answers]:
    """Answer questions from the store, and compute again any piece that is damaged or missing."""
    failures = {k: why for each in handover.receipts(layout) for k, why in each["failures"].items()}
    with Store(layout.store) as store:

        def recall(question: Question) -> Outcome | None:
            return failures.get(key := key_of(question)) or store.get(key)

        def keep(question: Question, outcome: Outcome) -> None:
            key = key_of(question)
            log.warning("Stored piece %s was damaged or missing, and was computed again.", key)
            if not isinstance(outcome, str):
                store.put(key, outcome)

        yield supply(recall, keep)


def store_answers(layout: Layout, answers: Mapping[Question, Outcome]) -> None:
    """Keep answers that were computed in memory, so that a run finds them."""
    with Store(layout.store) as store:
        for question, outcome in answers.items():
            if not isinstance(outcome, str) and (key := key_of(question)) not in store:
                store.put(key, outcome)
