"""The kernel's counts against every replicate drawn, summed and judged plainly."""

import numpy as np
import pytest

from tests.support import paper_table, random_table
from xrrmeta._statistics.exact.beta.model import nu_sup
from xrrmeta._statistics.exact.beta.wald import Wald
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.table import Table

TABLES = {
    "rare": paper_table("rosiglitazone_cvd"),
    "mixed": paper_table("face_masks"),
    "ties": [(1, 50, 0, 50)] * 12 + [(0, 50, 1, 50)] * 7 + [(1, 50, 1, 50)] * 2,
    "one arm": [(0, 90, 2, 100)] * 12,
    # Here single precision is at its worst: the variance is a small difference of large sums.
    "huge": [(20_000 + 40 * k, 10**6, 20_000, 10**6) for k in range(4)],
    "random": random_table(5, 14),
}


def plain_counts(wald, mu, nu, block):
    offsets, studies = wald.outcomes.offsets, wald.outcomes.studies
    uniforms = np.take_along_axis(block.uniforms, block.ranks.astype(int), axis=1)
    counts = []
    for part, masses in wald.outcomes.batches(mu, nu):
        for at, (own, threshold) in enumerate(
            zip(mu[part], wald._thresholds(mu[part]), strict=True)
        ):
            pmfs, sums = masses[at // TILE, :, at % TILE], 0
            for study, drawn in enumerate(uniforms):
                first, last = offsets[study], offsets[study + 1] - 1
                cuts = (pmfs[first:last].cumsum() * 2**31 + 0.5).astype(np.int64)
                sums = sums + wald._terms[first + cuts.searchsorted(drawn, "right")]
            a, b, c, d = sums.T
            m = b * (1 / studies)
            variance = np.maximum(m * (1 - m) * d, c - b * m)
            counts.append(int(((a - studies * own) ** 2 >= threshold * variance).sum()))
    return counts


@pytest.mark.parametrize("replicates", [5, 3001])
@pytest.mark.parametrize("name", TABLES)
def test_counts_are_those_of_double_precision_on_any_path(name, replicates):
    wald, random = Wald(Table.from_counts(TABLES[name])), np.random.default_rng(replicates)
    near = np.clip(wald.estimate().mu + np.arange(-18, 18) / 4000, 0.001, 0.999)
    # Small steps, jumps, and small steps again, so that studies are held, let go and held again.
    mu = np.concatenate([near, random.random(20), [0.001, 0.5, 0.999], near[::-1]])
    shares = np.concatenate([np.zeros(36), random.random(20), [0, 0, 1], np.full(36, 0.4)])
    points = Points(mu, shares * nu_sup(mu), np.arange(len(mu)))
    [block] = draws.blocks(3, wald.outcomes.studies, range(replicates))
    expected = plain_counts(wald, mu, points.nu, block)
    assert len(set(expected)) > 1
    for _ in range(2):
        assert wald.exceedances(mu, points, [block]).tolist() == expected
