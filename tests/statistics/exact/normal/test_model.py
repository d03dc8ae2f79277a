import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import xrrmeta
from tests.statistics.exact.normal import oracle
from tests.statistics.exact.support import masses
from tests.support import columns, paper_table, shared
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact import table as table_module
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.normal import fit
from xrrmeta._statistics.exact.normal.conditional import conditional_odds_ratios, studies_of
from xrrmeta._statistics.exact.normal.pmf import NormalOutcomes
from xrrmeta._statistics.exact.normal.questions import HeterogeneityQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.tipping import TippingQuestion


def test_the_fit_matches_the_reference():
    cases = json.loads(shared("reference/normal_model.json").read_text())
    assert len(cases) == 33
    for case in cases:
        studies = studies_of(Table.from_counts(case["table"], odds=True))
        assert fit.maximise(studies, 2.0) == pytest.approx(
            (case["theta"], case["tau"], case["loglik"]), abs=1e-4
        )
        assert fit.maximise(studies, 0.0).theta == pytest.approx(case["common_theta"], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "ratio", "tau", "limits", "pvalue"),
    [
        ("rosiglitazone_mi", 1.426, 0, (1.01, 2.08), 0.047),
        ("rosiglitazone_cvd", 1.663, 0, (0.95, 3.9), 0.08),
        ("face_masks", 0.172, 0.753, (0.10, 0.27), 0),
    ],
)
def test_the_papers_data_give_the_prototypes_results(name, ratio, tau, limits, pvalue):
    """It had 5,000 replicates and steps of 0.02 in θ, and gave two digits."""
    result = xrrmeta.exact_meta(*columns(paper_table(name)), model="normal")
    assert (result.ratio, result.tau) == pytest.approx((ratio, tau), abs=1e-3)
    assert (result.ratio_low, result.ratio_high) == pytest.approx(limits, rel=0.03, abs=0.006)
    assert result.pvalue == pytest.approx(pvalue, abs=0.006)
    assert (result.measure, result.statistic, math.isnan(result.rr)) == (
        "odds_ratio",
        "likelihood_ratio",
        True,
    )


@given(
    sizes=st.tuples(st.integers(1, 400), st.integers(1, 400)),
    events=st.integers(1, 150),
    theta=st.floats(-7, 7),
    tau=st.just(0.0) | st.floats(0.01, 2),
    odds=st.booleans(),
)
def test_the_pmf_equals_plain_quadrature(sizes, events, theta, tau, odds):
    events = min(events, sum(sizes) - 1)
    row = (treated := min(events, sizes[0]), sizes[0], events - treated, sizes[1])
    [ours] = masses(
        NormalOutcomes(Table.from_counts([row], odds=odds)), [special.expit(theta)], [tau**2]
    )
    assert ours == pytest.approx(oracle.pmf(row, theta, tau, odds), abs=1e-7)


@pytest.mark.parametrize("tau", [0, 0.003, 0.05])
def test_pooled_large_counts_keep_their_distribution(tau):
    row = (8300, 200_000, 8488, 200_000)
    outcomes = NormalOutcomes(Table.from_counts([row] * 3, odds=True))
    ours = masses(outcomes, [0.49], [tau**2])[0, : outcomes.offsets[1]]
    plain = oracle.pmf(row, special.logit(0.49), tau)
    assert len(ours) < len(plain) / 10
    assert ours == pytest.approx(np.bincount(outcomes.bins[: len(plain)], plain), abs=1e-7)


def test_simulation_agrees_with_enumeration(monkeypatch):
    counts = columns([(9, 60, 1, 50), (1, 40, 5, 45), (4, 30, 2, 70), (6, 90, 2, 90)])
    names = ("pvalue", "heterogeneity_pvalue", "ci_low", "ci_high", "tau_high")
    exact = xrrmeta.exact_meta(*counts, model="normal")
    monkeypatch.setattr(table_module, "MAX_ENUMERATED_OUTCOMES", 0)
    simulated = xrrmeta.exact_meta(*counts, model="normal", seed=1)
    assert (exact.pvalue_method, simulated.pvalue_method) == ("enumeration", "monte_carlo")
    assert [getattr(simulated, n) for n in names] == pytest.approx(
        [getattr(exact, n) for n in names], abs=0.015
    )


@pytest.mark.parametrize(
    "row", [(3, 40, 9, 38), (0, 10, 4, 12), (7, 7, 2, 9), (410, 5000, 500, 4800)]
)
def test_a_studys_own_interval_is_the_exact_conditional_one(row):
    a, n1, c, n2 = row
    expected = stats.contingency.odds_ratio([[a, n1 - a], [c, n2 - c]])
    [ours] = conditional_odds_ratios(Table.from_counts([row], odds=True), 0.05)
    assert ours == pytest.approx((expected.statistic, *expected.confidence_interval()), rel=1e-6)


