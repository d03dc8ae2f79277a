"""The costly parts of a finding, which a run can spread over workers and keep in its store."""

from collections.abc import Callable
from typing import Any, Protocol

from xrrmeta._statistics.exact.grid import Floats


class Question(Protocol):
    """A small frozen value. Equal questions have equal answers, wherever they are computed."""

    def __hash__(self) -> int: ...

    def identity(self) -> list[Any]:
        """All that determines the answer and no more, as JSON. It is the key in the store."""

    def seconds(self) -> float:
        """The predicted cost on one core. It sizes tasks and jobs, nothing else."""

    def answer(self) -> Floats:
        """One flat array. Only this loads the kernels."""


class Unanswered(Exception):
    """A question could not be answered. The message is the cause."""


# Gives a question's answer, from wherever it is kept, or raises Unanswered.
Answers = Callable[[Question], Floats]


def cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"
