"""How many workers this machine offers."""

import os


def usable_cores() -> int:
    """Those that this process may run on, which inside a cluster's job are fewer than all."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
