"""The classical large-sample methods that the exact result is compared with."""

from xrrmeta._statistics.classical.methods import METHODS, RANDOM_EFFECTS, compare
from xrrmeta._statistics.classical.pooled import Pooled

__all__ = ["METHODS", "RANDOM_EFFECTS", "Pooled", "compare"]
