"""Every key of the workflow's config."""

from typing import Any

from pydantic import Field, field_validator

from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._settings.cluster import ClusterSettings
from xrrmeta._settings.simulation import SimulationDesign


class WorkflowSettings(ClusterSettings, ReportSettings):
    input: list[str] | None = Field(
        None,
        min_length=1,
        description="A file, folder or glob, or a list of them. Default: the paper's data.",
    )
    outdir: str = Field("results", min_length=1, description="Folder for the results.")
    simulation: SimulationDesign = Field(
        default_factory=SimulationDesign, description="Design of the simulation study."
    )

    @field_validator("input", mode="before")
    @classmethod
    def _accept_one_input(cls, value: Any) -> Any:
        return [str(value)] if type(value) in (str, int) else value

    @field_validator("outdir", mode="before")
    @classmethod
    def _accept_numbered_folder(cls, value: Any) -> Any:
        return str(value) if type(value) is int else value
