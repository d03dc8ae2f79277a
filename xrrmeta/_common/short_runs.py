"""Spares a command the work at its start and end that would be a fifth of a short run."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def run_quickly(command: Callable[[], int]) -> int:
    """Only for a process's whole work, before the libraries are imported. Gives its status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Or it reads every package's list.
    gc.set_threshold(500_000)  # Or it searches the libraries' modules for garbage.
    statuses: list[int] = []
    # The first to be registered runs last, after the threads and every library's own clean-up.
    atexit.register(_leave, statuses)
    statuses.append(command())
    return statuses[0]


def import_numba_quickly() -> None:
    """Without YAML, which it wants only for a config file. No other thread may be importing."""
    if "yaml" not in sys.modules and not Path(".numba_config.yaml").exists():
        sys.modules["yaml"] = None  # type: ignore[assignment]
        try:
            import_module("numba")
        finally:
            del sys.modules["yaml"]


def _leave(statuses: list[int]) -> None:
    """Python would go on to take every module apart. It may, if anything is amiss."""
    if statuses:
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(statuses[0])
