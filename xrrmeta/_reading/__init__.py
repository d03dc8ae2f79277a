"""From the files that reviewers have to validated analyses."""

from xrrmeta._reading.dispatch import (
    Source,
    join_readings,
    plan_sources,
    preview,
    read_files,
    read_frame,
    read_source,
)
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._reading.formats.dataframe import studies_frame

__all__ = [
    "Source",
    "analysis_from_counts",
    "find_files",
    "join_readings",
    "plan_sources",
    "preview",
    "read_files",
    "read_frame",
    "read_source",
    "studies_frame",
]
