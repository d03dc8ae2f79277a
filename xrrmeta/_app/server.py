"""Starts the server on loopback, opens the browser, and leaves nothing behind."""

import contextlib
import errno
import secrets
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from pathlib import Path

import uvicorn

from xrrmeta._app.guard import Guard
from xrrmeta._app.routes import application
from xrrmeta._app.session import Session
from xrrmeta._errors import InputError
from xrrmeta._pipeline.stopping import stop_on_signal

_LOOPBACK = "127.0.0.1"


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """It runs in a thread, and the main one takes the signals."""
        yield


def serve(port: int, browser: bool) -> int:
    stop_on_signal()
    with (
        _listen(port) as listener,
        tempfile.TemporaryDirectory(prefix="xrrmeta-", ignore_cleanup_errors=True) as folder,
        # Files then have the names that they have in the download, in messages too.
        contextlib.chdir(folder),
        contextlib.closing(Session(Path(folder))) as session,
    ):
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        # An access log would hold the token.
        config = uvicorn.Config(
            Guard(application(session), port, token),
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        server = _Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        address = f"http://{_LOOPBACK}:{port}/{token}/"
        with contextlib.suppress(KeyboardInterrupt):
            thread.start()
            print(address, flush=True)
            print(
                "Open this address in a browser. Ctrl-C stops it, and deletes its files.",
                file=sys.stderr,
            )
            if browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            # On Windows, a wait with no limit is deaf to Ctrl-C.
            while thread.is_alive():
                thread.join(0.2)
        server.should_exit = server.force_exit = True
        thread.join(1)
    return 0


def _listen(port: int) -> socket.socket:
    listener = socket.socket()
    # On Windows, SO_REUSEADDR would let another program take the port from us.
    exclusive = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener.setsockopt(socket.SOL_SOCKET, exclusive, 1)
    try:
        listener.bind((_LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        why = "another program is using it" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(
            f"Cannot use port {port}: {why}. Choose another, or leave out --port."
        ) from None
    return listener
