"""Sorts uniforms by counting their leading bits, which gives the guide too."""

from typing import Any

import numpy as np

from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import kernel

_U = np.uint64


@kernel
def fill_sorted(drawn: Any, uniforms: Any, replicates: Any, ranks: Any, guide: Any) -> None:
    """Fill in one study's rows of `Draws`. `guide` starts as zeros. Ties keep their order."""
    shift, end = 31 - lanes.lowest_bit(len(guide) - 1), 0
    for uniform in drawn:
        guide[_U(uniform >> shift)] += 1
    for bucket in range(len(guide)):
        end += guide[_U(bucket)]
        guide[_U(bucket)] = end
    for replicate in range(len(drawn) - 1, -1, -1):
        uniform = drawn[_U(replicate)]
        guide[_U(uniform >> shift)] = at = guide[_U(uniform >> shift)] - 1
        uniforms[_U(at)], replicates[_U(at)] = uniform, replicate
    # Few share a bucket, so few are still out of order.
    for start in range(1, len(drawn)):
        at, uniform, whose = start, uniforms[_U(start)], replicates[_U(start)]
        while at and uniforms[_U(at - 1)] > uniform:
            uniforms[_U(at)], replicates[_U(at)] = uniforms[_U(at - 1)], replicates[_U(at - 1)]
            at -= 1
        uniforms[_U(at)], replicates[_U(at)] = uniform, whose
    for rank in range(len(drawn)):
        ranks[replicates[_U(rank)]] = rank
