"""The evaluated points of curves, as the columns of pvalues.parquet and `Result.curve`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xrrmeta._findings import Curve


def curve_points(curves: Sequence[Curve]) -> tuple[NDArray[np.intp], dict[str, NDArray[Any]]]:
    """Each point's curve, and the columns. The curves have the same number of values of ν."""
    mu, nu, pvalue, replicates = map(np.concatenate, zip(*curves, strict=True))
    evaluated = ~np.isnan(pvalue)
    row = evaluated.nonzero()[0]
    owner = np.repeat(np.arange(len(curves)), [len(curve.mu) for curve in curves])
    return owner[row], {
        "mu": mu[row],
        "nu": nu[evaluated],
        "pvalue": pvalue[evaluated],
        "replicates": replicates[evaluated],
        "complete": evaluated.all(axis=1)[row],
    }
