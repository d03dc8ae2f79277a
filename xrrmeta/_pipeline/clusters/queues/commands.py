"""Runs a command of the queueing system."""

import logging
import os
import shlex
import subprocess
from typing import NamedTuple

_SECONDS_TO_ANSWER = 30

log = logging.getLogger(__name__)


class Answer(NamedTuple):
    """What a command of the queueing system printed, and how it ended."""

    succeeded: bool
    output: str
    errors: str

    @property
    def words(self) -> str:
        """All that it said. A site's wrapper may give its reason on either stream."""
        return "\n".join(filter(None, (self.errors.strip(), self.output.strip())))


def ask(*words: str, stdin: str = "", timeout: float = _SECONDS_TO_ANSWER) -> Answer:
    # A user's SQUEUE_ and SCANCEL_ defaults would filter the jobs.
    """Run a command of the queueing system, with a time limit."""
    env = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        # In its own session, out of the reach of Ctrl-C.
        done = subprocess.run(
            words,
            input=stdin,
            capture_output=True,
            errors="replace",
            timeout=timeout,
            env=env,
            start_new_session=True,
        )
        answer = Answer(not done.returncode, done.stdout, done.stderr)
    except subprocess.TimeoutExpired:
        answer = Answer(False, "", f"no answer in {timeout:g} s")
    except OSError as error:
        answer = Answer(False, "", str(error))
    if not answer.succeeded:
        log.debug("%s failed: %s", shlex.join(words), answer.words)
    return answer
