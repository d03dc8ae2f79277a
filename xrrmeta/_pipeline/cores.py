"""How many workers this machine offers."""

import os


def usable_cores() -> int:
    """Count the cores that this process may run on, which in a cluster's job are fewer than all."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
