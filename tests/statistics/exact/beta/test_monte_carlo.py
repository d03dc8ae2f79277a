import numpy as np
import pytest

import xrrmeta
from tests import oracle
from tests.support import columns, paper_table, random_table
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact import table as table_module
from xrrmeta._statistics.exact.beta.model import variances
from xrrmeta._statistics.exact.grid import mu_grid
from xrrmeta._statistics.exact.pvalues import ExactTest
from xrrmeta._statistics.exact.table import Table

STATISTICS = pytest.mark.parametrize("statistic", ["wald", "likelihood_ratio"])


@STATISTICS
def test_simulation_agrees_with_enumeration_within_its_stated_error(statistic, monkeypatch):
    tables = [columns(random_table(seed, 3)) for seed in range(60)]
    settings = {"statistic": statistic, "step": 0.25, "nu_points": 3, "replicates": 12_000}
    exact = [xrrmeta.exact_meta(*table, **settings) for table in tables]
    monkeypatch.setattr(table_module, "MAX_ENUMERATED_OUTCOMES", 0)
    simulated = [xrrmeta.exact_meta(*t, seed=seed, **settings) for seed, t in enumerate(tables)]

    assert {(r.pvalue_method, r.mc_error) for r in exact} == {("enumeration", 0)}
    assert {r.pvalue_method for r in simulated} == {"monte_carlo"}
    pairs = [(e, s) for e, s in zip(exact, simulated, strict=True) if e.pvalue < 0.99]
    errors = np.array([(s.pvalue - e.pvalue) / s.mc_error for e, s in pairs])
    assert np.abs(errors).max() < 4
    assert abs(errors.mean()) < 0.5
    assert 0.7 < errors.std() < 1.3


@pytest.mark.parametrize(("mu", "share"), [(0.5, 0), (0.5, 1), (0.8, 0.5)])
def test_simulation_agrees_with_the_papers_steps(mu, share):
    table, nu = paper_table("rosiglitazone_mi"), share * oracle.nu_sup(mu)
    direct = oracle.simulated_pvalue(table, mu, nu, 100_000, seed=2)
    pvalue = xrrmeta.pvalue(*columns(table), mu=mu, nu=nu, replicates=100_000)
    assert pvalue == pytest.approx(direct, abs=4 * np.sqrt(2 * direct / 100_000))


@STATISTICS
@pytest.mark.parametrize("studies", [2, 9])
def test_a_pvalue_does_not_depend_on_the_path_to_it(statistic, studies):
    settings = MethodSettings(statistic=statistic, replicates=500)
    table = Table.from_counts(random_table(4, studies, rate=0.2))
    test = ExactTest(table, settings)
    mu = mu_grid(0.01)
    together = test.pvalues(mu, variances(mu, table, MethodSettings(nu_points=4)))
    for chunk in np.array_split(np.random.default_rng(0).permutation(len(mu)), 30):
        assert (
            test.pvalues(mu[chunk], variances(mu[chunk], table, MethodSettings(nu_points=4)))
            == together[chunk]
        ).all()


def test_the_largest_p_need_not_be_at_the_largest_nu():
    counts = columns(paper_table("rosiglitazone_mi"))
    assert (
        xrrmeta.pvalue(*counts, mu=0.51, nu=oracle.nu_sup(0.51))
        < 0.05
        <= xrrmeta.pvalue(*counts, mu=0.51)
    )


@pytest.mark.parametrize("replicates", [1, 99, 10_001])
def test_a_simulated_pvalue_is_never_zero(replicates):
    pvalue = xrrmeta.pvalue(*columns(paper_table("face_masks")), mu=0.9, replicates=replicates)
    assert pvalue == 1 / (1 + replicates)


def test_the_seed_matters_only_to_simulation():
    small, large = columns(random_table(1, 2)), columns(random_table(1, 12))
    assert xrrmeta.pvalue(*small, seed=1) == xrrmeta.pvalue(*small, seed=2)
    assert xrrmeta.pvalue(*large, seed=1) != xrrmeta.pvalue(*large, seed=2)


@pytest.mark.parametrize(("last", "method"), [(9, "enumeration"), (10, "monte_carlo")])
def test_up_to_100_000_outcomes_are_enumerated(last, method):
    result = xrrmeta.exact_meta([9, 9, 9, 9, last], [99] * 5, [0] * 5, [99] * 5, step=0.1)
    assert result.pvalue_method == method
