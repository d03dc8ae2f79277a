import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.presentation.findings import screen
from xrrmeta._findings.screening import Evidence
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics import false_discoveries
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table


def evidence(table, **settings):
    return ScreenQuestion(Table.from_counts(table), MethodSettings(**settings)).answer().tolist()


@given(st.lists(st.floats(1e-6, 1), min_size=1, max_size=30))
def test_qvalues_are_benjamini_and_hochbergs(pvalues):
    assert false_discoveries.qvalues([None, *pvalues])[1:] == pytest.approx(
        stats.false_discovery_control(pvalues)
    )


def test_tarones_rule_by_hand():
    # Four could reach 0.05, three 0.05/2, and two 0.05/3: so k is 3.
    least = [0.001, 0.01, 0.02, 0.04, 0.5, None]
    assert false_discoveries.testable(least, 0.05) == [True, True, False, False, False, False]


def test_terms_that_cannot_be_significant_dilute_only_the_released_column():
    family = [Evidence(0.002, 0.002, 0.0)] + [Evidence(1.0, 1.0, 0.5)] * 999
    assert false_discoveries.adjust(family, 0.05)[:2] == [(1, 0.002, None), (1, None, None)]


def test_a_pvalue_at_the_floor_gets_more_replicates():
    harm = screen()[0]
    assert harm.interval.pvalue < 0.003
    assert harm.evidence.screen_pvalue < harm.interval.pvalue / 3
    assert screen()[2].evidence.screen_pvalue == screen()[2].interval.pvalue


@pytest.mark.parametrize("model", ["beta", "normal"])
def test_the_least_pvalue_depends_on_the_totals_alone(model):
    outcomes = [[(y, 100, 4 - y, 120), (z, 50, 3 - z, 50)] for y in range(5) for z in range(4)]
    pvalues, least = np.array([evidence(table, model=model) for table in outcomes]).T
    assert len(set(least)) == 1
    assert least[0] == pytest.approx(pvalues.min())
