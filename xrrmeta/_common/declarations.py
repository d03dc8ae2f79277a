"""Registers of declared things, and the loading of the code that a declaration names."""

from functools import cache
from pkgutil import resolve_name
from typing import Any, Protocol, TypeVar

from xrrmeta._errors import RunError


class Named(Protocol):
    @property
    def name(self) -> str: ...


Declared = TypeVar("Declared", bound=Named)


class Register(dict[str, Declared]):
    """Declarations by name, in the order in which they were made."""

    def declare(self, declaration: Declared) -> Declared:
        if declaration.name in self:
            raise TypeError(f"{declaration.name!r} is declared twice.")
        self[declaration.name] = declaration
        return declaration


@cache
def load(code: str, *required: str) -> Any:
    """Import "package.module" or "package.module:name", which must have the required names."""
    try:
        found = resolve_name(code)
    except (ImportError, AttributeError) as error:
        raise RunError(f"{code} is declared, but cannot be loaded: {error}.") from error
    if missing := [name for name in required if not hasattr(found, name)]:
        raise RunError(f"{code} is declared, but lacks {', '.join(missing)}.")
    return found
