"""How the kernels' arrays are laid out."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

# Points whose probabilities, or costs, lie side by side in one vector.
TILE = 16
# Probabilities below this are 0, which keeps clear of slow denormals.
NEGLIGIBLE = 1e-150
# The most that one operation in single precision adds to a relative error, with some to spare.
SINGLE_ROUNDING = 1.1 * 2.0**-24
MAX_TABLE_ENTRIES = 2**26
_CACHE_LINE = 64


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Make an empty array whose rows do not straddle cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    start = -raw.__array_interface__["data"][0] % _CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)
