"""The jobs of a run that was killed before it could cancel them."""

import json
import logging
import re
import time
from pathlib import Path

from xrrmeta._pipeline.clusters.queues.base import NOTES, Queue
from xrrmeta._pipeline.clusters.queues.systems import QUEUES

# SLURM gives a cancelled job 30 s by default, in which it could still write to the folder.
_SECONDS_TO_END = 40

log = logging.getLogger(__name__)


def cancel_left_jobs(work: Path) -> None:
    """Only while holding the output folder's lock, when no other run can own them."""
    for note in sorted(work.glob(NOTES)):
        if not (queue := _queue_of(note, work)):
            note.unlink()
            continue
        if left := {job.number for job in queue.named_jobs() or ()}:
            log.warning("Cancelling the jobs that a killed run left in the queue: %d.", len(left))
        queue.close()
        deadline = time.monotonic() + _SECONDS_TO_END
        while left and not note.exists() and queue.named_jobs() and time.monotonic() < deadline:
            time.sleep(1)


def _queue_of(note: Path, work: Path) -> Queue | None:
    try:
        fields = json.loads(note.read_bytes())
        # In a copy of the folder, the note is of a run that may be alive.
        if Path(fields["work"]) == work.resolve() and re.search("[0-9a-f]{7}$", fields["name"]):
            return QUEUES[fields["system"]](fields["name"], work, fields["clusters"])
    except (ValueError, KeyError, TypeError):
        log.warning("%s is damaged, so a killed run's jobs may still be in the queue.", note)
    return None
