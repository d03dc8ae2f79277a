"""Makes the key of a piece of work from all that it depends on."""

import hashlib
import json
from typing import Any

from xrrmeta._version import METHOD_VERSION

# The format in which keys were defined. Later formats keep them, and so find older work.
_KEY_FORMAT = 1
_text = json.JSONEncoder(sort_keys=True, check_circular=False).encode


def fingerprint(*parts: Any) -> str:
    """Make a digest of these values and of the method's version."""
    return hashlib.sha256(_text([_KEY_FORMAT, METHOD_VERSION, *parts]).encode()).hexdigest()[:32]
