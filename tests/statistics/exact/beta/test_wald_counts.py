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
LARGE_LAST = {
    "growing": [(n, 12 * n, n * 7 // 6, (11 + n % 7) * n) for n in (20, 60, 110, 200, 350, 900)],
    "mixed": TABLES["mixed"],
    # The first studies often agree exactly, so their ceiling fails, and all are summed after all.
    "tied first": [(1, 50, 0, 50), (0, 50, 1, 50)] * 2 + [(700, 9000, 650, 9000)] * 2,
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


def far_points(wald, share):
    """Where the observed statistic is large, though some replicates still reach it."""
    estimate = wald.estimate()
    steps = np.concatenate([np.linspace(-9, -2.5, 40), np.linspace(2.5, 30, 40)])
    mu = np.clip(estimate.mu + steps * estimate.variance**0.5, 0.001, 0.999).round(6)
    return Points(mu, share * nu_sup(mu), np.arange(len(mu)))


@pytest.mark.parametrize("share", [0, 0.05, 1])
@pytest.mark.parametrize("name", LARGE_LAST)
def test_leaving_the_largest_studies_out_changes_no_count(name, share):
    wald = Wald(Table.from_counts(LARGE_LAST[name]))
    points = far_points(wald, share)
    [block] = draws.blocks(3, wald.outcomes.studies, range(3001))
    expected = plain_counts(wald, points.mu, points.nu, block)
    assert max(expected) > 0
    assert wald.exceedances(points.mu, points, [block]).tolist() == expected


def test_the_largest_study_is_left_out_far_from_the_estimate():
    wald, mu = Wald(Table.from_counts(LARGE_LAST["growing"])), np.full(16, 0.2)
    [block] = draws.blocks(3, wald.outcomes.studies, range(3001))
    sweep, _ = wald._room(block)
    sweep.next_ends.fill(-1)
    wald.exceedances(mu, Points(mu, nu_sup(mu), np.arange(16)), [block])
    assert (sweep.next_ends[:, 0] >= 0).all()
    assert (sweep.next_ends[:, -1] == -1).all()


def test_among_many_studies_a_ceiling_that_settles_little_is_soon_given_up():
    treated = np.random.default_rng(0).binomial(100, 0.45, 400).tolist()
    wald = Wald(Table.from_counts([(y, 2000, 100 - y, 2500) for y in treated]))
    mu = np.linspace(0.02, 0.98, 64)
    [block] = draws.blocks(3, 400, range(1000))
    wald.exceedances(mu, Points(mu, nu_sup(mu) / 2, np.arange(64)), [block])
    # Under one for each point and replicate. A limit on the doubts alone would allow 60.
    assert 0 < wald._ceilings.lookups[0] < 64 * 1000


@pytest.mark.parametrize("seed", range(12))
def test_no_data_set_passes_the_ceiling_of_its_first_studies(seed):
    random = np.random.default_rng(seed)
    wald = Wald(Table.from_counts(random_table(seed, 7) + LARGE_LAST["growing"][: seed % 3]))
    offsets, studies = wald.outcomes.offsets, wald.outcomes.studies
    # Alike in every study, which is where the statistic is largest.
    shares = np.clip(random.random((20_000, 1)) + random.normal(0, 0.05, (20_000, studies)), 0, 1)
    terms = wald._terms[offsets[:-1] + np.rint(shares * (np.diff(offsets) - 1)).astype(int)]
    mu, (a, b, c, _) = random.random(), terms.sum(axis=1).T
    statistic = (a - studies * mu) ** 2 / np.maximum(c - b * b / studies, 1e-12)
    for j in range(2, studies):
        (a, b, c, _), rest = terms[:, :j].sum(axis=1).T, studies - j
        gap = abs(a + rest * b / j - studies * mu) + wald._ceilings.gap_slack[j]
        spread = c - b * b / j + wald._ceilings.least_spread[j]
        ceiling = gap**2 / np.maximum(spread, 1e-300) + rest * studies / j
        assert (statistic <= ceiling * (1 + 1e-6)).all()
