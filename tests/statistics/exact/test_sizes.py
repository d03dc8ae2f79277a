"""The likelihood ratio is right with many studies, huge counts and extreme ratios."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import optimize, special

import xrrmeta
from tests.support import columns
from xrrmeta._pipeline.tasks.batches import key_of
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion, possible_refinements, precise_interval
from xrrmeta._statistics.exact.large.size import is_large
from xrrmeta._statistics.exact.normal.questions import HeterogeneityQuestion, SubgroupQuestion
from xrrmeta._statistics.exact.pvalues import ExactTest
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.questions import from_memory

NORMAL = MethodSettings(model="normal")
HUGE = [(450_000 + 1000 * k, 5_000_000, 450_000, 5_000_000) for k in range(5)]
EXTREME = [(48, 50, 1, 50), (95, 100, 2, 100), (29, 30, 0, 30), (60, 60, 1, 60), (39, 40, 1, 40)]
TOO_ALIKE = [
    *[(420, 1560, 790, 3150), (6, 100, 5, 100), (1, 240, 1, 245)],
    *[(1, 30, 1, 28), (7, 70, 6, 64), (7, 220, 6, 225)],
]
# Aspirin after infarction (Fleiss 1993).
ASPIRIN = [
    *[(49, 615, 67, 624), (44, 758, 64, 771), (102, 832, 126, 850), (32, 317, 38, 309)],
    *[(85, 810, 52, 406), (246, 2267, 219, 2257), (1570, 8587, 1720, 8600)],
]


def like_studies(studies, events, tau, theta=-0.2, seed=0):
    random = np.random.default_rng(seed)
    sizes = (5 * events * random.uniform(0.7, 1.3, studies)).astype(int) + 1
    effects = random.normal(theta, tau, studies) / 2
    treated, control = (random.binomial(sizes, special.expit(w * effects - 2.2)) for w in (1, -1))
    return np.column_stack([treated, sizes, control, sizes]).tolist()


def profile_width(rows):
    """Of the log odds ratio's profile-likelihood interval, with each study taken as normal."""
    a, n1, c, n2 = np.array(rows, float).T
    effects = np.log(a / (n1 - a) * (n2 - c) / c)
    within = 1 / a + 1 / c + 1 / (n1 - a) + 1 / (n2 - c)
    variances = within + np.append(0, np.geomspace(1e-9, 4, 600))[:, None]

    def deviance(theta):
        return (np.log(variances) + (effects - theta) ** 2 / variances).sum(axis=1).min()

    best = optimize.minimize_scalar(deviance, bounds=(effects.min(), effects.max()))
    low, high = (
        optimize.brentq(lambda at: deviance(at) - best.fun - 3.8415, best.x, best.x + reach)
        for reach in (-2, 2)
    )
    return high - low


@pytest.mark.slow
@settings(max_examples=5)
@given(
    studies=st.integers(30, 60),
    events=st.sampled_from([100, 400, 1500, 20_000]),
    tau=st.sampled_from([0, 0.05, 0.3, 1]),
    theta=st.floats(-1.5, 1.5),
)
@example(studies=300, events=400, tau=0.2, theta=-0.25)
def test_many_like_studies_give_about_the_profile_likelihoods_width(studies, events, tau, theta):
    rows = like_studies(studies, events, tau, theta)
    interval = precise_interval(Table.from_counts(rows, odds=True), NORMAL, from_memory())
    _, low, high = interval.ratios
    assert 0.95 < np.log(high / low) / profile_width(rows) < 1.25


@pytest.mark.slow
def test_huge_counts_give_a_narrow_interval():
    result = xrrmeta.exact_meta(*columns(HUGE), model="normal", replicates=2000)
    assert 0.995 < result.ratio_low < 1.002 < 1.008 < result.ratio_high < 1.015
    assert result.prediction_low < result.ratio_low < result.ratio_high < result.prediction_high


@pytest.mark.slow
def test_more_large_studies_narrow_the_beta_models_likelihood_ratio_too():
    rows, chosen = like_studies(160, 400, 0.2), {"statistic": "likelihood_ratio", "replicates": 999}
    few, many = (xrrmeta.exact_meta(*columns(part), **chosen) for part in (rows[:16], rows))
    assert 2 < (few.ci_high - few.ci_low) / (many.ci_high - many.ci_low) < 5
    assert many.ratio_low < many.ratio < many.ratio_high


