"""The evaluated points of curves, as the columns of pvalues.parquet and `Result.curve`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xrrmeta._findings import Curve


def curve_points(curves: Sequence[Curve]) -> tuple[NDArray[np.intp], dict[str, NDArray[Any]]]:
    """List the evaluated points of some curves: the number of each one's curve, and its columns."""
    if len({curve.nu.shape[1] for curve in curves}) > 1:
        parts = [curve_points([curve])[1] for curve in curves]
        owner = np.repeat(np.arange(len(curves)), [len(part["mu"]) for part in parts])
        return owner, {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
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
