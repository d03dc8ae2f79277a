"""The random numbers: one uniform for each study and replicate, shared by every (μ, ν)."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

# Replicates run in blocks whose sums fit the processor's second-level cache.
BLOCK = 10_000
# Sorted draws that a process keeps, one for each study and block: 120 MB at most.
KEPT = 1024
UNIFORM_RANGE = 2**31
# The fields of a slot.
UNIFORM, REPLICATE, OUTCOME = 0, 1, 2

Slots = NDArray[np.uint32]


@lru_cache(maxsize=KEPT)
def _study_slots(seed: int, block: int, study: int, size: int) -> Slots:
    uniforms = np.random.default_rng([block, study, seed]).integers(UNIFORM_RANGE, size=size)
    packed = np.sort(uniforms << 32 | np.arange(size))
    slots = np.zeros((size + 1, 3), np.uint32)
    slots[:-1, UNIFORM] = packed >> 32
    slots[:-1, REPLICATE] = packed & 0xFFFFFFFF
    slots[-1, UNIFORM] = 0xFFFFFFFF  # Above every cut, so a scan needs no bounds check.
    return slots


def blocks(seed: int, studies: int, replicates: int) -> Iterator[Slots]:
    """Fresh arrays of (study, rank, field): uniforms in ascending order, every outcome 0."""
    for block, start in enumerate(range(0, replicates, BLOCK)):
        size = min(BLOCK, replicates - start)
        yield np.stack([_study_slots(seed, block, study, size) for study in range(studies)])
