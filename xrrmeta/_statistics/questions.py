"""The costly parts of a finding, which a run can spread over workers and keep in its store."""

from collections.abc import Callable
from typing import Any, Protocol

from xrrmeta._statistics.exact.grid import Floats


class Question(Protocol):
    """A small frozen value. Equal questions have equal answers, wherever they are computed."""

    def __hash__(self) -> int: ...

    def identity(self) -> list[Any]:
        """Give all that determines the answer and no more, as JSON. It is the key in the store."""

    def seconds(self) -> float:
        """Predict the cost on one core. It sizes tasks and jobs, nothing else."""

    def answer(self) -> Floats:
        """Compute the answer as one flat array. Only this loads the kernels."""


class Unanswered(Exception):
    """A question could not be answered. The message is the cause."""


# An answer, or the cause of its failure.
Outcome = Floats | str
# Gives a question's answer, from wherever it is kept, or raises Unanswered.
Answers = Callable[[Question], Floats]


def cause(error: BaseException) -> str:
    """Word an error as the cause of a failure."""
    return f"{type(error).__name__}: {error}"


def supply(
    recall: Callable[[Question], Outcome | None], keep: Callable[[Question, Outcome], object]
) -> Answers:
    """Supply each answer that can be recalled, and compute and keep the others.

    Every way of running gets its answers here, so an error always fails its own analysis alone.
    """

    def answers(question: Question) -> Floats:
        if (outcome := recall(question)) is None:
            try:
                outcome = question.answer()
            except Exception as error:
                outcome = cause(error)
            keep(question, outcome)
        if isinstance(outcome, str):
            raise Unanswered(outcome)
        return outcome

    return answers


def from_memory(when_computed: Callable[[Question], object] = id) -> Answers:
    """Supply answers in this process, computing each once."""
    known: dict[Question, Outcome] = {}

    def keep(question: Question, outcome: Outcome) -> None:
        known[question] = outcome
        when_computed(question)

    return supply(known.get, keep)
