"""The classical methods that the exact result is compared with."""

from xrrmeta._statistics.classical.methods import METHODS, compare
from xrrmeta._statistics.classical.pooled import Pooled

__all__ = ["METHODS", "Pooled", "compare"]
