"""The settings that decide where the work runs. None of them changes a result."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from xrrmeta._settings.base import Settings

QueueSystem = Literal["slurm", "pbs", "sge", "lsf"]


class ClusterSettings(Settings):
    scheduler: str | None = Field(
        None, description="Address of a running Dask scheduler, or its scheduler file."
    )
    tls: dict[str, str] = Field(
        default_factory=dict,
        description="The files for a running scheduler that has TLS: "
        "ca_file=FILE,cert=FILE,key=FILE. Default: those in Dask's own configuration.",
    )
    jobqueue: QueueSystem | None = Field(
        None, description="Submit Dask workers for this run to this queueing system."
    )
    jobqueue_options: dict[str, Any] = Field(
        default_factory=dict,
        description="The site's options for each worker job, as dask-jobqueue names them: "
        "queue=short,account=lab,cores=8,memory=8GiB,walltime=01:00:00,interface=ib0.",
    )
    max_jobs: int = Field(10, ge=1, description="Most worker jobs queued or running at once.")
    connect_timeout: float = Field(
        120,
        gt=0,
        le=1e8,
        description="Seconds to wait for a scheduler's answer, for its first worker, "
        "or for the workers of a job that has started.",
    )
    queue_timeout: float = Field(
        86_400, gt=0, description="Seconds to wait while every worker job is in the queue."
    )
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

    @field_validator("tls", "jobqueue_options", mode="before")
    @classmethod
    def _accept_either_spelling(cls, value: Any) -> Any:
        # Dask's YAML files write these names with hyphens.
        if isinstance(value, dict):
            return {str(name).replace("-", "_"): item for name, item in value.items()}
        return {} if value is None else value

    @field_validator("tls")
    @classmethod
    def _know_each_file(cls, files: dict[str, str]) -> dict[str, str]:
        if files and files.keys() - {"key"} != {"ca_file", "cert"}:
            raise ValueError("should name ca_file, cert and, unless cert holds it, key")
        return files

    @model_validator(mode="after")
    def _choose_one_way(self) -> Self:
        if self.scheduler and self.jobqueue:
            raise ValueError("Settings 'scheduler' and 'jobqueue' exclude each other: choose one.")
        return self
