"""How long it takes to read a folder of reviews, and what it gives."""

import time
from pathlib import Path

from xrrmeta._reading import find_files, read_files
from xrrmeta._settings.reading import ReadSettings


def run(corpus: Path) -> dict[str, float]:
    start = time.perf_counter()
    files = find_files([corpus])
    readings = list(read_files(files, ReadSettings()))
    seconds = time.perf_counter() - start
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    return {
        "reading_seconds": seconds,
        "reading_files": len(files),
        "reading_megabytes": sum(file.stat().st_size for file in files) / 1e6,
        "reading_analyses": len(analyses),
        "reading_invalid_analyses": sum(bool(analysis.invalid_reason) for analysis in analyses),
        "reading_studies": sum(len(analysis.studies) for analysis in analyses),
    }
