"""The result under a prior on τ, against a reference, a full search and an independent pmf."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import special, stats

import xrrmeta
from tests.statistics.exact.normal import oracle
from tests.support import columns, random_table, shared
from xrrmeta._methods.priors import TYPICAL, HalfNormal
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact import typical
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table

REFERENCE = ("one trial", "two small trials", "three agreeing trials", "one dominant trial")
REFERENCE += ("discordant", "rosiglitazone, infarction")
# A row's first count is the study's total events.
DESIGNS = {
    "one large trial": ((60, 1000, 0, 1000),),
    "three sparse trials": ((3, 200, 0, 50), (4, 60, 0, 150), (5, 90, 0, 80)),
}
# All but 0 lie between the points of the lattice.
THETAS = (-2.311, -0.773, 0, 0.1231, 1.053)
# The prior in 200 parts of equal chance, cut at 2.
_PRIOR = stats.lognorm(1.74 / 2, scale=np.exp(-2.56 / 2))
TAUS = _PRIOR.ppf((np.arange(200) + 0.5) / 200 * _PRIOR.cdf(2))


def interval_of(rows, kind=typical.TypicalQuestion, **settings):
    chosen = MethodSettings(**{"model": "normal", "tau_prior": "typical"} | settings)
    question = kind(Table.from_counts(rows, odds=chosen.model == "normal"), chosen)
    return question.interval(question.answer())


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_is_matched(name):
    case = json.loads(shared("reference/typical_heterogeneity.json").read_text())[name]
    result = xrrmeta.exact_meta(*columns(case["table"]), preset="review")
    [common] = result.comparators.query("method == 'Exact-CE'").itertuples()
    assert result.ratio == pytest.approx(case["ratio"], rel=1e-3)
    ours = common.ratio, common.ratio_low, common.ratio_high, common.pvalue
    assert ours == pytest.approx(tuple(case["common"].values()), rel=2e-3)
    *limits, pvalue = case["any"].values()
    assert (result.any_low, result.any_high) == pytest.approx(limits, abs=6e-4)
    assert result.any_pvalue == pytest.approx(pvalue, abs=1e-4)
    *limits, pvalue = case["typical"].values()
    assert (result.ratio_low, result.ratio_high) == pytest.approx(limits, rel=0.03)
    assert result.pvalue == pytest.approx(pvalue, rel=0.03, abs=0.002)


@cache
def chances(design, theta):
    """Of each outcome, where τ is drawn from the prior."""
    return np.mean([oracle.probabilities(design, theta, tau) for tau in TAUS[2::5]], axis=0)


def coverages(design, level):
    found = [interval_of(it, confidence_level=level) for it in oracle.outcomes(design)]
    low, high = special.logit([(it.ci_low, it.ci_high) for it in found]).T
    return [chances(design, theta) @ ((low < theta) & (theta < high)) for theta in THETAS]


@pytest.mark.parametrize("level", [0.8, pytest.param(0.95, marks=pytest.mark.slow)])
@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_the_level_holds_on_average_over_the_prior(design, level):
    covered = coverages(design, level)
    assert level - 0.002 < min(covered) < level + 0.04


def test_wrong_weights_lose_the_level(monkeypatch):
    taus, weights = typical.quadrature(TYPICAL, 2.0)
    tilted = weights * np.linspace(2, 0, len(weights)) ** 2
    monkeypatch.setattr(typical, "quadrature", lambda *_: (taus, tilted / tilted.sum()))
    assert min(coverages(DESIGNS["one large trial"], 0.8)) < 0.75


@pytest.mark.parametrize("mu", [0.2, 0.45, 0.5])
def test_the_integral_is_fine_enough_for_one_large_trial(mu):
    counts = columns([(20, 1000, 60, 1000)])
    each = [xrrmeta.pvalue(*counts, mu=mu, nu=tau**2, model="normal") for tau in TAUS]
    assert xrrmeta.pvalue(*counts, mu=mu, preset="review") == pytest.approx(np.mean(each), abs=2e-3)


@pytest.mark.parametrize("prior", [TYPICAL, HalfNormal(0.5)])
def test_the_nodes_have_the_priors_distribution(prior):
    known = _PRIOR if prior == TYPICAL else stats.halfnorm(scale=0.5)
    taus, weights = typical.quadrature(prior, 2.0)
    assert weights.sum() == pytest.approx(1)
    assert taus @ weights == pytest.approx(known.expect(ub=2, conditional=True), rel=0.005)


@pytest.mark.parametrize("model", ["normal", "beta"])
@pytest.mark.parametrize("seed", range(4))
def test_the_interval_lies_within_the_one_for_any_tau(seed, model):
    rows = random_table(seed, 2 + seed, rate=0.02)
    # As they are found, before `within` settles what the two grids' rounding leaves.
    inner = interval_of(rows, model=model, replicates=2000)
    outer = interval_of(rows, CurveQuestion, model=model, tau_prior="none", replicates=2000)
    assert outer.ci_low - 0.002 <= inner.ci_low < inner.ci_high <= outer.ci_high + 0.002
    result = xrrmeta.exact_meta(*columns(rows), model=model, tau_prior="typical", replicates=2000)
    assert result.any_low <= result.ratio_low < result.ratio_high <= result.any_high
    assert result.pvalue <= result.any_pvalue


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 100, 7, 100), (2, 150, 10, 150)],
        [(0, 50, 6, 50)],
        [(40, 50, 1, 5000), (35, 60, 2, 4000)],
        [(1, 9000, 30, 40), (2, 8000, 25, 30)],
    ],
)
def test_the_limits_are_found_to_one_percent_at_any_ratio(rows):
    result = xrrmeta.exact_meta(*columns(rows), preset="review")

    def pvalue(ratio):
        return xrrmeta.pvalue(*columns(rows), mu=ratio / (1 + ratio), preset="review")

    for limit, inwards in ((result.ratio_low, 1.01), (result.ratio_high, 1 / 1.01)):
        if 0 < limit < np.inf:
            assert pvalue(limit) < 0.05 <= pvalue(limit * inwards)
    assert result.ratio_high < np.inf


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_limits_of_the_whole_lattice(seed):
    rows = random_table(seed, 3, rate=0.015)
    quick, whole = interval_of(rows), interval_of(rows, search="grid")
    assert (quick.ci_low, quick.ci_high, quick.pvalue) == (
        whole.ci_low,
        whole.ci_high,
        whole.pvalue,
    )
