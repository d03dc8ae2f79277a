"""What a reader should know before relying on a result."""

from typing import NamedTuple


class Caution(NamedTuple):
    # A few words, for a table or a figure.
    label: str
    # Whole sentences.
    text: str
    # The result's own sentence says it, so no list of warnings beside that sentence need repeat it.
    in_result: bool = False
