"""The probability of a set of outcomes, summed over all of them."""

import numpy as np
from numpy.typing import NDArray

from xrrmeta._statistics.exact.beta.pmf import pmfs
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.machinery.jit import kernel
from xrrmeta._statistics.exact.table import Design


@kernel
def _sum_out_last(tails: NDArray[np.bool_], pmf: Floats, out: Floats) -> None:
    """A tail is a few runs of y, so each is a difference of two cumulative sums."""
    points, columns, size = pmf.shape
    below, above = np.zeros((size + 1, columns)), np.zeros((size + 1, columns))
    for point in range(points):
        for y in range(size):
            for j in range(columns):
                below[y + 1, j] = below[y, j] + pmf[point, j, y]
                above[size - y - 1, j] = above[size - y, j] + pmf[point, j, size - y - 1]
        for rest in range(tails.shape[1]):
            y = 0
            while y < size:
                start = y
                while y < size and tails[point, rest, y]:
                    y += 1
                for j in range(columns if y > start else 0):
                    # From the nearer end, so that a small tail keeps its digits.
                    if below[y, j] < above[start, j]:
                        out[point, rest, j] += below[y, j] - below[start, j]
                    else:
                        out[point, rest, j] += above[start, j] - above[y, j]
                while y < size and not tails[point, rest, y]:
                    y += 1


@kernel
def _sum_out_next(partial: Floats, pmf: Floats, out: Floats) -> None:
    points, columns, size = pmf.shape
    for point in range(points):
        for rest in range(out.shape[1]):
            for y in range(size):
                for j in range(columns):
                    out[point, rest, j] += partial[point, rest * size + y, j] * pmf[point, j, y]


def tail_probabilities(design: Design, tails: NDArray[np.bool_], mu: Floats, nu: Floats) -> Floats:
    """The probabilities factorise, so the studies are summed out one at a time, largest first."""
    (points, columns), rest = nu.shape, tails.shape[1]
    mus, nus = np.repeat(mu, columns), nu.ravel()
    partial: Floats | None = None
    for n, ratio in zip(design.events[::-1].tolist(), design.arm_ratios[::-1], strict=True):
        pmf = pmfs(n, ratio, mus, nus).reshape(points, columns, n + 1)
        rest //= n + 1
        out = np.zeros((points, rest, columns))
        if partial is None:
            _sum_out_last(tails.reshape(points, rest, n + 1), pmf, out)
        else:
            _sum_out_next(partial, pmf, out)
        partial = out
    return out[:, 0]
