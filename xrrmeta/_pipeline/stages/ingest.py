"""Files to validated analyses."""

import hashlib
import json
import logging
from pathlib import Path

from xrrmeta._common.atomic import replacement, write_text
from xrrmeta._common.text import inert
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow.analyses_file import read_analyses, to_line
from xrrmeta._pipeline.workflow.layout import input_files
from xrrmeta._presentation.tables.parquet import write_studies
from xrrmeta._reading import read_files, studies_frame
from xrrmeta._reading.problems import refuse_unusable
from xrrmeta._records import Problem

# With more files than this, which column was read as what goes to the log alone.
_FILES_DESCRIBED = 5

log = logging.getLogger(__name__)


def _checksum(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # The reader reports it.
        return None


def run(stage: Stage) -> None:
    layout, settings = stage.layout, stage.settings
    files = input_files(settings.input, layout)
    level = logging.INFO if len(files) <= _FILES_DESCRIBED else logging.DEBUG
    problems: list[Problem] = []
    invalid: list[Problem] = []
    count = 0
    with replacement(layout.analyses) as partial, partial.open("w", encoding="utf-8") as out:
        for reading in read_files(files, settings):
            for note in reading.notes:
                log.log(level, "%s: %s", inert(Path(reading.source).name), inert(note))
            problems += reading.problems
            invalid += (p for a in reading.analyses for p in a.problems if p.kind == "invalid")
            count += len(reading.analyses)
            out.writelines(map(to_line, reading.analyses))
        refuse_unusable(count, problems + invalid, settings.strict)
    write_studies(read_analyses(layout.analyses), studies_frame, layout.studies)
    inputs = [{"path": str(path), "sha256": _checksum(path)} for path in files]
    write_text(layout.ingested, json.dumps({"inputs": inputs, "problems": problems}))
    log.info("Analyses read: %d. Files: %d.", count, len(files))
