"""The exact test that subgroups share one θ.

T = max log L with one θ a subgroup and one τ, less max log L. p is maximised over θ and τ.
"""

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers, from_counts
from xrrmeta._statistics.exact.machinery import draws, lanes
from xrrmeta._statistics.exact.machinery.costs import Costs, Rows, tile_sum
from xrrmeta._statistics.exact.machinery.enumeration import as_set
from xrrmeta._statistics.exact.machinery.jit import kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalRatio
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.pvalues import significant

_THETAS_ENUMERATED, _THETAS_SIMULATED = 31, 7


@kernel
def _fill_statistics(
    costs: Costs, starts: Integers, groups: Integers, rows: Rows, least: Integers, out: Integers
) -> None:
    """Find each data set's T. Subgroup g has the studies from `groups[g]`."""
    for i in range(len(rows)):
        shared = apart = 2**62
        for level in range(len(starts) - 1):
            least[:] = 2**31
            for tile in range(starts[level] // TILE, starts[level + 1] // TILE):
                total = lanes.repeat(0, lanes.load(costs, 0, TILE))
                for group in range(len(least)):
                    summed = tile_sum(costs, tile, rows, i, groups[group], groups[group + 1])
                    least[group] = min(least[group], lanes.smallest(summed))
                    total = total + summed
                shared = min(shared, lanes.smallest(total))
            apart = min(apart, least.sum())
        out[i] = shared - apart


def statistics(ratio: NormalRatio, groups: Integers, rows: Rows) -> Integers:
    least, out = np.empty(len(groups) - 1, np.int64), np.empty(len(rows), np.int64)
    _fill_statistics(ratio.costs, ratio.grid.starts, groups, rows, least, out)
    return out


def subgroup_pvalue(
    ratio: NormalRatio, groups: Integers, taus: Floats, replicates: int, seed: int
) -> float:
    """Test one θ in all subgroups. With no replicates, p is enumerated."""
    outcomes = ratio.outcomes
    threshold = (
        statistics(ratio, groups, outcomes.observed[None].astype(np.uint32))[0] - ratio.rounding
    )
    count = _THETAS_SIMULATED if replicates else _THETAS_ENUMERATED
    mu = np.concatenate([ratio.grid.nuisance(tau, count) for tau in taus])
    nu = np.repeat(taus**2, count + 1)
    if not replicates:
        tail = as_set(statistics(ratio, groups, outcomes.every) >= threshold)
        return float(
            significant(
                outcomes.probabilities(tail, Points(mu, nu, np.zeros(len(mu), np.int64)))
            ).max()
        )
    counts = np.zeros(len(mu))
    for point, rows in outcomes.simulate(
        mu, nu, draws.blocks(seed, outcomes.studies, range(replicates))
    ):
        counts[point] += np.count_nonzero(statistics(ratio, groups, rows) >= threshold)
    return float(from_counts(counts, replicates).max())
