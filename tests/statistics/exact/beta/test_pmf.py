import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from tests import oracle
from tests.statistics.exact.support import pmfs


def pmf(n, ratio, mu, nu):
    return pmfs(n, ratio, np.array([mu]), np.array([nu]))[0]


@given(
    n=st.integers(1, 150),
    log_ratio=st.floats(-6, 6),
    mu=st.floats(0.001, 0.999),
    share=st.just(0.0) | st.floats(0.01, 1),
)
def test_recurrence_equals_numerical_integration(n, log_ratio, mu, share):
    point = (n, np.exp(log_ratio), mu, share * oracle.nu_sup(mu))
    assert pmf(*point) == pytest.approx(oracle.pmf(*point), rel=1e-8, abs=1e-15)


@pytest.mark.parametrize("n", [1, 2, 1000, 20_000])
@pytest.mark.parametrize("mu", [0.001, 0.3, 0.5, 0.999])
@pytest.mark.parametrize("share", [0.001, 1])
def test_equal_arms_give_the_beta_binomial(n, mu, share):
    nu = share * oracle.nu_sup(mu)
    expected = stats.betabinom.pmf(np.arange(n + 1), n, *oracle.shapes(mu, nu))
    assert pmf(n, 1.0, mu, nu) == pytest.approx(expected, rel=1e-6, abs=1e-100)


@pytest.mark.parametrize("ratio", [1e-6, 0.03, 0.999, 2.0, 1e6])
@pytest.mark.parametrize(("mu", "share"), [(0.001, 1), (0.2, 1e-4), (0.5, 1), (0.97, 0.1)])
def test_large_counts_have_the_right_first_two_moments(ratio, mu, share):
    n, nu = 167_885, share * oracle.nu_sup(mu)
    a, b = oracle.shapes(mu, nu)
    x = np.linspace(-50, 50, 100_001)
    log_weight = a * special.log_expit(x) + b * special.log_expit(-x)
    weight, chance = special.softmax(log_weight), special.expit(x + np.log(ratio))
    y, computed = np.arange(n + 1.0), pmf(n, ratio, mu, nu)
    assert computed @ y == pytest.approx(n * weight @ chance, rel=1e-7)
    assert computed @ (y * (y - 1)) == pytest.approx(n * (n - 1) * weight @ chance**2, rel=1e-7)


@pytest.mark.parametrize("nu", [1e-300, 1e-29, 1e-20, 1e-14])
@pytest.mark.parametrize("ratio", [0.4, 1.0, 3.0])
def test_a_vanishing_variance_gives_the_binomial(nu, ratio):
    assert pmf(2000, ratio, 0.3, nu) == pytest.approx(pmf(2000, ratio, 0.3, 0.0), abs=1e-10)


def test_a_point_does_not_depend_on_the_others_in_its_batch():
    mu = np.linspace(0.01, 0.99, 37)
    nu = np.array([oracle.nu_sup(value) for value in mu]) * np.linspace(0, 1, 37)
    together = pmfs(9, 0.2, mu, nu)
    assert (together == [pmf(9, 0.2, *point) for point in zip(mu, nu, strict=True)]).all()