def test_an_arm_with_no_events_gives_limits_of_zero_or_infinity():
    one = xrrmeta.exact_meta([0, 0, 0], [50] * 3, [9, 7, 8], [50] * 3, model="normal")
    other = xrrmeta.exact_meta([9, 7, 8], [50] * 3, [0, 0, 0], [50] * 3, model="normal")
    assert (one.ratio, one.ratio_low, one.prediction_low) == (0, 0, 0)
    assert (other.ratio, other.ratio_high, other.prediction_high) == (math.inf,) * 3
    assert 0 < one.ratio_high < 1 < other.ratio_low


def test_a_study_in_which_everyone_has_the_event_is_not_used():
    with_it = xrrmeta.exact_meta([3, 9], [20, 9], [1, 8], [20, 8], model="normal")
    without = xrrmeta.exact_meta([3], [20], [1], [20], model="normal")
    assert (with_it.studies_used, with_it.ratio_low) == (1, without.ratio_low)
    assert xrrmeta.exact_meta([9], [9], [8], [8], model="normal").status == "no_events"


def test_person_time_gives_a_rate_ratio():
    result = xrrmeta.exact_meta([4], [2.5], [6], [7.5], model="normal", person_time=True)
    assert (result.measure, result.rr, result.ratio) == (
        "rate_ratio",
        pytest.approx(2),
        pytest.approx(2),
    )


def test_the_tipping_point_of_one_large_trial():
    result = xrrmeta.exact_meta([100], [10_000], [300], [10_000], model="normal")
    assert result.tipping_tau == pytest.approx(0.57, abs=0.015)
    assert f"τ = {result.tipping_tau}" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"model": "normal", "statistic": "wald"}, "does not have the Wald statistic"),
        (
            {"model": "normal", "measure": "odds_ratio", "person_time": True},
            "needs numbers of patients",
        ),
        ({"measure": "odds_ratio"}, "needs model=normal"),
        ({"max_tau": -0.1}, "'max_tau' is -0.1"),
    ],
)
def test_impossible_combinations_are_refused(settings, cause):
    with pytest.raises(xrrmeta.InputError, match=cause):
        xrrmeta.exact_meta([1], [9], [0], [9], **settings)


def test_an_odds_ratio_is_refused_for_a_file_of_person_time(tmp_path):
    (tmp_path / "time.csv").write_text("x1i,t1i,x2i,t2i\n3,10.5,1,12.5\n")
    [result] = xrrmeta.analyze(tmp_path / "time.csv", model="normal", measure="odds_ratio")
    assert result.status == "invalid"
    assert "needs numbers of patients" in result.message


RAGGED = [(2479, 5402, 2094, 4260), (6, 46, 26, 78)]


def test_bins_of_one_and_two_outcomes_in_turn_each_get_their_own_mass():
    outcomes = NormalOutcomes(Table.from_counts(RAGGED[:1], odds=True))
    treated = np.arange(313, 4574)
    weights = stats.hypergeom.logpmf(treated, 9662, 4573, 5402)
    ratios = np.linspace(-0.8, 0.8, 401)
    chances = special.softmax(weights + ratios[:, None] * treated, axis=1)
    expected = np.average(chances, axis=0, weights=stats.norm.pdf(ratios, scale=0.1))
    [(_, found)] = outcomes.batches(np.array([0.5]), np.array([0.01]))
    assert found[0, :, 0] == pytest.approx(np.bincount(outcomes.bins, expected), abs=1e-8)


def test_just_the_tables_with_such_bins_have_new_stored_keys():
    def is_corrected(rows):
        table, settings = Table.from_counts(rows, odds=True), MethodSettings(model="normal")
        kinds = CurveQuestion, TippingQuestion, HeterogeneityQuestion
        [marked] = {"fine bins" in kind(table, settings).identity() for kind in kinds}
        outcomes = NormalOutcomes(table)
        assert marked == (len(rows) <= 2 and outcomes.rows < len(outcomes.bins))
        return marked

    assert is_corrected(RAGGED)
    assert not is_corrected([*RAGGED, (1, 9, 2, 9)])
    assert not is_corrected([(600, 1500, 600, 1500)])


def test_the_interval_holds_an_island_where_an_arm_expects_few_events():
    """From 0.027 to 0.030, no treated events at all are in the tail, and p is over 0.05."""
    treated, control = [1, 0, 1, 0, 0, 1, 0, 1, 0, 4, 13], [2, 5, 4, 5, 5, 4, 2, 6, 4, 6, 19]
    sizes = [80, 40, 60, 23, 100, 61, 40, 50, 60, 50, 130]
    found, whole = (
        xrrmeta.exact_meta(treated, sizes, control, sizes, model="normal", nu_points=2, search=it)
        for it in ("adaptive", "grid")
    )
    assert (found.ci_low, found.ci_high) == (whole.ci_low, whole.ci_high)
    assert found.ci_low < 0.03
