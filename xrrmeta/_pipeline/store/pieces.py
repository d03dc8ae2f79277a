"""Finished work, one file a piece, named by all that it depends on.

A piece is the SHA-256 of its key and body, then the body. A piece that fails that check is as
good as absent, and is computed again.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from xrrmeta._common.atomic import replacement
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._version import FORMAT_VERSION, METHOD_VERSION

_DIGEST_SIZE = 32


def fingerprint(*parts: Any) -> str:
    text = json.dumps([FORMAT_VERSION, METHOD_VERSION, *parts], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.damaged = 0

    def get(self, key: str) -> Floats | None:
        try:
            piece = self._path(key).read_bytes()
        except FileNotFoundError:
            return None
        digest, body = piece[:_DIGEST_SIZE], piece[_DIGEST_SIZE:]
        if digest != _digest(key, body):
            self.damaged += 1
            return None
        return np.frombuffer(body, "<f8")

    def put(self, key: str, numbers: Floats) -> None:
        body = numbers.astype("<f8").tobytes()
        with replacement(self._path(key)) as partial:
            partial.write_bytes(_digest(key, body) + body)

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / key


def _digest(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()
