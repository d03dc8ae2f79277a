"""Does the page's jobs: one line of JSON in for each, and lines of progress out."""

import json
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The server stops us.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Our own copies, since on Windows a child cannot start while its standard input is being read.
    requests, news = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in requests:
            jobs.put(line)
        os._exit(0)  # The server has gone.

    def tell(**values: Any) -> None:
        print(json.dumps(values), file=news, flush=True)

    threading.Thread(target=listen, daemon=True).start()
    preparing = _prepare()
    while True:
        if not (jobs.empty() and next(preparing, False)):
            job = json.loads(jobs.get())
            _work(*job, tell=partial(tell, job=job[0]))


def _prepare() -> Iterator[bool]:
    """Compile while the user is still choosing, in steps, so that a job need not wait for all."""
    from xrrmeta import exact_meta
    from xrrmeta._pipeline import direct  # noqa: F401
    from xrrmeta._presentation.pages.front import warm_up

    for preset in ("review", "paper"):
        for studies in (20, 2):  # Simulated, and enumerated.
            exact_meta(
                [1] * studies,
                [90] * studies,
                [2] * studies,
                [80] * studies,
                preset=preset,
                replicates=9,
                step=0.1,
            )
            yield True
        warm_up()
        import pandas  # noqa: F401

        yield True


def _work(*job: Any, tell: Callable[..., None]) -> None:
    from xrrmeta._app import downloads
    from xrrmeta._errors import InputError, RunError
    from xrrmeta._pipeline import progress

    outcome: dict[str, Any] = {}
    try:
        with progress.watched(lambda share, text: tell(share=share, text=text)):
            downloads.make(downloads.Job(*job), outcome)
    except (InputError, RunError, OSError) as error:
        outcome["error"] = str(error)
    except Exception as error:
        traceback.print_exc(file=sys.stderr)
        outcome["error"] = f"An unexpected {error!r:.300}. The terminal has the details."
    tell(running=False, **({"text": ""} | outcome))


if __name__ == "__main__":
    main()
