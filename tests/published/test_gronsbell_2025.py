"""Gronsbell, McCaw, Regis and Tian, Stats 2025;8(1):5, as the tables of its preprint have it.

docs/method.md explains each difference.
"""

import pytest

import xrrmeta
from tests import oracle
from tests.support import columns, paper_table

# Tables 2 and 3 print 0.51 to 0.82, 0.56 to 0.90 and 0.11 to 0.27, from few replicates. These are
# the values at 200,000: studies used, estimate, limits and p.
CONVERGED = {
    "rosiglitazone_mi": (38, 0.673101, 0.505, 0.799, 0.042),
    "rosiglitazone_cvd": (23, 0.792184, 0.577, 0.901, 0.007),
    "face_masks": (23, 0.180851, 0.112, 0.265, 0.0),
}


@pytest.mark.parametrize("search", ["adaptive", "grid", "paper"])
@pytest.mark.parametrize("name", CONVERGED)
def test_the_three_intervals(name, search):
    used, estimate, low, high, pvalue = CONVERGED[name]
    result = xrrmeta.exact_meta(*columns(paper_table(name)), search=search)
    assert (result.studies_used, result.pvalue_method) == (used, "monte_carlo")
    assert result.estimate == pytest.approx(estimate, abs=1e-6)
    assert (result.ci_low, result.ci_high) == pytest.approx((low, high), abs=0.01)
    assert result.pvalue == pytest.approx(pvalue, abs=3 * result.mc_error)


def test_the_largest_pvalue_is_not_at_the_boundary():
    counts = columns(paper_table("rosiglitazone_mi"))
    at_zero, at_boundary = (
        xrrmeta.pvalue(*counts, nu=nu, replicates=200_000) for nu in (0, 1 / 12)
    )
    assert (at_zero, at_boundary) == pytest.approx((0.042, 0.034), abs=0.002)


@pytest.mark.parametrize(("name", "mu"), [("rosiglitazone_mi", 0.81), ("rosiglitazone_cvd", 0.565)])
def test_values_just_inside_the_printed_limits_are_rejected(name, mu):
    assert xrrmeta.pvalue(*columns(paper_table(name)), mu=mu, replicates=50_000) < 0.045


def test_the_worked_example_of_unequal_arms():
    """Section 3.2.2: 50 of 80 treated patients are kept, with 0, 1 or 2 of the two events."""
    _, one, both = (count / (80 * 79) for count in (30 * 29, 2 * 50 * 30, 50 * 49))
    # The second study's empty outcome is dropped, which leaves its one treated event.
    estimate = (one * 1 / 2 + both * 2 / 3 + 1) / 2
    table = [(2, 80, 1, 50), (1, 100, 0, 90)]
    result = xrrmeta.exact_meta(*columns(table))
    assert result.estimate == pytest.approx(estimate, abs=1e-12)
    assert result.pvalue == pytest.approx(oracle.enumerated_pvalue(table, 0.5, 0), abs=1e-9)


def test_the_toy_example_is_plainly_protective():
    """Section 2.2: six studies of 0 against 20 events, where a normal random effect is vague."""
    result = xrrmeta.exact_meta([0] * 6, [100] * 6, [20] * 6, [100] * 6)
    assert (result.estimate, result.ci_low, result.rr) == (0, 0, 0)
    assert result.pvalue == 1 / 10_001
    # Bimodal Betas are ruled out, so μ = 1/5 is far outside.
    assert result.ci_high < 0.06


def test_the_two_statistics_disagree_on_cardiovascular_death():
    counts = columns(paper_table("rosiglitazone_cvd"))
    ratio = xrrmeta.exact_meta(*counts, statistic="likelihood_ratio")
    assert (ratio.ci_low, ratio.ci_high) == pytest.approx((0.49, 0.775), abs=0.015)
    assert ratio.pvalue > 0.05 > xrrmeta.pvalue(*counts)
