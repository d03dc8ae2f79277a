"""Runs one parser on the bytes of standard input, and prints its result as JSON."""

import contextlib
import json
import runpy
import sys
from pathlib import Path


def confine(memory: int, seconds: int) -> None:
    if sys.platform == "win32":
        import ctypes

        # Otherwise a crash waits for someone to close a dialog.
        ctypes.windll.kernel32.SetErrorMode(0x0001 | 0x0002)
        return
    import resource

    # The limit on time ends a parser that hangs after whoever started it was killed.
    caps = {resource.RLIMIT_CORE: 0, resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: 2 * seconds}
    for kind, cap in caps.items():
        with contextlib.suppress(OSError, ValueError):  # Not every system has every cap.
            resource.setrlimit(kind, (cap, cap))


def main() -> None:
    job = json.loads(sys.stdin.buffer.readline())
    confine(job["memory"], job["seconds"])
    read = runpy.run_path(str(Path(__file__).parent / job["program"]))["read"]
    try:
        result = {"result": read(sys.stdin.buffer.read(), **job["request"])}
    except MemoryError:
        result = {"memory": True}
    except Exception as error:
        result = {"error": str(error) or type(error).__name__}
    # On a line of its own, after anything that a native library printed.
    sys.stdout.write("\n" + json.dumps(result, default=str) + "\n")


if __name__ == "__main__":
    main()
