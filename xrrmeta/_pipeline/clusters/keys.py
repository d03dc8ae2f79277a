"""TLS keys made for one run."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from distributed import Security

_PREFIX = "keys-"
CERTIFICATE, KEY = "certificate.pem", "key.pem"


@contextmanager
def temporary_keys(parent: Path) -> Iterator[tuple["Security", Path]]:
    """The keys, and a folder with their files for the workers, which only the user can read."""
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
    """Those of a run that was killed."""
    for folder in parent.glob(f"{_PREFIX}*"):
        shutil.rmtree(folder, ignore_errors=True)
