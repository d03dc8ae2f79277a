"""Ctrl-C must neither cut a step in half nor be lost."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from xrrmeta._pipeline.stopping import STOP_SIGNALS, signal_main_thread


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back a signal to stop until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in STOP_SIGNALS
        if signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def no_interrupt_lost() -> Iterator[None]:
    """Signal again if an interrupt was raised in a finaliser, where Python drops it."""
    handler, report = signal.getsignal(signal.SIGTERM), sys.unraisablehook

    def signal_again(dropped: Any) -> None:
        if dropped.exc_type is not KeyboardInterrupt or not callable(handler):
            report(dropped)
            return
        signal.signal(signal.SIGTERM, handler)
        threading.Timer(0.05, signal_main_thread).start()

    sys.unraisablehook = signal_again
    try:
        yield
    finally:
        sys.unraisablehook = report
