"""The exact test that subgroups share one θ.

T = max log L with one θ a subgroup and one τ, less max log L. p is maximised over θ and τ.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from xrrmeta._statistics.exact.adaptive import rules_out
from xrrmeta._statistics.exact.grid import Floats, Integers, from_counts
from xrrmeta._statistics.exact.machinery import draws, lanes
from xrrmeta._statistics.exact.machinery.costs import Everywhere, Rows, tile_sum
from xrrmeta._statistics.exact.machinery.enumeration import as_set
from xrrmeta._statistics.exact.machinery.jit import inlined, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalRatio
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.pvalues import significant

_THETAS_ENUMERATED, _THETAS_SIMULATED = 31, 7
_REPLICATES_A_LOOK = 1000
# From the first up to the second.
Span = tuple[int, int]


@inlined
def _least(
    everywhere: Everywhere, rows: Rows, i: int, studies: Span, tiles: Span, near: int, least: int
) -> int:
    """Lower `least` by some studies' costs in these tiles, leaving out the one that is `near`."""
    (costs, bounds), (start, stop) = everywhere, studies
    lowest = lanes.repeat(least, lanes.load(costs, 0, TILE))
    for part in range(tiles[0] // TILE, (tiles[1] - 1) // TILE + 1):
        first, last = max(tiles[0] - TILE * part, 0), min(tiles[1] - TILE * part, TILE)
        open_tiles = (1 << last) - (1 << first) & ~(int(near // TILE == part) << near % TILE)
        open_tiles &= lanes.at_least(least - 1, tile_sum(bounds, part, rows, i, start, stop))
        while open_tiles:
            tile = TILE * part + lanes.lowest_bit(open_tiles)
            lowest = lanes.smaller(lowest, tile_sum(costs, tile, rows, i, start, stop))
            open_tiles &= open_tiles - 1
    return int(lanes.smallest(lowest))


@kernel
def _fill_least_costs(
    everywhere: Everywhere,
    starts: Integers,
    centres: Integers,
    groups: Integers,
    rows: Rows,
    out: Integers,
) -> None:
    """Lower each data set's least cost with one θ, and with one a subgroup, in the rows of `out`.

    Subgroup g has the studies from `groups[g]`. The tile of a level's centre is summed first, so
    that bounds rule out most others. One level is done at a time, so that it stays in the cache.
    """
    for level in range(len(centres)):
        tiles = starts[level] // TILE, starts[level + 1] // TILE
        near = min(centres[level] // TILE, tiles[1] - 1)
        for i in range(len(rows)):
            total, apart = lanes.repeat(0, lanes.load(everywhere.costs, 0, TILE)), 0
            for group in range(len(groups) - 1):
                studies = groups[group], groups[group + 1]
                summed = tile_sum(everywhere.costs, near, rows, i, studies[0], studies[1])
                total = total + summed
                least = _least(everywhere, rows, i, studies, tiles, near, lanes.smallest(summed))
                apart += least
            out[1, i] = min(out[1, i], apart)
            # One θ cannot cost less than one a subgroup.
            if apart < out[0, i]:
                upper = min(out[0, i], lanes.smallest(total))
                out[0, i] = _least(everywhere, rows, i, (0, groups[-1]), tiles, near, upper)


def statistics(ratio: NormalRatio, groups: Integers, rows: Rows, mu: float) -> Integers:
    """Find each data set's T. It is quickest where they were drawn near this μ."""
    least, [centres] = np.full((2, len(rows)), 2**31 - 1), ratio.centres(np.array([mu]))
    _fill_least_costs(ratio.everywhere, ratio.grid.starts, centres, groups, rows, least)
    return np.asarray(least[0] - least[1])


def subgroup_pvalue(
    ratio: NormalRatio, groups: Integers, taus: Floats, replicates: int, seed: int
) -> float:
    """Test one θ in all subgroups. With no replicates, p is enumerated."""
    outcomes = ratio.outcomes
    observed, estimate = outcomes.observed[None].astype(np.uint32), ratio.grid.fit.rounded()[0]
    threshold = statistics(ratio, groups, observed, estimate)[0] - ratio.rounding
    if threshold <= 0:
        return 1.0
    count = _THETAS_SIMULATED if replicates else _THETAS_ENUMERATED
    mu = np.concatenate([ratio.grid.nuisance(tau, count) for tau in taus])
    nu = np.repeat(taus**2, count + 1)
    if not replicates:
        tail = as_set(statistics(ratio, groups, outcomes.every, estimate) >= threshold)
        chances = outcomes.probabilities(tail, Points(mu, nu, np.zeros(len(mu), np.int64)))
        return float(significant(chances).max())

    def counts(point: int, span: range) -> Iterator[tuple[int, int]]:
        """Count a span's replicates in a point's tail, and give the running count and number."""
        blocks = draws.blocks(seed, outcomes.studies, range(span.stop))
        found, done, before = 0, span.start, 0
        for _, rows in outcomes.simulate(mu[[point]], nu[[point]], blocks):
            for start in range(done - before, len(rows), _REPLICATES_A_LOOK):
                part = rows[start : start + _REPLICATES_A_LOOK]
                found += int((statistics(ratio, groups, part, mu[point]) >= threshold).sum())
                done += len(part)
                yield found, done
            before += len(rows)

    # Only the largest count matters, so a point is dropped once it has surely fallen behind.
    first = min(_REPLICATES_A_LOOK, replicates)
    rough = [next(counts(point, range(first)))[0] for point in range(len(mu))]
    largest = max(rough)
    for point in sorted(range(len(mu)), key=rough.__getitem__, reverse=True):
        for more, done in chain([(0, first)], counts(point, range(first, replicates))):
            if _is_surely_below((rough[point] + more) / done, done, largest / replicates):
                break
            largest = max(largest, rough[point] + more)
    return float(from_counts(np.array(largest), replicates))


def _is_surely_below(part: float, replicates: int, whole: float) -> bool:
    """Say whether the first replicates' part in the tail shows that all fall short of `whole`."""
    return part < whole and (whole == 1 or bool(rules_out(part, whole, replicates)))
