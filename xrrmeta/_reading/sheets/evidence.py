"""How firmly a sheet supports each decision about it."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Evidence(IntEnum):
    GUESS = 1  # The user is told, or asked.
    CONVENTION = 2  # Such as r for the events, or c for the control.
    STATED = 3  # In words, such as "deaths" and "placebo".


class Clue(NamedTuple, Generic[Answer]):
    answer: Answer
    evidence: Evidence
    why: str = ""


def weigh(clues: Iterable[Clue[Answer]]) -> Clue[Answer] | None:
    """Give the strongest clue, or None if there is none or an equally strong one disagrees."""
    ranked = sorted(clues, key=lambda clue: (-clue.evidence, clue.why))
    strongest = [clue for clue in ranked if clue.evidence == ranked[0].evidence]
    return strongest[0] if len({clue.answer for clue in strongest}) == 1 else None
