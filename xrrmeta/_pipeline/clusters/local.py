"""Worker processes on this machine, which listen on loopback only."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from xrrmeta._pipeline.clusters.cluster import Cluster, fault
from xrrmeta._pipeline.clusters.signals import uninterrupted

_PRELOADED = [
    "distributed",
    "xrrmeta._pipeline.tasks.worker",
    "xrrmeta._presentation.pages.part",
    "xrrmeta._presentation.tables.parquet",
    "xrrmeta._statistics.exact.pvalues",
]
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def start_fork_server() -> bool:
    """Start the process that imports once for all workers, and tell whether that succeeded."""
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    # On macOS, a fork after the system's libraries have loaded can crash.
    if sys.platform != "linux" or "forkserver" not in multiprocessing.get_all_start_methods():
        return False
    from multiprocessing import forkserver, resource_tracker

    forkserver.set_forkserver_preload(_PRELOADED)
    resource_tracker.ensure_running()  # First, because it resets the signal mask.
    # Workers inherit the mask. Ctrl-C then reaches only this process, which stops them.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
    try:
        forkserver.ensure_running()
    except OSError:  # TMPDIR is too long for the name of a socket.
        return False
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return True


def dask_setup(_worker: Any) -> None:
    """Prepare a worker process. Dask calls this in each."""
    # Ctrl-C reaches the whole console. The driver stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Searching the libraries' modules for garbage, again and again, is a tenth of a small task.
    gc.freeze()
    gc.set_threshold(50_000)


@contextmanager
def local_cluster(cores: int, timeout: float) -> Iterator[Cluster]:
    """Start one worker process for each core, and stop them all at the end."""
    method = "forkserver" if start_fork_server() else "spawn"

    import dask
    from distributed import LocalCluster, Security

    from xrrmeta._pipeline.clusters.client import connect, quiet_dask

    with ExitStack() as stack:
        stack.enter_context(quiet_dask())
        scratch = stack.enter_context(
            tempfile.TemporaryDirectory(prefix="xrrmeta-", ignore_cleanup_errors=True)
        )
        config = {
            "temporary-directory": scratch,
            "distributed.worker.multiprocessing-method": method,
        }
        stack.enter_context(dask.config.set(config))
        with uninterrupted():
            try:
                local = LocalCluster(
                    n_workers=cores,
                    threads_per_worker=1,
                    memory_limit=0,
                    protocol="tcp",
                    security=Security(require_encryption=False),
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    worker_dashboard_address=None,
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                    death_timeout=timeout,
                    preload=[__name__],
                )
            # Dask fails an assertion of its own as it closes a worker that is still starting.
            except (TimeoutError, AssertionError):
                raise fault(f"Dask's workers did not start within {timeout:g} seconds.") from None
            except (RuntimeError, OSError) as error:
                raise fault(f"Cannot start Dask workers: {error.__cause__ or error}") from None
            stack.callback(_stop, local)
            client = connect(stack, local, timeout)
        yield Cluster(client, cores, timeout)


def _stop(local: Any) -> None:
    """Kill the workers. They hold nothing, and asking them to leave would wait for their tasks."""
    import psutil

    async def kill() -> None:
        for nanny in local.workers.values():
            nanny.close_gracefully()  # So that it starts no new worker.
            if nanny.pid:
                with suppress(psutil.Error):
                    psutil.Process(nanny.pid).kill()
        for nanny in local.workers.values():
            await nanny.close()

    with uninterrupted():
        local.sync(kill)
        local.close()
