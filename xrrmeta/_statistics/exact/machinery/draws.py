"""The random numbers: one uniform for each study and replicate, shared by every (μ, ν).

Fewer replicates are the first of the same ones, and a block can be drawn apart from the others.
"""

import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Replicates run in blocks whose sums fit the processor's second-level cache.
BLOCK = 10_000
# Sorted draws that a process keeps, one for each study and block: 120 MB at most.
KEPT = 1024
# Drawing and sorting one study's random numbers for a block.
SECONDS_TO_DRAW = 2e-4
UNIFORM_RANGE = 2**31
# Uniforms that are compared with a cut at once.
WINDOW = 8


class Draws(NamedTuple):
    """One row a study."""

    # Ascending, and then a window of the largest value.
    uniforms: NDArray[np.int32]
    # Whose each uniform is.
    replicates: NDArray[np.uint16]
    # And each replicate's rank.
    ranks: NDArray[np.uint16]
    # For each value of a uniform's leading bits, the rank of the first that has them or higher.
    guide: NDArray[np.uint16]

    @property
    def size(self) -> int:
        return int(self.replicates.shape[1])


_kept: dict[tuple[int, int, int], Draws] = {}
_LOCK = threading.Lock()


def forget() -> None:
    _kept.clear()


def _uniforms(seed: int, block: int, study: int, size: int) -> NDArray[np.uint32]:
    """Draw `default_rng([block, study, seed]).integers(UNIFORM_RANGE, size=size)`, but quicker.

    NumPy also promises that these raw bits never change, which it does not for `integers`.
    """
    words = [seed >> shift & 0xFFFFFFFF for shift in range(0, seed.bit_length() or 1, 32)]
    bits = np.random.PCG64(np.array([block, study, *words], np.uint32)).random_raw(-(-size // 2))
    return np.asarray(np.asarray(bits, "<u8").view("<u4")[:size] >> 1)


def _draw(seed: int, block: int, size: int, studies: range) -> Draws:
    from xrrmeta._statistics.exact.machinery.sorting import fill_sorted

    bits = size.bit_length()
    draws = Draws(
        np.full((len(studies), size + WINDOW), UNIFORM_RANGE - 1, np.int32),
        np.empty((len(studies), size), np.uint16),
        np.empty((len(studies), size), np.uint16),
        np.zeros((len(studies), 2**bits + 1), np.uint16),
    )
    for study, *rows in zip(studies, *draws, strict=True):
        fill_sorted(_uniforms(seed, block, study, size), *rows)
    return draws


def _block(seed: int, block: int, size: int, studies: int) -> Draws:
    with _LOCK:
        draws = _kept.pop((seed, block, size), None) or _draw(seed, block, size, range(studies))
        if len(draws.guide) < studies:
            more = _draw(seed, block, size, range(len(draws.guide), studies))
            pairs: Any = zip(draws, more, strict=True)
            draws = Draws(*map(np.concatenate, pairs))
        room = KEPT - len(draws.guide)
        while _kept and sum(len(each.guide) for each in _kept.values()) > room:
            del _kept[next(iter(_kept))]
        _kept[seed, block, size] = draws
    return Draws._make(part[:studies] for part in draws)


def blocks(seed: int, studies: int, replicates: range) -> Iterator[Draws]:
    """Give the random numbers of these replicates, which start at a multiple of BLOCK."""
    for start in replicates[::BLOCK]:
        yield _block(seed, start // BLOCK, min(BLOCK, replicates.stop - start), studies)
