"""Spares a command the start-up work that would be a fifth of a short run."""

import gc
import os


def start_quickly() -> None:
    """Before the libraries are imported, and only in a process of our own."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Or it reads every package's list.
    gc.set_threshold(500_000)  # Or it searches the libraries' modules for garbage.
