"""Data as text that a script can hold, and that the page unpacks when it needs it."""

import base64
import json
import re
import zlib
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
    """Give a value's JSON, deflated and in base 64."""
    try:
        text = to_json(value, inf_nan_mode="null")  # It is several times as quick as `json`.
    except PydanticSerializationError:  # Such as for a lone surrogate, from a file's name.
        text = _compact(value).encode()
    return base64.b64encode(zlib.compress(text, _LEVEL)).decode()


def decompress(text: str) -> Any:
    return json.loads(zlib.decompress(base64.b64decode(text)))


def content_policy(html: str) -> str:
    """The policy that a report states, for a server to send as a header too."""
    if not (stated := _POLICY.search(html)):
        raise ValueError("The page states no content policy.")
    return unescape(stated[1])
