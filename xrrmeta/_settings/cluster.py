"""The settings that decide where the work runs. None of them changes a result."""

from pydantic import Field

from xrrmeta._settings.base import Settings


class ClusterSettings(Settings):
    scheduler: str | None = Field(None, description="Address of a running Dask scheduler.")
    chunk_size: int | None = Field(
        None, ge=1, description="Most values of mu in one Dask task. Default: by predicted cost."
    )
    shards: int | None = Field(
        None,
        ge=1,
        le=1000,
        description="Number of Snakemake evaluation jobs. Default: 1, or by the size of the "
        "input when Snakemake submits them to a cluster.",
    )
