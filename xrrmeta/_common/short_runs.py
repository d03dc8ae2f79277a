"""Spares a run the interpreter's own work, which can be a third of its time."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Pause the search for cycles while millions of records are made, which have none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def run_quickly(command: Callable[[], int]) -> int:
    """Run a process's whole work, before it has imported the libraries, and give its status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Or it reads every package's list.
    gc.set_threshold(500_000)  # Or it searches the libraries' modules for garbage.
    try:
        return command()
    finally:
        gc.freeze()  # And it would search them once more at exit.
