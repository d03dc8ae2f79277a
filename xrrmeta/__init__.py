"""Exact random-effects meta-analysis of rare events.

The names below are the whole public interface. Modules that begin with `_` can change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from xrrmeta._errors import InputError, InputWarning
from xrrmeta._version import __version__

if _TYPE_CHECKING:
    from xrrmeta._api import analyze, exact_meta, pvalue, read, simulate_studies
    from xrrmeta._result import Result

__all__ = [
    "InputError",
    "InputWarning",
    "Result",
    "__version__",
    "analyze",
    "exact_meta",
    "pvalue",
    "read",
    "simulate_studies",
]

_HOMES = {"Result": "_result"}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that each command and stage imports only what it needs.
    if name not in __all__:
        raise AttributeError(f"module 'xrrmeta' has no attribute {name!r}")
    return getattr(_import_module(f"xrrmeta.{_HOMES.get(name, '_api')}"), name)


def __dir__() -> list[str]:
    return __all__
