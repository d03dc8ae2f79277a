"""Dask's client and configuration, set up to be quiet and never to hang on closing."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import dask
from distributed import Client
from distributed.versions import VersionMismatchWarning

_SECONDS_TO_CLOSE = 3
_CONFIG = {
    # Only the dashboard would use these. Its web server cannot be turned off, so it serves nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.interval": "1h",
    "distributed.admin.tick.interval": "1s",
    "distributed.scheduler.active-memory-manager.start": False,
}

log = logging.getLogger(__name__)


class _ToOurLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        log.debug("%s: %s", record.name, self.format(record))


@contextmanager
def quiet_dask() -> Iterator[None]:
    """Send Dask's warnings and tracebacks to the stage's log file, and not to the screen."""
    # Not undone, because Dask's threads also log after they are told to close.
    for name in list(logging.root.manager.loggerDict):
        if name.startswith("distributed."):
            logging.getLogger(name).handlers, logging.getLogger(name).propagate = [], True
    for name in ("distributed", "dask_jobqueue", "tornado", "asyncio"):
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [_ToOurLog(logging.WARNING)], False
    with dask.config.set(_CONFIG), warnings.catch_warnings():
        # The versions that matter are checked, and are errors.
        warnings.simplefilter("ignore", VersionMismatchWarning)
        yield


def connect(stack: ExitStack, scheduler: Any, timeout: float, **options: Any) -> Any:
    """Connect a client that `stack` closes. The scheduler and its workers then run on."""
    client = Client(
        scheduler, timeout=timeout, set_as_default=False, direct_to_workers=False, **options
    )

    @stack.callback
    def close() -> None:
        with suppress(OSError):
            client.close(timeout=_SECONDS_TO_CLOSE)
        # Else Dask tries again at exit, with no short limit.
        client.status = "closed"

    return client
