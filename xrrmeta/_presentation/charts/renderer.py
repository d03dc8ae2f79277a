"""Calls vl-convert, in a separate process wherever a limit on virtual memory could abort it.

Its JavaScript engine reserves tens of gigabytes of addresses, of which it uses almost none. If it
cannot have them, it ends the whole process.
"""

import atexit
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from typing import Any

from xrrmeta._errors import RunError

if sys.platform != "win32":
    import resource

_SERVER = """
import pickle, resource, sys, vl_convert
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
while True:
    name, arguments, options = pickle.load(sys.stdin.buffer)
    try:
        answer = getattr(vl_convert, name)(*arguments, **options)
    except Exception as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.flush()
"""
_one_at_a_time = threading.Lock()


class CannotDraw(RunError):
    """A limit on this process keeps any figure from being drawn."""


def call_vl_convert(function: str, *arguments: Any, **options: Any) -> Any:
    """Give the result of the function of this name in `vl_convert`."""
    if not (limit := _address_limit()):
        import vl_convert  # Most commands draw nothing.

        return getattr(vl_convert, function)(*arguments, **options)
    with _one_at_a_time:
        server = _server()
        assert server.stdin
        assert server.stdout
        try:
            server.stdin.write(pickle.dumps((function, arguments, options)))
            server.stdin.flush()
            answer = pickle.load(server.stdout)
        except BaseException as error:
            # After an interruption too, or the next call would get this one's answer.
            _stop(server)
            _server.cache_clear()
            if not isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                raise
            raise CannotDraw(
                f"Cannot draw figures, because `ulimit -v` limits virtual memory to "
                f"{limit / 2**30:.1f} GB. The drawing library reserves about 65 GB of addresses, "
                "though it uses little memory. Run `ulimit -v unlimited` first, or use a machine "
                "without that limit."
            ) from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _address_limit() -> int | None:
    """The most bytes of virtual memory that this process may have, if there is a limit."""
    if sys.platform != "win32":
        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            return limit
    return None


@cache
def _server() -> subprocess.Popen[bytes]:
    server = subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    atexit.register(_stop, server)
    return server


def _stop(server: subprocess.Popen[bytes]) -> None:
    server.kill()
    with suppress(OSError, ValueError):
        server.communicate()
