"""Runs a parser in a process of its own, where a damaged file can crash or stall only that."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._reading.files import limits

_RUN = Path(__file__).parent / "programs" / "run.py"
_WATCH_SECONDS = 0.05


class Rejected(Exception):
    """The parser raised an error."""


class Stopped(Exception):
    """The parser crashed, or needed more memory than it may have."""


def parse(program: str, data: bytes, **request: Any) -> Any:
    """What `read(data, **request)` returns in that file of programs/."""
    memory, seconds = limits.MAX_WORKBOOK_MEMORY, limits.MAX_WORKBOOK_SECONDS
    job = {"program": program, "memory": memory, "seconds": seconds, "request": request}
    ended = threading.Event()
    with subprocess.Popen(
        [sys.executable, "-P", str(_RUN)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Each of NumPy's threads would count against the cap on memory.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        threading.Thread(target=_watch, args=(process, memory, ended), daemon=True).start()
        try:
            output, _ = process.communicate(json.dumps(job).encode() + b"\n" + data, seconds)
        except subprocess.TimeoutExpired:
            raise InputError(f"It is over the limit of {seconds} seconds to open.") from None
        finally:
            ended.set()
            process.kill()
    lines = (line for line in reversed(output.splitlines()) if line.startswith(b'{"'))
    answer = {} if process.returncode else json.loads(next(lines, b"{}"))
    if "error" in answer:
        raise Rejected(answer["error"])
    if "result" not in answer:
        raise Stopped
    return answer["result"]


def _watch(process: "subprocess.Popen[bytes]", memory: int, ended: threading.Event) -> None:
    """The cap on memory where a process cannot set its own, as on Windows and macOS."""
    import psutil

    with suppress(psutil.Error):
        started = psutil.Process(process.pid)
        while not ended.wait(_WATCH_SECONDS):
            # On Windows a virtual environment's python.exe only starts the real one, and ends it.
            family = [started, *(started.children() if sys.platform == "win32" else [])]
            if sum(member.memory_info().rss for member in family) > memory:
                process.kill()
                return
