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
    """Cancel a killed run's jobs. Only for the holder of the output folder's lock."""
    for note in sorted(work.glob(NOTES)):
        try:
            queue = _queue_of(note, work)
        except (OSError, ValueError, KeyError, TypeError):
            # Or it is the user's, so it stays.
            if re.search("[0-9a-f]{7}$", note.stem):
                log.warning("%s is damaged, so a killed run's jobs may still be queued.", note)
            continue
        if not queue:
            note.unlink()
            continue
        if left := {job.number for job in queue.named_jobs() or ()}:
            log.warning("Cancelling the jobs that a killed run left in the queue: %d.", len(left))
        queue.close()
        deadline = time.monotonic() + _SECONDS_TO_END
        while left and not note.exists() and queue.named_jobs() and time.monotonic() < deadline:
            time.sleep(1)


def _queue_of(note: Path, work: Path) -> Queue | None:
    fields = json.loads(note.read_bytes())
    folder, name, clusters = Path(fields["work"]), fields["name"], fields["clusters"]
    system = QUEUES[fields["system"]]
    # In a copy of the folder, the note is of a run that may be alive.
    if folder == work.resolve() and re.search("[0-9a-f]{7}$", name):
        return system(name, work, clusters)
    return None
