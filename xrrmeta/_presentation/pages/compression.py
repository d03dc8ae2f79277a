"""Data as text that a script can hold, and that the page unpacks when it needs it."""

import base64
import json
import re
import zlib
from contextlib import suppress
from html import unescape
from typing import Any, NamedTuple

from markupsafe import Markup
from pydantic_core import PydanticSerializationError, to_json

# Higher levels take several times as long, to save a tenth.
_LEVEL = 4
_POLICY = re.compile('<meta http-equiv="Content-Security-Policy" content="([^"]*)"')
_compact = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode


ANALYSES_IN_BLOCK = 200


class Block(NamedTuple):
    """Consecutive analyses."""

    size: int
    alpha: float
    # Packed: their lines of the list, and their pages.
    entries: str
    pages: str
    # As `Overview.stored` gives it.
    overview: Any
    # For each adverse event of a screen, its position in the block and its row.
    terms: list[tuple[int, Any]]


def script_json(value: Any) -> Markup:
    """Strict JSON that cannot end, or open a comment in, the script element that holds it."""
    return Markup(_compact(value).replace("<", "\\u003c"))


def compress(value: Any) -> str:
    """Give a value's strict JSON, deflated and in base 64."""
    return base64.b64encode(zlib.compress(_strict_json(value), _LEVEL)).decode()


def _strict_json(value: Any) -> bytes:
    """Encode with pydantic, which is several times as quick, and leave any doubt to `json`.

    Only that can spell a lone surrogate, as from a file's name, and only that refuses NaN.
    """
    with suppress(PydanticSerializationError):
        text = to_json(value, inf_nan_mode="constants")
        if b"NaN" not in text and b"Infinity" not in text:
            return text
    return _compact(value).encode()


def decompress(text: str) -> Any:
    return json.loads(zlib.decompress(base64.b64decode(text)))


def content_policy(html: str) -> str:
    """The policy that a report states, for a server to send as a header too."""
    if not (stated := _POLICY.search(html)):
        raise ValueError("The page states no content policy.")
    return unescape(stated[1])
