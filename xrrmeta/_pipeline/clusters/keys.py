"""TLS keys made for one run."""

import shutil
import ssl
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from distributed import Security

_PREFIX = "keys-"
CERTIFICATE, KEY = "certificate.pem", "key.pem"
# The name that Dask gives a temporary certificate.
_SUBJECT = b"dask-internal"


@contextmanager
def temporary_keys(parent: Path) -> Iterator[tuple["Security", Path]]:
    """Make keys, and a folder of their files for the workers that only the user can read."""
    from distributed import Security

    security = Security.temporary()
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(
        prefix=_PREFIX, dir=parent, ignore_cleanup_errors=True
    ) as name:
        folder = Path(name).absolute()
        for file, text in ((CERTIFICATE, security.tls_worker_cert), (KEY, security.tls_worker_key)):
            (folder / file).touch(mode=0o600)
            (folder / file).write_text(text)
        yield security, folder


def remove_stale_keys(parent: Path) -> None:
    """Remove the keys of a run that was killed."""
    for folder in parent.glob(f"{_PREFIX}*"):
        if _holds_only_our_keys(folder):
            shutil.rmtree(folder, ignore_errors=True)


def _holds_only_our_keys(folder: Path) -> bool:
    try:
        others = [path for path in folder.iterdir() if path.name not in (CERTIFICATE, KEY)]
        certificate = ssl.PEM_cert_to_DER_cert((folder / CERTIFICATE).read_text())
        return _SUBJECT in certificate and all(
            it.is_file() and not it.stat().st_size for it in others
        )
    except (OSError, ValueError):
        return False
