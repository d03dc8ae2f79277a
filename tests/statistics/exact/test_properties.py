import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xrrmeta
from tests.support import columns

pytestmark = pytest.mark.parametrize("statistic", ["wald", "likelihood_ratio", "normal"])
quick = settings(max_examples=15)

sizes = st.sampled_from([20, 50]) | st.integers(12, 400)
study = st.tuples(st.integers(0, 12), sizes, st.integers(0, 12), sizes)
# Short lists are enumerated, and long ones simulated.
tables = (st.lists(study, min_size=1, max_size=3) | st.lists(study, min_size=6, max_size=9)).filter(
    lambda table: any(0 < a + c < n1 + n2 for a, n1, c, n2 in table)
)


def method(statistic):
    return {"model": "normal"} if statistic == "normal" else {"statistic": statistic}


def analyse(table, statistic, **settings):
    quickly = {"step": 0.01, "replicates": 400, "nu_points": 4, **method(statistic)}
    return xrrmeta.exact_meta(*columns(table), **quickly | settings)


def numbers(result):
    return result.estimate, result.ci_low, result.ci_high, result.pvalue, result.nu


@quick
@given(table=tables, random=st.randoms(), empty=st.lists(st.tuples(sizes, sizes), max_size=3))
def test_row_order_and_double_zero_studies_change_nothing(statistic, table, random, empty):
    other = table + [(0, n1, 0, n2) for n1, n2 in empty]
    random.shuffle(other)
    before, after = analyse(table, statistic), analyse(other, statistic)
    assert numbers(before) == numbers(after)
    assert (after.studies, after.studies_used) == (len(other), before.studies_used)


@quick
@given(table=tables, own_mirror=st.booleans(), person_time=st.booleans())
def test_swapping_the_arms_mirrors_the_result(statistic, table, own_mirror, person_time):
    swapped = [(c, n2, a, n1) for a, n1, c, n2 in table]
    if own_mirror:
        table = swapped = table + swapped
    one, other = (analyse(t, statistic, person_time=person_time) for t in (table, swapped))
    mirrored = (1 - other.estimate, 1 - other.ci_high, 1 - other.ci_low, other.pvalue, other.nu)
    assert numbers(one) == pytest.approx(mirrored, abs=1e-11)
    same = ("tipping_tau", "tau", "tau_low", "tau_high", "heterogeneity_pvalue")
    np.testing.assert_equal(*([getattr(result, name) for name in same] for result in (one, other)))
    with np.errstate(divide="ignore"):
        inverted = 1 / np.array([other.prediction_high, other.prediction_low])
    np.testing.assert_allclose([one.prediction_low, one.prediction_high], inverted)


@quick
@given(table=tables)
def test_a_higher_level_gives_a_wider_interval(statistic, table):
    results = [analyse(table, statistic, confidence_level=level) for level in (0.5, 0.9, 0.99)]
    limits = (
        [r.ci_low for r in results[::-1]] + [results[0].estimate] + [r.ci_high for r in results]
    )
    assert limits == sorted(limits)
    assert limits[-1] - limits[0] > results[0].ci_high - results[0].ci_low


@quick
@given(table=tables, level=st.sampled_from([0.5, 0.8, 0.95]))
def test_no_effect_is_inside_exactly_when_p_reaches_alpha(statistic, table, level):
    result = analyse(table, statistic, confidence_level=level)
    alpha = round(1 - level, 9)
    inside = result.ci_low < 0.5 < result.ci_high
    # The one exception is a gap in the accepted values at 0.5, and it is always pointed out.
    in_gap = any("gap" in warning for warning in result.warnings)
    assert inside == (result.pvalue >= alpha or in_gap)
    if in_gap:
        accepted = result.curve.query("pvalue >= @alpha").mu
        assert accepted.min() < 0.5 < accepted.max()


@quick
@given(table=tables)
def test_adaptive_gives_the_result_of_grid(statistic, table):
    adaptive, grid = (analyse(table, statistic, search=s, step=0.004) for s in ("adaptive", "grid"))
    assert numbers(adaptive) == numbers(grid)
    assert len(adaptive.curve.drop(columns="complete").merge(grid.curve)) == len(adaptive.curve)
    assert grid.curve.complete.all()


@quick
@given(table=tables)
def test_pvalue_is_the_pvalue_of_the_result(statistic, table):
    pvalue = xrrmeta.pvalue(*columns(table), **method(statistic), replicates=400, nu_points=4)
    assert pvalue == analyse(table, statistic).pvalue


@quick
@given(
    table=tables, bounds=st.lists(st.integers(0, 50).map(lambda n: n / 20), min_size=3, max_size=3)
)
def test_a_smaller_bound_on_tau_never_gives_a_wider_interval(statistic, table, bounds):
    results = [analyse(table, statistic, max_tau=bound) for bound in [0, *sorted(bounds), None]]
    for values in (
        [-r.ci_low for r in results],
        [r.ci_high for r in results],
        [r.pvalue for r in results],
    ):
        assert values == sorted(values)
    assert len({(r.estimate, r.tipping_tau) for r in results}) == 1


@quick
@given(table=tables, more=st.integers(0, 6))
def test_p_crosses_alpha_at_the_tipping_point(statistic, table, more):
    table = [(min(a + more, n1 - 1), n1, c // 3, n2) for a, n1, c, n2 in table]
    assume(any(a + c for a, _, c, _ in table))
    tipping = analyse(table, statistic).tipping_tau
    if tipping < np.inf:
        assert analyse(table, statistic, max_tau=tipping).pvalue >= 0.05
    if tipping > 0:
        assert analyse(table, statistic, max_tau=max(min(tipping, 3) - 0.01, 0)).pvalue < 0.05
