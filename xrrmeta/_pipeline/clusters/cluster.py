"""A Dask cluster as the driver sees it, and the faults that any cluster can have."""

import time
from collections.abc import Callable
from typing import Any

from xrrmeta._errors import RunError

# Enough that a worker has its next task while the driver handles its last.
TASKS_A_THREAD = 3


def fault(cause: str) -> RunError:
    return RunError(f"{cause}\nFinished work is kept, and the same command resumes.")


class Cluster:
    """A Dask client, with the checks that keep a run from waiting for ever on its workers."""

    def __init__(self, client: Any, threads: int, timeout: float) -> None:
        self.client = client
        # Threads that it has, or may grow to. It sizes the tasks and how many are submitted.
        self.threads = threads
        self.timeout = timeout
        self._address = client.scheduler.address
        self._last_had_workers = time.monotonic()

    def check(self, tasks: int = 0) -> str:
        """Raise RunError if the run cannot go on. Else say what it waits for, if anything.

        `tasks` are submitted and unfinished: a cluster that can change its size follows them.
        """
        # A worker that has paused for lack of memory takes no task, so it does not count.
        threads = sum(self.ask(lambda scheduler: scheduler.ncores_running()).values())
        if threads:
            self.threads, self._last_had_workers = threads, time.monotonic()
            return ""
        if time.monotonic() - self._last_had_workers > self.timeout:
            raise fault(
                f"The Dask scheduler at {self._address} has had no working worker for "
                f"{self.timeout:g} s (connect_timeout)."
            )
        return "waiting for workers"

    def ask(self, question: Callable[[Any], Any]) -> Any:
        """Make a remote call with a time limit, since Dask would wait for ever."""
        scheduler = self.client.scheduler
        if self.client.status != "running":
            raise self.lost()

        async def answer() -> Any:
            return await question(scheduler)

        try:
            return self.client.sync(answer, callback_timeout=self.timeout)
        except TimeoutError:
            raise fault(
                f"The Dask scheduler at {self._address} has not answered for "
                f"{self.timeout:g} s (connect_timeout)."
            ) from None
        except (OSError, RuntimeError):  # RuntimeError: the client closed during the call.
            raise self.lost() from None

    def lost(self) -> RunError:
        return fault(f"Lost the connection to the Dask scheduler at {self._address}.")
