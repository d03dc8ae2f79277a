"""Makes every way of stopping a stage go through its clean-up, so that no worker is left."""

import os
import signal
import threading
import time

INTERRUPTED = 130
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def stop_on_signal() -> None:
    def stop(*_: object) -> None:
        # A second signal must not cut short the cancelling of jobs. With SIG_IGN, Python would
        # print a traceback for one that has already arrived.
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    for number in STOP_SIGNALS:
        # Under nohup, a hang-up is meant to be ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)


def stop_with_parent() -> None:
    """A stage whose Snakemake was killed would otherwise run on beside the next run."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()
