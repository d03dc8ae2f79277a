"""Answers R's requests until R closes our standard input.

Each line that arrives means that request.json, in R's folder, is ready. Each line that we print
means that answer.json is. A large message then never fills a pipe.
"""

import contextlib
import json
import os
import queue
import threading
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

from xrrmeta._cli.r.actions import ACTIONS
from xrrmeta._errors import InputError, InputWarning, RunError
from xrrmeta._pipeline.stopping import signal_main_thread, stop_on_signal
from xrrmeta._version import __version__

# Raise it, here and in r/R/python.R, with any change to a request or an answer.
PROTOCOL = 1
_SECONDS_TO_CLEAN_UP = 5


def serve_r(folder: str) -> int:
    stop_on_signal()
    # Child processes must not inherit R's pipes, and nothing else may print to them.
    from_r, to_r = os.dup(0), os.dup(1)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_r, waiting), daemon=True).start()
    answer: dict[str, Any] = {"version": __version__, "protocol": PROTOCOL}
    while True:
        Path(folder, "answer.json").write_text(
            json.dumps(answer, allow_nan=False), encoding="ascii"
        )
        os.write(to_r, b"ready\n")
        if not waiting.get():
            return 0
        answer = _answer(json.loads(Path(folder, "request.json").read_bytes()))


def _listen(from_r: int, waiting: "queue.SimpleQueue[bytes]") -> None:
    """Read R's requests until the pipe closes, as it does when R is interrupted or ends."""
    with contextlib.suppress(OSError):
        while os.read(from_r, 64):
            waiting.put(b"request")
    signal_main_thread()
    waiting.put(b"")
    time.sleep(_SECONDS_TO_CLEAN_UP)
    os._exit(1)


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    answer: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            with contextlib.chdir(request["directory"]):
                answer["value"] = ACTIONS[request["action"]](**request["arguments"])
        except InputError as error:
            answer |= {"error": str(error), "kind": "input"}
        except (RunError, OSError) as error:
            answer |= {"error": str(error), "kind": "run"}
        except Exception:
            answer |= {"error": traceback.format_exc(), "kind": "run"}
    ours = [str(warning.message) for warning in caught if warning.category is InputWarning]
    return answer | {"warnings": ours}
