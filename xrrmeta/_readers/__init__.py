"""From the files that reviewers have to validated analyses."""

from xrrmeta._readers.arrays import analysis_from_counts
from xrrmeta._readers.files import find_files
from xrrmeta._readers.frames import studies_frame
from xrrmeta._readers.sources import read_files, read_frame

__all__ = ["analysis_from_counts", "find_files", "read_files", "read_frame", "studies_frame"]
