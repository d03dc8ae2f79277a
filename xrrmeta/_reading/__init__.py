"""From the files that reviewers have to validated analyses."""

from xrrmeta._reading.dispatch import read_files, read_frame
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._reading.formats.dataframe import studies_frame

__all__ = ["analysis_from_counts", "find_files", "read_files", "read_frame", "studies_frame"]
