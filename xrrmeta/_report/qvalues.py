"""Benjamini-Hochberg q-values."""

from collections.abc import Sequence

import numpy as np


def qvalues(pvalues: Sequence[float | None]) -> list[float | None]:
    """Adjust the p-values as one family. None is no test: it stays None, and does not count."""
    given = np.array(pvalues, dtype=float)
    order = np.argsort(given)[: np.count_nonzero(~np.isnan(given))]
    scaled = given[order] * (len(order) / np.arange(1, len(order) + 1))
    given[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return [None if p is None else q for p, q in zip(pvalues, given.tolist(), strict=True)]
