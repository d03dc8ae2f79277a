"""Exactness itself: summed over every outcome, the interval covers at least as often as stated."""

import numpy as np
import pytest

import xrrmeta
from tests import oracle
from tests.support import columns

# Each row gives a study's total events as its first count.
DESIGNS = {
    "one study": [(9, 300, 0, 100)],
    "opposite imbalances": [(4, 200, 0, 50), (5, 60, 0, 150)],
    "four tiny studies": [(1, 400, 0, 100), (2, 90, 0, 80), (2, 30, 0, 90), (3, 70, 0, 35)],
    "one dominant study": [(14, 1456, 0, 2895), (1, 357, 0, 176), (2, 50, 0, 60)],
}


@pytest.mark.parametrize("statistic", ["wald", "likelihood_ratio"])
@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize("design", DESIGNS)
def test_coverage_is_at_least_the_confidence_level(design, level, statistic):
    tables = oracle.outcomes(DESIGNS[design])
    settings = {"confidence_level": level, "statistic": statistic, "step": 0.01}
    results = [xrrmeta.exact_meta(*columns(table), **settings) for table in tables]
    coverages = []
    # True values both on and between the grid points of μ and ν.
    for mu in [0.01, 0.05, 0.123, 0.2, 0.35, 0.4567, 0.5, 0.61, 0.777, 0.9, 0.98]:
        covers = np.array([result.ci_low < mu < result.ci_high for result in results])
        for share in [0, 0.05, 0.37, 0.7, 1]:
            chances = [oracle.probability(t, mu, share * oracle.nu_sup(mu)) for t in tables]
            assert sum(chances) == pytest.approx(1)
            coverages.append(covers @ chances)
    assert min(coverages) >= level
    # And not because the intervals cover everything.
    assert min(coverages) < level + 0.6 * (1 - level)
