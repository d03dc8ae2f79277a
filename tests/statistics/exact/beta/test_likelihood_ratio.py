from functools import cache

import numpy as np
import pytest
from scipy import optimize
from xrrmeta._statistics.exact.beta.likelihood import outcome_bins
from xrrmeta._statistics.exact.beta.likelihood_ratio import LikelihoodRatio

import xrrmeta
from tests import oracle
from tests.support import columns, paper_table, random_table
from xrrmeta._statistics.exact.beta.pmf import pmfs
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.table import Table

RATIO = {"statistic": "likelihood_ratio"}


@pytest.mark.parametrize(
    "table",
    [
        [(2, 80, 1, 50), (1, 100, 0, 90)],
        [(0, 40, 3, 40), (3, 25, 0, 25), (1, 60, 1, 60)],
        [(6, 300, 1, 100), (0, 20, 4, 70)],
    ],
)
def test_enumeration_matches_the_oracle(table):
    grid = LikelihoodRatio(Table.from_counts(table)).grid
    points = list(zip(grid.mu, grid.share, strict=True))

    @cache
    def statistic(outcome, mu):
        return oracle.likelihood_ratio(outcome, mu, points, grid.levels)

    for mu, share in [(0.11, 0), (0.5, 0.4), (0.5, 1), (0.83, 1)]:
        nu = share * oracle.nu_sup(mu)
        expected = oracle.enumerated_pvalue(table, mu, nu, lambda o, mu: statistic(tuple(o), mu))
        pvalue = xrrmeta.pvalue(*columns(table), mu=mu, nu=nu, **RATIO)
        assert pvalue == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("table", "mu"),
    [
        (paper_table("face_masks"), 0.27),
        (paper_table("rosiglitazone_mi"), 0.52),
        ([(900, 9000, 1000, 8000), (400, 5000, 380, 5100), (700, 9000, 300, 4000)], 0.45),
    ],
)
def test_skipping_tiles_by_their_bounds_changes_no_replicate(table, mu):
    """The same random numbers, with every likelihood summed in floating point."""
    table, replicates, nu = Table.from_counts(table), 1500, 0.2 * oracle.nu_sup(mu)
    statistic = LikelihoodRatio(table)
    grid, bins = statistic.grid, outcome_bins(table.design)
    [slots] = draws.blocks(1, len(table.trials), replicates)
    mus = np.append(grid.mu, [mu] * len(grid.levels))
    nus = np.append(grid.share, grid.levels) * [oracle.nu_sup(value) for value in mus]
    heights = 0
    for (n, n1, n2, y), start, own in zip(table.trials, table.design.offsets, slots, strict=False):
        uniforms = own[np.argsort(own[:-1, draws.REPLICATE]), draws.UNIFORM] / draws.UNIFORM_RANGE
        cuts = pmfs(n, n1 / n2, np.array([mu]), np.array([nu]))[0].cumsum()
        rows = bins[start : start + n + 1] - bins[start]
        pooled = np.add.reduceat(pmfs(n, n1 / n2, mus, nus), np.unique(rows, True)[1], axis=1)
        heights += np.log(pooled[:, rows[np.append(y, cuts.searchsorted(uniforms))]] + 1e-150)
    ratios = heights.max(axis=0) - heights[len(grid.mu) :].max(axis=0)

    [[count]] = statistic.exceedances(np.array([mu]), np.array([[nu]]), slots)
    assert 20 < count < replicates - 20
    assert np.sum(ratios[1:] >= ratios[0]) <= count <= np.sum(ratios[1:] >= ratios[0] - 0.002)


@pytest.mark.parametrize(
    "table",
    [random_table(3, 6), [(9, 90, 1, 80), (2, 70, 11, 60), (5, 200, 5, 100), (12, 50, 3, 60)]],
)
def test_the_estimate_maximises_the_likelihood(table):
    def cost(point):
        mu, share = point
        return -np.log(oracle.probability(oracle.informative(table), mu, share * oracle.nu_sup(mu)))

    starts = [optimize.minimize_scalar(lambda mu: cost((mu, 0)), bounds=(0.01, 0.99)).x, 0.5]
    free = optimize.minimize(cost, starts, bounds=[(0.01, 0.99), (0.01, 1)], method="Nelder-Mead")
    mu, share = min([(starts[0], 0), free.x], key=cost)
    result = xrrmeta.exact_meta(*columns(table), step=0.1, **RATIO)
    assert (result.estimate, result.nu) == pytest.approx((mu, share * oracle.nu_sup(mu)), abs=2e-4)


def test_one_study_gives_its_own_rate_ratio_however_unequal_its_arms():
    result = xrrmeta.exact_meta([1], [400], [1], [100], **RATIO)
    assert (result.rr, result.nu) == pytest.approx((0.25, 0), abs=1e-5)
    assert result.statistic == "likelihood_ratio"


def test_the_grid_depends_on_totals_and_arm_sizes_alone():
    one = LikelihoodRatio(Table.from_counts([(0, 900, 600, 700), (30, 90, 2, 90)])).grid
    other = LikelihoodRatio(Table.from_counts([(350, 900, 250, 700), (9, 90, 23, 90)])).grid
    assert all(map(np.array_equal, one, other))
