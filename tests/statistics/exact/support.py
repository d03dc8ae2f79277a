"""The kernels' own numbers, in plain arrays."""

import numpy as np

from xrrmeta._statistics.exact.beta.pmf import BetaOutcomes
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.table import StudyCounts, Table


def masses(outcomes, mu, nu):
    """One row a point, and one column an outcome's row."""
    batches = outcomes.batches(np.asarray(mu, float), np.asarray(nu, float))
    return np.concatenate([np.concatenate(own.transpose(0, 2, 1)).copy() for _, own in batches])[
        : len(mu)
    ]


def pmfs(n, ratio, mu, nu):
    return masses(BetaOutcomes(Table((StudyCounts(n, ratio, 1.0, 0),), person_time=True)), mu, nu)


def drawn_rows(outcomes, mu, nu, block):
    """Each replicate's row in each study, from the same random numbers but with no sweep."""
    [pmf] = masses(outcomes, [mu], [nu])
    rows = np.empty((block.size, outcomes.studies), int)
    for study, (first, stop) in enumerate(
        zip(outcomes.offsets, outcomes.offsets[1:], strict=False)
    ):
        cuts = np.floor(pmf[first : stop - 1].cumsum() * draws.UNIFORM_RANGE + 0.5)
        rows[block.replicates[study], study] = first + cuts.searchsorted(
            block.uniforms[study, : block.size], "right"
        )
    return rows
