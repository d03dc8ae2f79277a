"""Exact random-effects meta-analysis of rare events.

Start with `review` for files, or `exact_meta` for counts. The names below are the whole public
interface. Modules that begin with `_` can change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from xrrmeta._errors import InputError, InputWarning
from xrrmeta._version import __version__

if _TYPE_CHECKING:
    from xrrmeta._api.counts import exact_meta, pvalue
    from xrrmeta._api.files import analyze, read
    from xrrmeta._api.review import review
    from xrrmeta._api.simulation import simulate_studies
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
    "review",
    "simulate_studies",
]

_HOMES = {
    "Result": "_result",
    "analyze": "_api.files",
    "exact_meta": "_api.counts",
    "pvalue": "_api.counts",
    "read": "_api.files",
    "review": "_api.review",
    "simulate_studies": "_api.simulation",
}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that each command and stage imports only what it needs.
    if name not in _HOMES:
        raise AttributeError(f"module 'xrrmeta' has no attribute {name!r}")
    return getattr(_import_module(f"xrrmeta.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
