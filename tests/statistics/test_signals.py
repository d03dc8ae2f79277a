"""A screen's exact test of no effect in any trial."""

import io

import numpy as np
import pytest
from scipy import stats
from scipy.stats.contingency import odds_ratio

import xrrmeta
from tests.presentation.findings import screen
from tests.reading.helpers import read_paths
from tests.support import shared
from xrrmeta._findings.screening import Evidence
from xrrmeta._presentation.terminal import print_findings
from xrrmeta._presentation.words import screen_table
from xrrmeta._presentation.words.screen_terms import screened_terms
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.false_discoveries import adjust, with_qvalues
from xrrmeta._statistics.finding import find
from xrrmeta._statistics.signals import with_signal


def term(table, **about):
    return Analysis(
        "safety", "Term", tuple(Study("", *row) for row in table), screened=True, **about
    )


def signal(table, **about):
    return with_signal(Evidence(), term(table, **about))


def test_one_trial_gives_fishers_test_or_with_time_the_binomial_one():
    found, cells = signal([(9, 120, 2, 100)]), [[9, 111], [2, 98]]
    assert found.signal_pvalue == pytest.approx(stats.fisher_exact(cells).pvalue)
    assert found.common_ratio == pytest.approx(odds_ratio(cells).statistic)
    timed = signal([(9, 120, 2, 100)], person_time=True)
    assert timed.signal_pvalue == pytest.approx(stats.binomtest(9, 11, 120 / 220).pvalue)
    assert signal([(0, 120, 0, 100)]) == Evidence()


def test_the_level_holds_and_the_least_pvalue_depends_on_the_totals_alone():
    outcomes = [(y, z) for y in range(8) for z in range(6)]
    found = [signal([(y, 100, 7 - y, 220), (z, 50, 5 - z, 40)]) for y, z in outcomes]
    pvalues = np.array([it.signal_pvalue for it in found])
    assert [it.least_signal_pvalue for it in found] == pytest.approx([pvalues.min()] * len(found))
    y, z = np.transpose(outcomes)
    chances = stats.hypergeom.pmf(y, 320, 7, 100) * stats.hypergeom.pmf(z, 90, 5, 50)
    assert all(chances[pvalues <= level].sum() <= level + 1e-12 for level in pvalues)


def test_cardiac_failure_is_empagliflozins_one_signal():
    arms = {"treated_arms": "*empa*", "control_arms": "placebo*"}
    (reading,) = read_paths(shared("data/registry/empagliflozin"), **arms)
    evidence = [with_signal(Evidence(), analysis) for analysis in reading.analyses]
    adjusted = zip(reading.analyses, evidence, adjust(evidence, 0.05), strict=True)
    signals = {it.name: e.signal_pvalue for it, e, q in adjusted if (q.signal_qvalue or 1) < 0.05}
    assert signals == {"Cardiac failure": pytest.approx(1.4e-7, abs=0.05e-7)}


def test_the_terminal_ends_on_the_signals():
    print_findings(screen(), out := io.StringIO(), io.StringIO())
    told = " ".join(out.getvalue().rpartition("Screen of adverse events")[2].split())
    assert "there are 2 signals." in told
    assert "Stroke Signal: lower 8/2,400 96/2,400 < 0.0001" in told


def test_equal_weights_neither_turn_a_signal_round_nor_give_a_difference():
    table = [(100, 3000, 200, 3000), *[(1, 50, 0, 50)] * 4]
    (finding,) = with_qvalues(list(find([[term(table)]], AnalysisSettings(step=0.05))))
    assert finding.interval.ratios[0] > 1
    *_, verdict, _, _, difference, cautions = screen_table.line(screened_terms([finding])[0]).cells
    assert (verdict, difference) == ("Signal: lower", "Withheld")
    assert "weighed alike" in cautions
    assert np.isnan(xrrmeta.Result(finding).risk_difference)


@pytest.mark.parametrize("person_time", [False, True])
def test_the_risk_difference_is_the_ratio_at_the_baseline_risk(person_time):
    settings = {"model": "normal", "step": 0.05, "baseline_risk": 0.1, "person_time": person_time}
    result = xrrmeta.exact_meta([9, 8], [100, 90], [3, 2], [100, 90], **settings)
    ratios = np.array([result.ratio, result.ratio_low, result.ratio_high])
    risks = 0.1 * ratios if person_time else 1 - 9 / (9 + ratios)
    differences = result.risk_difference, result.risk_difference_low, result.risk_difference_high
    assert differences == pytest.approx(risks - 0.1)
