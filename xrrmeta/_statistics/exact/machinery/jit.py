"""Compiles the kernels, and caches them where that is safe.

It reaches into numba to start faster. Where a hook has gone, the kernels are plainly compiled.
"""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import event
from platformdirs import user_cache_path

from xrrmeta._common.activity import ACTIVITY

Function = TypeVar("Function", bound=Callable[..., Any])


def _if_known(**options: bool) -> dict[str, bool]:
    """Keep those of numba's undocumented options that this version has."""
    with suppress(ImportError, AttributeError):
        known = import_module("numba.core.cpu").CPUTargetOptions
        return {name: value for name, value in options.items() if hasattr(known, name)}
    return {}


# No fastmath: it could decide ties. The numpy error model lets divisions vectorise.
# Without numba's runtime no kernel can allocate, but none counts references or waits for its start.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
} | _if_known(no_cfunc_wrapper=True, _nrt=False)
_CONFIG_LOCK = threading.Lock()


@cache
def _cache_folder() -> Path:
    """Name a cache folder for this source, compiler and processor.

    numba misses edits to a function called from another file, and its index has no lock, so
    unlike nodes on one file system could otherwise load each other's machine code.
    """
    digest = hashlib.sha256(f"{numba.__version__} {binding.get_host_cpu_name()}".encode())
    digest.update(binding.get_host_cpu_features().flatten().encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("xrrmeta")
    return Path(root) / digest.hexdigest()[:16]


@cache
def _cache_class() -> Any:
    """Make a cache that is never needed: whatever goes wrong with it, the kernel is compiled."""

    class Cache(import_module("numba.core.caching").FunctionCache):  # type: ignore[misc]
        def load_overload(self, sig: Any, target_context: Any) -> Any:
            # numba would first import all that compiling needs, which outlasts most analyses.
            try:
                return self._load_overload(sig, target_context)
            except Exception:  # A damaged file can raise anything.
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, sig: Any, data: Any) -> None:
            with suppress(Exception):
                self._save_overload(sig, data)

    return Cache


class _Compiling(event.Listener):
    """Notes that a kernel is being compiled, which a progress line then says."""

    def on_start(self, _: Any) -> None:
        ACTIVITY.compiling += 1

    def on_end(self, _: Any) -> None:
        ACTIVITY.compiling -= 1


event.register("numba:compile", _Compiling())


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    config: Any = numba.config
    compiled: Any = numba.njit(**_OPTIONS)(function)
    # Or it would search every installed package for extensions, even when it compiles nothing.
    compiled._compilation_chain_init_hook = lambda: None
    # With no home, no writable folder or no such hook, each process compiles.
    with _CONFIG_LOCK, suppress(RuntimeError, OSError, ImportError, AttributeError, TypeError):
        folder = str(_cache_folder())
        previous, config.CACHE_DIR = config.CACHE_DIR, folder
        try:
            kept = _cache_class()(function)
        finally:
            config.CACHE_DIR = previous
        # numba falls back on the source's folder, where it would miss edits.
        if kept.cache_path.startswith(folder):
            compiled._cache = kept
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = _OPTIONS | _if_known(no_cpython_wrapper=True)
    compiled: Any = numba.njit(**options)(function)
    # Or it would be compiled again for each constant that a caller passes.
    with suppress(AttributeError):
        template, plain = compiled.get_call_template, numba.types.unliteral
        compiled.get_call_template = lambda args, kws: template(tuple(map(plain, args)), kws)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into its callers, where a call would cost more than its work."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
