import numpy as np
import pytest
from scipy import stats

import xrrmeta
from tests.support import columns, paper_table
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.adaptive import ROUGH_ERROR, sure_limits
from xrrmeta._statistics.exact.beta.model import nu_sup, variances
from xrrmeta._statistics.exact.grid import mu_grid
from xrrmeta._statistics.exact.table import Table

GAP_TABLE = [(2, 350, 4, 150), (2, 100, 3, 300), (4, 350, 4, 400)]
GAP_AT_NO_EFFECT = [(0, 250, 3, 300), (0, 50, 4, 50), (1, 300, 1, 100)]


def profile(result):
    return result.curve.groupby("mu").pvalue.max()


@pytest.mark.parametrize("step", [0.25, 0.07, 0.003, 0.001])
def test_the_grid_is_symmetric_and_holds_no_effect(step):
    grid = mu_grid(step)
    assert 0.5 in grid
    assert 0 < grid[0] <= step
    assert (np.round(1 - grid, 12) == grid[::-1]).all()


def test_steps_of_nu_are_equal_for_few_events_and_start_finer_for_many():
    mu = np.array([0.3])
    few, many = (
        variances(mu, Table.from_counts([(n, 9000, 0, 9000)]), MethodSettings(nu_points=11))[0]
        / nu_sup(mu)
        for n in (100, 2400)
    )
    assert few == pytest.approx(np.linspace(0, 1, 11))
    assert (many[0], many[-1]) == (0, 1)
    assert many[1] < 0.02


@pytest.mark.parametrize("search", ["adaptive", "grid"])
def test_the_interval_spans_gaps_in_the_accepted_values(search):
    pvalues = profile(xrrmeta.exact_meta(*columns(GAP_TABLE), search="grid"))
    accepted = pvalues.index[pvalues >= 0.05]
    assert np.diff(accepted).max() > 0.02
    result = xrrmeta.exact_meta(*columns(GAP_TABLE), search=search)
    assert (result.ci_low, result.ci_high) == pytest.approx(
        (accepted[0] - 1e-3, accepted[-1] + 1e-3)
    )


def test_a_gap_at_no_effect_is_pointed_out():
    result = xrrmeta.exact_meta(*columns(GAP_AT_NO_EFFECT))
    assert result.pvalue < 0.05
    assert result.ci_low < 0.5 < result.ci_high
    assert any("gap" in warning for warning in result.warnings)


def test_a_pvalue_equal_to_alpha_is_accepted():
    # One treated event with equal arms has p(μ) = μ below 0.5, so 0.05 is accepted.
    assert xrrmeta.exact_meta([1], [50], [0], [50]).ci_low == 0.049


@pytest.mark.parametrize("search", ["adaptive", "grid", "paper"])
def test_an_interval_narrower_than_the_step_still_holds_the_estimate(search):
    result = xrrmeta.exact_meta(
        [64] * 60, [900] * 60, [36] * 60, [900] * 60, step=0.25, search=search
    )
    assert profile(result).max() < 0.05
    assert (result.ci_low, result.estimate, result.ci_high) == (0.5, 0.64, 0.75)


def test_the_papers_search_walks_the_boundary_then_corrects_over_nu():
    result = xrrmeta.exact_meta(*columns(paper_table("rosiglitazone_mi")), search="paper")
    by_mu = result.curve.groupby("mu")
    boundary, evaluated = by_mu.pvalue.last(), by_mu.size()
    assert boundary.index[boundary >= 0.05].min() == pytest.approx(0.514, abs=0.004)
    assert result.ci_low == pytest.approx(0.505, abs=0.003)
    assert set(evaluated) == {1, 11}
    assert (evaluated == 11).sum() <= 2 * 11 + 1


def test_adaptive_skips_most_of_the_grid_yet_can_draw_the_curve():
    result = xrrmeta.exact_meta(*columns(paper_table("face_masks")))
    mu = profile(result).index.to_numpy()
    assert len(mu) < 120
    assert np.diff(mu[(mu >= result.ci_low) & (mu <= result.ci_high)]).max() < 0.04


def test_what_decides_a_limit_or_the_pvalue_has_every_replicate():
    result = xrrmeta.exact_meta(*columns(paper_table("rosiglitazone_mi")))
    curve = result.curve
    assert set(curve.replicates) == {1000, 10_000}
    assert set(curve.query("mu == 0.5").replicates) == {10_000}
    assert set(
        curve.query("0.03 < pvalue < 0.07 and not @result.ci_low < mu < @result.ci_high").replicates
    ) == {10_000}


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
def test_the_first_replicates_misjudge_a_side_of_alpha_as_rarely_as_is_stated(alpha):
    few, full = max(round(50 / alpha), 500), 20_000
    below, above = sure_limits(few, alpha)
    deciding = round(alpha * (full + 1)) - 1
    counts = np.arange(few + 1)
    rough = (1 + counts) / (1 + few)
    assert 0 < stats.hypergeom.pmf(counts[rough < below], full, deciding, few).sum() < ROUGH_ERROR
    assert 0 < stats.hypergeom.pmf(counts[rough > above], full, deciding, few).sum() < ROUGH_ERROR
