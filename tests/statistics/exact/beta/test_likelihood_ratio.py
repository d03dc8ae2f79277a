from functools import cache

import numpy as np
import pytest
from scipy import optimize

import xrrmeta
from tests import oracle
from tests.support import columns, random_table
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.statistic import prepare
from xrrmeta._statistics.exact.table import Table

RATIO = {"statistic": "likelihood_ratio"}


def grid_of(table):
    return prepare(Table.from_counts(table), MethodSettings(**RATIO)).grid


@pytest.mark.parametrize(
    "table",
    [
        [(2, 80, 1, 50), (1, 100, 0, 90)],
        [(0, 40, 3, 40), (3, 25, 0, 25), (1, 60, 1, 60)],
        [(6, 300, 1, 100), (0, 20, 4, 70)],
    ],
)
def test_enumeration_matches_the_oracle(table):
    grid = grid_of(table)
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
    one = grid_of([(0, 900, 600, 700), (30, 90, 2, 90)])
    other = grid_of([(350, 900, 250, 700), (9, 90, 23, 90)])
    assert np.array_equal([one.mu, one.nu], [other.mu, other.nu])
