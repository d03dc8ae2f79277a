"""Puts a task's results on disk. A worker that sees the output folder does so itself.

Then only their places pass through the scheduler. Files are closed after each task, which is what
makes a network file system show them to other nodes.
"""

import os
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from xrrmeta._pipeline.store import packs

_this_thread = threading.local()


class Folders(NamedTuple):
    store: Path
    # Its name is random, so a worker that finds it is on the driver's file system.
    sections: Path
    # Whether the sections hold the findings even if no document is made of them.
    with_findings: bool = False


class Filed(NamedTuple):
    # Of the writer's pack, and of its file of sections.
    name: str
    # As `packs.append` gives it.
    frame: packs.Frame | None
    # Where each section starts, and its size.
    sections: dict[str, tuple[int, int]]


def file_away(
    folders: Folders, bodies: Mapping[str, bytes], sections: Mapping[str, bytes]
) -> Filed:
    # After a write that failed, the next one starts new files.
    name = vars(_this_thread).pop(folders.sections.name, None) or os.urandom(12).hex()
    with (folders.sections / name).open("ab") as file:
        places = {part: (file.tell(), file.write(data)) for part, data in sections.items()}
    frame = packs.append(packs.path_of(folders.store, name), bodies) if bodies else None
    setattr(_this_thread, folders.sections.name, name)
    return Filed(name, frame, places)
