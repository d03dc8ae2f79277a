import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xrrmeta._methods.comparators import PAPERS_METHODS as METHODS
from xrrmeta._statistics.classical.methods import compare

arms = st.integers(1, 12).flatmap(lambda size: st.tuples(st.integers(0, size), st.just(size)))
tables = st.lists(st.builds(tuple.__add__, arms, arms), min_size=1, max_size=5).map(np.array)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def pool(table, person_time=False):
    counts = np.moveaxis(np.array(table), -1, 0)
    return compare(*counts, confidence_level=0.95, person_time=person_time)


@given(tables, st.booleans())
def test_a_method_gives_either_numbers_or_a_reason(table, person_time):
    for result in pool(table, person_time).values():
        numbers = [result.estimate, result.ci_low, result.ci_high, result.pvalue, result.tau2]
        if result.reason.item():
            assert np.isnan([*numbers, result.i2]).all()
        else:
            assert 0 < result.ci_low < result.estimate < result.ci_high < np.inf
            assert (result.pvalue < 0.05) == (result.ci_low > 1 or result.ci_high < 1)
            assert result.tau2 >= 0


@given(tables, st.booleans())
def test_swapping_the_arms_inverts_the_ratio(table, person_time):
    swapped = pool(table[::-1, [2, 3, 0, 1]], person_time)
    for method, result in pool(table, person_time).items():
        other = swapped[method]
        assert [1 / other.estimate, 1 / other.ci_high, other.pvalue] == pytest.approx(
            np.array([result.estimate, result.ci_low, result.pvalue]), nan_ok=True
        )


def test_each_data_set_of_an_array_is_pooled_alone():
    random = np.random.default_rng(1)
    sizes = random.integers(20, 200, (2, 6, 7, 3))
    events = random.poisson(0.004 * sizes)
    stack = np.stack([events[0], sizes[0], events[1], sizes[1]], axis=-1)
    together = pool(stack)
    assert len(set(together["MH"].reason.flat)) == 4
    for index in np.ndindex(6, 7):
        for method, alone in pool(stack[index]).items():
            assert together[method].reason[index] == alone.reason
            assert together[method].ci_low[index] == pytest.approx(alone.ci_low, nan_ok=True)


@pytest.mark.parametrize(
    ("table", "blocked", "reason"),
    [
        ([(0, 50, 3, 50)], ["MH"], "odds ratio is 0"),
        ([(3, 50, 0, 50)], ["MH"], "odds ratio is infinite"),
        ([(1, 2, 1, 10**6)], ["Peto-F", "Peto-R"], "too extreme"),
        ([(0, 50, 0, 50)], METHODS, "No study has an event"),
        ([(5, 5, 7, 7), (0, 9, 0, 9)], METHODS, "every patient had the event or none"),
    ],
)
def test_reasons(table, blocked, reason):
    results = pool(table)
    assert [method for method in METHODS if results[method].reason.item()] == list(blocked)
    assert all(reason in results[method].reason.item() for method in blocked)


def test_large_integers_do_not_overflow_and_p_is_not_zero():
    table = np.array([(2 * 10**8, 10**9, 10**8, 10**9)], dtype=np.int32)
    results = pool(table)
    assert results["MH"].estimate == pytest.approx(2.25)
    assert all(0 < result.pvalue < 1e-300 for result in results.values())


def test_a_simulated_count_above_its_arm_is_capped():
    assert pool([(7, 5, 1, 5)])["DL"].estimate == pool([(5, 5, 1, 5)])["DL"].estimate
