"""Makes every way of stopping a stage go through its clean-up, so that no worker is left."""

import os
import signal
import threading
import time
from collections.abc import Callable

INTERRUPTED = 130
# Windows has no SIGHUP.
STOP_SIGNALS = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
)


def heeded_signals() -> list[int]:
    """Under nohup, a hang-up is meant to be ignored."""
    return [
        number
        for number in STOP_SIGNALS
        if number in (signal.SIGINT, signal.SIGTERM) or signal.getsignal(number) != signal.SIG_IGN
    ]


def stop_on_signal() -> None:
    def stop(*_: object) -> None:
        # A second signal must not cut short the cancelling of jobs. With SIG_IGN, Python would
        # print a traceback for one that has already arrived.
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in heeded_signals():
        signal.signal(number, stop)


def when_ended(pid: int, action: Callable[[], object]) -> None:
    """Watch a process from a thread. On Windows an orphan keeps its parent's id, so ask for it."""

    def watch() -> None:
        import psutil

        try:
            process = psutil.Process(pid)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        except psutil.NoSuchProcess:
            pass
        action()

    # A short stage ends before the first look, and never imports psutil.
    watcher = threading.Timer(0.5, watch)
    watcher.daemon = True
    watcher.start()


def stop_with_parent() -> None:
    """A stage whose Snakemake was killed would otherwise run on beside the next run."""
    when_ended(os.getppid(), lambda: signal.raise_signal(signal.SIGTERM))
