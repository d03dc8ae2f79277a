"""What this process's computation is busy with, for whatever shows its progress."""

from dataclasses import dataclass


@dataclass
class Activity:
    """Signs of work that has not yet given an answer. They change no result."""

    # How many kernels are being compiled.
    compiling: int = 0
    # The predicted seconds of all the searches' requests that have been answered.
    searched: float = 0.0


ACTIVITY = Activity()
