"""Opens the Dask cluster that the settings ask for."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from xrrmeta._settings.cluster import ClusterSettings


@dataclass
class Cluster:
    client: Any
    # Threads that the cluster has, or may grow to. It sizes the tasks and how many are submitted.
    threads: int

    def check(self) -> str:
        """Raise RunError if the run cannot go on. Else say what it waits for, if anything."""
        return ""


@contextmanager
def open_cluster(settings: ClusterSettings, cores: int) -> Iterator[Cluster]:
    import dask
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        if settings.scheduler:
            client = stack.enter_context(Client(settings.scheduler))
            yield Cluster(client, max(1, sum(client.nthreads().values())))
            return
        stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
        local = LocalCluster(
            n_workers=cores,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            memory_limit=0,
        )
        yield Cluster(stack.enter_context(Client(stack.enter_context(local))), cores)