@pytest.mark.slow
def test_a_large_tables_tests_keep_their_levels():
    """Each data set is drawn by NumPy's binomial, and tested with 19 replicates of a new seed."""
    random, tau, mu = np.random.default_rng(0), 0.4, np.array([0.4])
    events, pvalues = random.integers(1, 9, 151), []
    for seed in range(100):
        treated = random.binomial(events, special.expit(random.normal(special.logit(mu), tau, 151)))
        table = Table.from_counts((y, 9, n - y, 9) for y, n in zip(treated, events, strict=True))
        test = ExactTest(table, MethodSettings(model="normal", seed=seed, replicates=19))
        pvalues.append(test.pvalues(mu, np.array([[tau**2]])).item())
    assert is_large(table)
    # Three standard errors, if p is uniform on the twentieths.
    assert np.mean(pvalues) == pytest.approx(0.525, abs=0.087)
    assert 0.08 < np.mean(np.array(pvalues) <= 0.2) < 0.32


@pytest.mark.slow
def test_a_large_tables_subgroups_differ_only_where_they_do():
    def pvalue(theta):
        parts = like_studies(80, 20, 0.2), like_studies(80, 20, 0.2, theta, seed=1)
        tables = tuple(Table.from_counts(part, odds=True) for part in parts)
        return SubgroupQuestion(tables, MethodSettings(model="normal", replicates=499)).answer()[0]

    assert pvalue(0.3) < 0.01 < 0.05 < pvalue(-0.2)


@pytest.mark.parametrize("chosen", [{"model": "normal"}, {}, {"statistic": "likelihood_ratio"}])
def test_an_extreme_ratio_has_finite_limits_that_the_test_bears_out(chosen):
    rows = EXTREME[:2] if "model" in chosen else [(400, 9000, 1, 9000), (150, 9000, 0, 9000)]
    result = xrrmeta.exact_meta(*columns(rows), **chosen)
    assert 0 < result.ratio_low < result.ratio < result.ratio_high < np.inf
    assert result.ratio > 100
    outside, inside = (
        xrrmeta.pvalue(*columns(rows), mu=ratio / (1 + ratio), **chosen)
        for ratio in (result.ratio_high, result.ratio_high / 1.011)
    )
    assert outside < 0.05 <= inside + 0.002
    method = MethodSettings(**chosen)
    assert possible_refinements(Table.from_counts(rows, odds="model" in chosen), method)


def test_taus_interval_reaches_as_far_as_the_profile_likelihoods_in_a_stored_answer_too():
    table, answers = Table.from_counts(TOO_ALIKE, odds=True), from_memory()
    question, interval = (
        HeterogeneityQuestion(table, NORMAL),
        precise_interval(table, NORMAL, answers),
    )
    assert question.reconciled(interval, answers)[1] == 0.32
    stored = np.array([0, 0.09, 1, 1.0, 1.2])
    corrected = question.reconciled(interval, lambda _: stored)
    assert corrected.tolist() == [0, 0.32, 1, *interval.ratios[1:]]


def test_a_positive_tau_does_not_have_a_homogeneity_pvalue_of_1():
    result = xrrmeta.exact_meta(*columns(ASPIRIN), model="normal", replicates=2000)
    assert result.tau > 0
    # Cochran's Q gives 0.13.
    assert 0.08 < result.heterogeneity_pvalue < 0.5


def test_only_a_large_tables_likelihood_ratio_has_a_new_stored_key():
    huge, usual = (Table.from_counts(rows, odds=True) for rows in (HUGE, ASPIRIN))
    keys = [
        key_of(kind(table, NORMAL))
        for table in (usual, huge)
        for kind in (CurveQuestion, HeterogeneityQuestion)
    ]
    # As 8350c26 gave them. The last is Wald's.
    released = [
        "5dc14cbfa4bcac48eae432269cb6c098",
        "c615ea36771ab4efc445689be646cc34",
        "a3d5e24a816d53954fd8a088b4fbe6f2",
        "29ce1d140224585912b9758eaeb362fe",
        "74eb5ab2a435b51a5d343292def4e849",
    ]
    assert [key == old for key, old in zip(keys, released, strict=False)] == [
        True,
        True,
        False,
        False,
    ]
    assert key_of(CurveQuestion(Table.from_counts(HUGE), MethodSettings())) == released[-1]
