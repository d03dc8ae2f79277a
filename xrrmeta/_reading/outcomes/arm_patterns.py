"""Which arms the `treated_arms` and `control_arms` settings choose."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Literal

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote, tidy
from xrrmeta._settings.reading import ReadSettings

Side = Literal["treated", "control"]
SIDES: tuple[Side, Side] = ("treated", "control")


class BothSidesError(InputError):
    """An arm, such as "Placebo for empagliflozin", that both settings claim."""


def _is_named(name: str, patterns: Sequence[str] | None) -> bool:
    return any(tidy(pattern).casefold() == tidy(name).casefold() for pattern in patterns or ())


def matches(name: str, patterns: Sequence[str] | None) -> bool:
    """Whether the name is one of these, or fits one as a shell pattern, in any letter case."""
    text = tidy(name).casefold()
    return _is_named(name, patterns) or any(
        fnmatchcase(text, tidy(pattern).casefold()) for pattern in patterns or ()
    )


def chosen_side(name: str, settings: ReadSettings) -> Side | None:
    """The side that the settings give this arm. Its name in full outranks a pattern."""
    for fits in (_is_named, matches):
        treated, control = fits(name, settings.treated_arms), fits(name, settings.control_arms)
        if treated and control:
            raise BothSidesError(
                f"The arm {quote(name)} fits both `treated_arms` and `control_arms`. "
                "Give its name in full in one of them."
            )
        if treated or control:
            return "treated" if treated else "control"
    return None
