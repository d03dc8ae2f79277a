"""Makes every way of stopping a stage go through its clean-up, so that no worker is left."""

import atexit
import gc
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress

INTERRUPTED = 130
STAGE_MODULE = "xrrmeta._pipeline.stages"
_SCHEDULER = "snakemake.scheduling.job_scheduler"
# Windows has no SIGHUP.
STOP_SIGNALS = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
)


def heeded_signals() -> list[int]:
    """List the signals that stop a run. Under nohup, a hang-up is meant to be ignored."""
    return [
        number
        for number in STOP_SIGNALS
        if number in (signal.SIGINT, signal.SIGTERM) or signal.getsignal(number) != signal.SIG_IGN
    ]


def stop_on_signal() -> None:
    """Make each signal to stop end this process through its clean-up."""

    def stop(*_: object) -> None:
        # A second signal must not cut short the cancelling of jobs. With SIG_IGN, Python would
        # print a traceback for one that has already arrived.
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in heeded_signals():
        signal.signal(number, stop)


def signal_main_thread() -> None:
    """Signal the main thread. On Windows, `os.kill` would end the process without its clean-up."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
    else:
        signal.raise_signal(signal.SIGTERM)


def stop_stages() -> None:
    """Stop the running stages, which a signal to Snakemake alone does not reach."""
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if STAGE_MODULE in child.cmdline():
                child.terminate()


def pass_on_interrupt() -> None:
    def stop(*_: object) -> None:
        stop_stages()
        raise KeyboardInterrupt

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, stop)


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
    """Stop this stage when its Snakemake ends, or it would run on beside the next run."""
    when_ended(os.getppid(), signal_main_thread)


def hasten_exit() -> None:
    """Spare Snakemake the second that it would spend at exit on timers and garbage."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer) and thread.function.__module__ == _SCHEDULER:
            thread.cancel()
    atexit.register(gc.freeze)
