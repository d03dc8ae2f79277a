"""Compiles the kernels, and caches them where that is safe."""

import hashlib
import os
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it could decide ties. The numpy error model lets divisions vectorise.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_CONFIG_LOCK = threading.Lock()


@cache
def _cache_folder(model: str) -> Path:
    """One folder for each model's source, compiler and processor.

    numba misses edits to a function called from another file, and its index has no lock, so
    unlike nodes on one file system could otherwise load each other's machine code.
    """
    digest = hashlib.sha256(f"{numba.__version__} {binding.get_host_cpu_name()}".encode())
    digest.update(binding.get_host_cpu_features().flatten().encode())
    here = Path(__file__).parent
    sources = [here.parent / "table.py", *here.glob("*.py"), *(here.parent / model).rglob("*.py")]
    for source in sorted(sources):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("xrrmeta")
    return Path(root) / digest.hexdigest()[:16]


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    config: Any = numba.config
    model = function.__module__.partition(".exact.")[2].partition(".")[0]
    with _CONFIG_LOCK:
        previous, config.CACHE_DIR = config.CACHE_DIR, str(_cache_folder(model))
        try:
            return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
        except RuntimeError:  # No folder is writable: compile in each process.
            return cast(Function, numba.njit(**_OPTIONS)(function))
        finally:
            config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """A compiled function that only kernels call. It cannot allocate, and counts no references."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A helper in an inner loop, where a call would cost more than its work."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
