import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xrrmeta
from tests import oracle
from tests.statistics.exact.support import drawn_rows
from tests.support import columns, paper_table, random_table, shared
from xrrmeta._statistics.exact.beta.thinning import fill_terms
from xrrmeta._statistics.exact.beta.wald import Wald
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.table import Table


def test_moments_match_the_r_package():
    cases = json.loads(shared("reference/moments.json").read_text())
    assert len(cases) == 152
    for case in cases:
        wald = Wald(Table.from_counts(case["table"]))
        estimate, nu, variance = wald.estimate()
        expected = [case["estimate"], case["nu"], case["corrected_mean"]]
        assert [estimate, nu, wald.corrected_mean] == pytest.approx(expected, abs=1e-9)
        assert variance == pytest.approx(case["variance"], rel=1e-9)


def test_pvalues_match_the_reference_enumeration():
    cases = json.loads(shared("reference/enumerated_pvalues.json").read_text())
    assert len(cases) == 32
    for case in cases:
        for point in case["points"]:
            pvalue = xrrmeta.pvalue(*columns(case["table"]), mu=point["mu"], nu=point["nu"])
            assert pvalue == pytest.approx(point["pvalue"], abs=1e-9)


@given(st.integers(1, 40), st.integers(1, 60), st.integers(1, 60), st.booleans())
def test_every_outcomes_terms_match_the_oracle_even_beyond_an_arms_size(n, n1, n2, person_time):
    terms = np.empty((n + 1, 4))
    fill_terms(n, float(n1), float(n2), person_time, terms)
    expected = [oracle.expectations(y, n1, n - y, n2, person_time) for y in range(n + 1)]
    assert terms == pytest.approx(np.array(expected), abs=1e-12)


@pytest.mark.parametrize("person_time", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_enumeration_matches_the_oracle(seed, person_time):
    table = random_table(seed, 3, rate=0.01)
    if person_time:
        table = [(a, n1 / 97, c, n2 / 97) for a, n1, c, n2 in table]
    for mu, share in [(0.07, 0), (0.5, 0.3), (0.5, 1), (0.81, 1)]:
        nu = share * oracle.nu_sup(mu)
        expected = oracle.enumerated_pvalue(
            table, mu, nu, lambda outcome, mu: oracle.wald(outcome, mu, person_time)
        )
        pvalue = xrrmeta.pvalue(*columns(table), mu=mu, nu=nu, person_time=person_time)
        assert pvalue == pytest.approx(expected, rel=1e-8)


def test_ties_count_as_exceeding():
    # Of 2^3 equally likely outcomes, (1, 1, 1) and its mirror image (0, 0, 0) tie.
    assert xrrmeta.pvalue([1] * 3, [50] * 3, [0] * 3, [50] * 3, nu=0) == 0.25
    # T is 0 here, though thirds are not exact in binary.
    assert xrrmeta.pvalue([1, 2], [30, 30], [2, 1], [30, 30]) == 1


LARGE = {
    "thousands": [(1570, 8587, 1720, 8600), (246, 2267, 219, 4257), (850, 8100, 520, 4060)],
    "167,885": [(83_000, 2_000_000, 84_885, 2_000_000), (900, 20_000, 2000, 41_000)],
}


@pytest.mark.parametrize(
    ("name", "mu", "share"),
    [
        ("thousands", 0.52, 0),
        ("thousands", 0.4, 0.3),
        ("thousands", 0.62, 1),
        ("167,885", 0.479, 0),
    ],
)
def test_large_counts_match_direct_simulation(name, mu, share):
    table, nu = LARGE[name], share * oracle.nu_sup(mu)
    replicates = 1500 if name == "thousands" else 400
    direct = oracle.simulated_pvalue(table, mu, nu, replicates, seed=1)
    pvalue = xrrmeta.pvalue(*columns(table), mu=mu, nu=nu, replicates=50_000)
    assert 0.02 < pvalue < 0.9
    assert direct == pytest.approx(pvalue, abs=4 * np.sqrt(pvalue * (1 - pvalue) / replicates))


@pytest.mark.parametrize("replicates", [7, 8, 1003])
def test_counting_eight_at_a_time_agrees_with_one_at_a_time(replicates):
    table, mu = Table.from_counts(paper_table("face_masks")), np.array([0.21])
    [block] = draws.blocks(0, len(table.trials), range(replicates))
    statistic = Wald(table)
    [count] = statistic.exceedances(mu, Points(mu, np.array([0.03]), np.array([0])), [block])
    sums = statistic._terms[drawn_rows(statistic.outcomes, 0.21, 0.03, block)].sum(axis=1)
    estimate, variance, _, _ = oracle.moments_of_sums(sums.T, len(table.trials))
    expected = np.sum(
        (estimate - mu) ** 2 / variance >= oracle.wald(paper_table("face_masks"), 0.21)
    )
    assert 0 < count == expected < replicates
