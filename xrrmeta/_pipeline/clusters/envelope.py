"""Wraps each task so that a worker with other software refuses it, whenever that worker joined.

This module travels by value, and the task as bytes. So the scheduler needs no xrrmeta, and a
worker can say what it lacks. Import nothing of xrrmeta at the top.
"""

import importlib
import pickle
import socket
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any

import cloudpickle

# They make the random numbers and the machine code, so another release could alter a result.
_LIBRARIES = ("numpy", "scipy", "numba")

cloudpickle.register_pickle_by_value(sys.modules[__name__])


def seal(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """Wrap a call so that `pickle.loads` runs it, and gives the worker's refusal or its result."""
    opener = _Call(pickle.loads, _pickled_opener())
    return pickle.dumps(_Call(opener, _software_here(), cloudpickle.dumps((function, arguments))))


class _Call:
    """Unpickles as the result of a call."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call

    def __call__(self) -> None:
        """Never called. pickle asks that what stands for a function be callable."""


def _software(version_of: Callable[[str], str]) -> str:
    ours = importlib.import_module("xrrmeta._version")
    libraries = (f"{name} {'.'.join(version_of(name).split('.')[:2])}" for name in _LIBRARIES)
    return f"xrrmeta {ours.__version__} (method {ours.METHOD_VERSION}, {', '.join(libraries)})"


@cache
def _software_here() -> str:
    return _software(version)


@cache
def _pickled_opener() -> bytes:
    # Pickled once, as that takes 2 ms. Nested, since it would otherwise go by name.
    def xrrmeta_task(expected: str, task: bytes) -> tuple[str, Any]:
        try:
            found = _software(lambda name: importlib.import_module(name).__version__)
        except (ImportError, AttributeError) as error:
            found = f"no usable xrrmeta ({error})"
        if found != expected:
            host = socket.gethostname()
            return f"A worker on {host} has {found}, and this run has {expected}.", None
        function, arguments = pickle.loads(task)
        return "", function(*arguments)

    return bytes(cloudpickle.dumps(xrrmeta_task))
