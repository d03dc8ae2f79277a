"""Which settings each public function takes as keywords, and the checks on what it is given."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from xrrmeta._common.text import listed
from xrrmeta._errors import InputWarning
from xrrmeta._reading.problems import needing_attention
from xrrmeta._records import Problem
from xrrmeta._settings.base import Settings

Chosen = TypeVar("Chosen", bound=Settings)
_WARNINGS_SHOWN = 10


def chosen_settings(
    function: Callable[..., object], arguments: Mapping[str, Any], group: type[Chosen]
) -> Chosen:
    """Parse a call's keywords as settings, with a warning for each that cannot apply to it."""
    defaults = function.__kwdefaults__ or {}
    given = {
        name: arguments[name]
        for name, default in defaults.items()
        if name in group.model_fields and (default is not None or arguments[name] is not None)
    }
    # Parsed with the rest, so that an unknown name or a bad value is still an error.
    chosen = group.parse(given | arguments["others"])
    if not arguments["others"]:
        return chosen
    plain = group.parse(given)
    if idle := [it for it in arguments["others"] if getattr(chosen, it) != getattr(plain, it)]:
        verb = "has" if len(idle) == 1 else "have"
        message = f"{listed(idle)} {verb} no effect in {function.__name__}()."
        warnings.warn(message, InputWarning, stacklevel=3)
    return plain


def warn_of(problems: Iterable[Problem]) -> None:
    """Warn the caller of a public function of each guess, and of whatever was not used."""
    lines = needing_attention(problems)
    if len(lines) > _WARNINGS_SHOWN:
        lines[_WARNINGS_SHOWN:] = [f"And {len(lines) - _WARNINGS_SHOWN} more."]
    if lines:
        warnings.warn("\n".join(lines), InputWarning, stacklevel=3)
