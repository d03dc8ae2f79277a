"""Spares a command the work at its start and end that would be a third of a short run."""

import gc
import os
from collections.abc import Callable


def run_quickly(command: Callable[[], int]) -> int:
    """Run a process's whole work, before it has imported the libraries, and give its status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Or it reads every package's list.
    gc.set_threshold(500_000)  # Or it searches the libraries' modules for garbage.
    try:
        return command()
    finally:
        gc.freeze()  # And it would search them once more at exit.
