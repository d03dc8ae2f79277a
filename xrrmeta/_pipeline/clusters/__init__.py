"""Opens the Dask cluster that the settings ask for. Dask is imported only then."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from xrrmeta._pipeline.clusters.cluster import Cluster
from xrrmeta._pipeline.clusters.extra import require_extra
from xrrmeta._pipeline.clusters.signals import no_interrupt_lost, uninterrupted
from xrrmeta._pipeline.workflow.layout import Layout

if TYPE_CHECKING:
    from xrrmeta._settings.cluster import ClusterSettings

__all__ = ["SECONDS_WORTH_A_CLUSTER", "Cluster", "open_cluster"]

# Less work than this is done before workers could have started.
SECONDS_WORTH_A_CLUSTER = 3.0


@contextmanager
def open_cluster(
    settings: "ClusterSettings",
    cores: int,
    layout: Layout | None = None,
    seconds: float | None = None,
) -> Iterator[Cluster]:
    """Open the workers that the settings ask for: a running cluster, submitted jobs or local ones.

    Worker jobs keep their keys and logs in `layout`. `seconds` of work limits their number.
    """
    opened: AbstractContextManager[Cluster]
    if settings.scheduler:
        from xrrmeta._pipeline.clusters.running import running_cluster

        opened = running_cluster(settings.scheduler, settings)
    elif settings.jobqueue:
        require_extra("The jobqueue setting", "dask_jobqueue", "cryptography")
        # Importing dask_jobqueue replaces the handler of Ctrl-C, which this puts back.
        with uninterrupted():
            from xrrmeta._pipeline.clusters.submitted import submitted_cluster

        opened = submitted_cluster(settings.jobqueue, settings, layout or Layout("."), seconds)
    else:
        from xrrmeta._pipeline.clusters.local import local_cluster

        opened = local_cluster(cores, settings.connect_timeout)
    with no_interrupt_lost(), opened as cluster:
        yield cluster
